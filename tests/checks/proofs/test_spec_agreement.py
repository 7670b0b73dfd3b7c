"""The abstract round of the proofs against the spec."""

from fractions import Fraction
from itertools import islice

import pytest
import z3
from attrs import asdict, evolve

from onesixth.claims.round_claims import decide
from onesixth.evidence.claim import Request, Verdict
from onesixth.proofs import spec_agreement
from onesixth.proofs.abstraction import abstract_round, is_heads
from onesixth.proofs.induction_by_hand import EPSILON, any_round
from onesixth.smt.by_hand.terms import lift, value_in
from onesixth_spec import execution, operations, protocol
from onesixth_spec.constants import PAPER, Constants, clamp
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Branch
from onesixth_spec.readings import PRINTED, REPAIRED

VARIANT = Constants(
    update_radius=Fraction(2, 5),
    update_slope=Fraction(2),
    question_radius=Fraction(1, 5),
    adopt_base=Fraction(5, 4),
    answer_slope=Fraction(9),
    question_value=Fraction(1, 3),
)


@pytest.fixture(autouse=True)
def forget_links():
    spec_agreement.check_link.cache_clear()
    yield
    spec_agreement.check_link.cache_clear()


def test_every_transition_at_n0_2_maps_to_an_abstract_one():
    count = 0
    for instance, moment, attack in spec_agreement.every_transition(
        PAPER, 2, most_weight=1, steps=1
    ):
        assert spec_agreement.mismatches(instance, REPAIRED, moment, attack) == []
        count += 1
    assert count > 5000


@pytest.mark.parametrize(("constants", "reading"), [(PAPER, PRINTED), (VARIANT, REPAIRED)])
def test_sampled_transitions_map_to_abstract_ones(constants, reading):
    result = spec_agreement.check_link(constants, reading, 1, False)
    assert (result.problem, result.transitions > 0) == ("", True)


def leaves(value):
    if hasattr(value, "__attrs_attrs__"):
        value = {k: v for k, v in asdict(value, recurse=False).items() if k != "rules"}
    if isinstance(value, dict):
        return [leaf for item in value.values() for leaf in leaves(item)]
    return [] if isinstance(value, Role) else [value]


def test_the_formulas_mean_on_terms_what_they_mean_on_values():
    for instance, moment, attack in islice(
        spec_agreement.sampled_transitions(PAPER, 8, 2), 0, None, 3
    ):
        deliveries = execution.deliver(instance, moment, attack.received)
        sides = {is_heads(delivery.reaction): delivery for _, delivery in deliveries}
        concrete = abstract_round(instance, PRINTED, moment, attack, sides)
        general = any_round(PAPER, PRINTED, moment.sender)
        solver = z3.Solver()
        solver.add(*general.hypothesis, instance.setup.epsilon == EPSILON)
        pairs = zip(leaves(general.model), leaves(concrete), strict=True)
        solver.add(*(term == lift(value) for term, value in pairs))
        assert solver.check() == z3.sat
        solved = [value_in(solver.model(), term) for term in leaves(general.round.facts())]
        assert solved == leaves(concrete.round().facts())


def weaken_probability(name, formula):
    return lambda patch: patch.setattr(Constants, name, lambda _, d: clamp(formula(d)))


def weaken_radius(**change):
    def step(setup, *arguments):
        return protocol.step(evolve(setup, constants=evolve(PAPER, **change)), *arguments)

    return lambda patch: patch.setattr(execution, "step", step)


def weaken_branch(right, wrong):
    original = operations.otimes_branch

    def branch(*arguments):
        return wrong if original(*arguments) is right else original(*arguments)

    return lambda patch: patch.setattr(operations, "otimes_branch", branch)


WEAKENINGS = {
    "update probability": weaken_probability("update_probability", lambda d: 1 - 4 * d),
    "adopt probability": weaken_probability("adopt_probability", lambda d: Fraction(2, 5) - 3 * d),
    "answer probability": weaken_probability("answer_probability", lambda d: 1 - 7 * d),
    "smaller update radius": weaken_radius(update_radius=Fraction(33, 100)),
    "larger update radius": weaken_radius(update_radius=Fraction(34, 100)),
    "smaller question radius": weaken_radius(question_radius=Fraction(16, 100)),
    "larger question radius": weaken_radius(question_radius=Fraction(17, 100)),
    **{f"no {b}": weaken_branch(b, Branch.STAY) for b in Branch if b is not Branch.STAY},
}


@pytest.mark.parametrize("name", WEAKENINGS)
def test_a_weakened_spec_loses_its_proof(name, monkeypatch):
    WEAKENINGS[name](monkeypatch)
    finding = decide("lemma-6.11.2", Request())
    assert finding.verdict is Verdict.UNKNOWN
    assert "the model and the spec differ" in finding.notes[0]
