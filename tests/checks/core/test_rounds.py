"""The rules about runs prove what is true of every round, and nothing by accident of a name."""

from fractions import Fraction

import pytest
import z3

from onesixth import Constants, load_variant
from onesixth.core.grounds import Ground
from onesixth.core.kernel import MisusedRuleError
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.figures import SIDES, moment_figure
from onesixth.core.model.runs import INJECTIVE, corruption, weight
from onesixth.core.model.setting import EPSILON
from onesixth.core.model.transition import Transition
from onesixth.core.rounds import RUNS, Runs
from onesixth.core.solver import UnprovedError
from onesixth.core.theorems import PremiseKind, subterms
from onesixth.proofs.variant_proofs import proofs_for
from onesixth_spec.constants import PAPER
from onesixth_spec.noiseless import Role
from support.variant_files import written

BOBS = weight[Role.BOB]


@pytest.fixture(scope="module")
def runs():
    return proofs_for(PAPER).runs


@pytest.fixture(scope="module")
def alice_sends(runs):
    return runs.transition(Role.ALICE)


def test_a_theorem_is_its_formula_for_every_round_of_that_sender(runs, alice_sends):
    goal = z3.And([BOBS(side, STEP + 1) <= BOBS(RUN, STEP) + 1 for side in SIDES])
    theorem = runs.in_every_round("slowly", goal, alice_sends)
    assert theorem.formula.arg(1).eq(goal)
    assert any(each.eq(STEP % 2) for each in subterms(theorem.formula.arg(0)))
    assert not theorem.hypotheses
    theorem.at((STEP, 4), (RUN, SIDES[0]))
    with pytest.raises(MisusedRuleError, match="fixed"):
        theorem.at((EPSILON, 0))


@pytest.mark.parametrize(
    "goal",
    [
        BOBS(SIDES[0], STEP + 1) == BOBS(RUN, STEP),
        BOBS(SIDES[0], STEP + 1) == BOBS(SIDES[1], STEP + 1),
        BOBS(RUN, STEP + 2) <= BOBS(RUN, STEP) + 1,
        BOBS(z3.Const("other", RUN.sort()), STEP) == BOBS(RUN, STEP),
        corruption(RUN, STEP) == corruption(RUN, STEP + 1),
        STEP >= 2,
        # These are names of the symbolic round's own unknowns, of which the goals are true.
        z3.Int("bob_weight") >= 0,
        z3.Real("corruption") <= 1,
    ],
    ids=range(8),
)
def test_what_is_not_true_of_every_round_is_not_proved(runs, alice_sends, goal):
    with pytest.raises(UnprovedError, match="counter-model"):
        runs.in_every_round("false", goal, alice_sends)


def test_the_opening_is_not_any_moment(runs):
    runs.at_opening("light", BOBS(RUN, 0) == 0)
    with pytest.raises(UnprovedError):
        runs.at_opening("always-light", BOBS(RUN, STEP) == 0)


def test_a_figure_whose_code_can_raise_gives_no_theorem(runs):
    def divides(_instance, moment):
        return Fraction(1, moment.bob.guess.weight - 77) != 0

    figure = moment_figure("divides", divides, z3.BoolSort())(RUN, STEP)
    with pytest.raises(UnprovedError, match="ZeroDivisionError"):
        runs.in_every_round("any", z3.Or(figure, z3.Not(figure)), runs.transition(Role.ALICE))


def test_a_round_of_other_rules_is_refused(runs):
    with pytest.raises(MisusedRuleError, match="other runs"):
        runs.in_every_round("true", True, Transition(Constants(adopt_base=Fraction(0)), Role.BOB))


def test_a_proof_on_an_injective_code_keeps_that_hypothesis(runs):
    theorem = runs.in_every_round("true", STEP >= 0, runs.transition(Role.BOB, injective=True))
    assert theorem.hypotheses == INJECTIVE.hypotheses
    assert Ground.INJECTIVE_CODE.value in theorem.trusts


def test_each_fact_that_z3_is_given_is_proved_defined_or_under_its_sentence(runs, alice_sends):
    theorem = runs.in_every_round("true", BOBS(RUN, STEP) >= 0, alice_sends)
    listed = {
        (premise.sentence, part.get_id())
        for premise in theorem.premises
        if premise.kind is PremiseKind.AXIOM
        for part in (premise.formula, *premise.formula.children())
    }
    evaluator = alice_sends.setting.evaluator
    facts = zip(evaluator.facts, evaluator.grounds, strict=True)
    trusted = {(ground.value, fact.get_id()) for fact, ground in facts if ground.is_trusted}
    assert len(trusted) > 100
    assert trusted <= listed
    assert RUNS in theorem.trusts
    assert not any(z3.is_const(premise.formula) for premise in theorem.premises)


def test_an_offered_part_of_the_invariant_that_is_false_is_dropped_and_never_assumed():
    runs = Runs(PAPER, {"light": lambda _instance, moment: moment.bob.guess.weight < 40})
    assert runs.invariant().parts == ()
    with pytest.raises(UnprovedError) as caught:
        runs.in_every_round("light", BOBS(RUN, STEP) < 40, runs.transition(Role.ALICE))
    assert (
        "'light' is not shown after a message of Alice's" in caught.value.failure.earlier[0].reason
    )


REWRITES = """
from attrs import evolve
from onesixth_spec.protocol import step as papers_step

def step(setup, party, state, received):
    if state.guess.weight == 30:
        state = evolve(state, {change})
    return papers_step(setup, party, state, received)
"""


@pytest.mark.parametrize(
    ("change", "part"),
    [
        ("history=state.history[:-1] + (7,)", "history"),
        ("guess=evolve(state.guess, updates=state.guess.updates[:-2] + '..')", "path"),
    ],
)
def test_rules_that_rewrite_the_past_are_found_out(tmp_path, change, part):
    variant = load_variant(written(tmp_path, REWRITES.format(change=change)))
    with pytest.raises(UnprovedError, match=f"the {part} does not only grow"):
        Runs(variant, {}).only_grow()
