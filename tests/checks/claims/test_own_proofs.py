"""Users' step claims, decided for every size."""

import json
import math
import shlex
from fractions import Fraction

import pytest
import z3

from onesixth import InputError, Verdict, load_variant, replay, step_claim
from onesixth.claims import own_proofs
from onesixth.claims.own.loading import load_claims
from onesixth.core.model.transition import Transition
from onesixth.evidence.case_test import CaseError
from onesixth.evidence.claim import Request
from onesixth.proofs.invariant import PARTS
from onesixth.proofs.step_claims import prove_steps
from onesixth_spec.constants import PAPER
from onesixth_spec.noiseless import Role
from support.variant_files import EAGER, written

HEADER = "from fractions import Fraction\nfrom onesixth import step_claim\n"
GAP = "not Fraction(1, 50) < step.corruption < Fraction(1, 15)"


def claim_file(folder, expression, options="prove=True", imports=""):
    text = f"{HEADER}{imports}@step_claim('mine', {options})\ndef mine(step): return {expression}\n"
    return written(folder, text, "mine.py")


def decided(conclusion, given=None):
    return step_claim("mine", given=given, rounds=1, prove=True)(conclusion).check(Request())


def of_every_field(step):
    old, new, reaction, instance = step.old_guess, step.new_guess, step.reaction, step.instance
    return (
        (step.receiver == "bob") == (step.before.round % 2 == 1)
        and abs(new.weight - old.weight) <= 1
        and new.weight <= step.before.round
        and len(new.transcript) <= instance.n0
        and instance.party(step.receiver).is_consistent(new.transcript)
        and (new.transcript.startswith(old.transcript) or old.transcript.startswith(new.transcript))
        and new.updates.startswith(old.updates)
        and (not reaction.case.startswith("2") or reaction.heard.is_question)
        and step.received.distance(step.before.message) == step.corruption
        and (reaction.heard is None) == (reaction.case == "3")
        and (reaction.instruction != "." or step.update == 0)
        and reaction.message == step.after.message
        and step.after.psi(step.receiver) == step.before.psi(step.receiver) + step.update
        and step.after.state(step.before.sender) == step.before.state(step.before.sender)
        and instance.truth[0] == "1"
        and step.expected(lambda each: each.new_guess.weight) <= old.weight + 1
        and (
            reaction.heard in (None, step.before.message)
            or 6 * (step.corruption + instance.setup.epsilon) > 1
        )
    )


@pytest.mark.slow
def test_a_claim_about_every_documented_field_is_proved():
    finding = decided(of_every_field)
    assert finding.verdict is Verdict.PROVED, finding.notes
    assert finding.scope == "every even n0, ε in (0, 1/6), round and α; any layered code"
    assert any("evaluator" in sentence for sentence in finding.trusts)


@pytest.mark.slow
def test_a_claim_that_needs_an_injective_code_says_so_and_a_late_hypothesis_is_reached():
    finding = decided(
        lambda step: step.update >= 0,
        lambda step: step.corruption == 0 and step.old_guess.weight == 6,
    )
    assert finding.verdict is Verdict.PROVED
    rounds = finding.details["agreement"]["rounds"]
    assert finding.notes == (
        f"the proof's formulas agree with CPython on {rounds} real rounds, "
        "which take 4 of the 4 branches of your code",
    )
    assert finding.scope.endswith("any injective layered code")


@pytest.mark.slow
def test_a_hypothesis_that_no_run_meets_is_vacuous():
    finding = decided(lambda _: True, lambda step: step.old_guess.weight > step.before.round)
    assert (finding.verdict, finding.cases) == (Verdict.VACUOUS, 0)


@pytest.mark.slow
def test_a_property_that_fails_for_one_sender_or_one_side_of_the_coin_has_no_proof():
    def not_on_tails(step):
        is_tails = step.reaction.case == "1" and step.reaction.instruction == "."
        return step.receiver == "bob" or not is_tails

    proof = prove_steps("mine", None, not_on_tails, PAPER, injective=True)
    assert proof.theorem is None
    assert [error.query.name for error in proof.failures] == ["bob-sends-property"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "expression",
    [
        "step.new_guess.weight < 20 or step.instance.setup.epsilon > Fraction(1, 6000)",
        "step.reaction.heard is None or step.corruption != Fraction(95, 97)",
    ],
)
def test_a_claim_that_holds_in_short_runs_is_refuted_by_a_run_that_replays(tmp_path, expression):
    path = claim_file(tmp_path, expression, "prove=True, rounds=1")
    finding = load_claims(path)[0].check(Request())
    assert finding.verdict is Verdict.REFUTED
    assert replay(finding.witnesses[0], claim_files=[path]).reproduced


@pytest.mark.slow
def test_an_exception_in_a_late_state_is_reported_with_its_run():
    with pytest.raises(CaseError, match=r"weight 5: .*ZeroDivisionError") as raised:
        decided(lambda step: Fraction(1, 5 - step.new_guess.weight) != 7)
    assert raised.value.witness["figures"] == {"raised": True}


@pytest.mark.slow
def test_code_outside_the_subset_is_unknown_with_its_place(monkeypatch):
    monkeypatch.setattr(own_proofs, "WORK", 20_000)

    def rooted(step):
        return math.sqrt(step.corruption) <= 1

    finding = decided(rooted)
    assert finding.verdict is Verdict.UNKNOWN
    assert finding.notes[0].startswith(f"{__file__}, line {rooted.__code__.co_firstlineno + 1}: ")
    assert "outside the supported subset; " in finding.notes[0]


@pytest.mark.slow
def test_a_proof_follows_a_variant_and_so_do_the_rules_that_the_claim_imports(tmp_path):
    raised = "otimes(step.instance.party(step.receiver), step.old_guess, step.reaction.instruction)"
    expression = f"{raised}.weight == step.new_guess.weight <= step.old_guess.weight + 2"
    imports = "from onesixth_spec.operations import otimes\n"
    (claim,) = load_claims(claim_file(tmp_path, expression, "prove=True, rounds=1", imports))
    finding = claim.check(Request(constants=load_variant(written(tmp_path, EAGER))))
    assert finding.verdict is Verdict.PROVED, finding.notes
    assert finding.scope.endswith("the variant variant.py (its own otimes)")


@pytest.mark.slow
def test_a_proof_ignores_a_variants_outcome_of_probability_0_as_a_run_does(tmp_path):
    text = (
        "from onesixth_spec.protocol import step as old\n"
        "def step(*arguments): return (*old(*arguments), (0, old(*arguments)[0][1]))\n"
    )
    general = Transition(load_variant(written(tmp_path, text)), Role.ALICE, parts=PARTS)
    solver = z3.SimpleSolver()
    solver.add(*general.given, *general.invariant.values(), general.fails)
    assert solver.check() == z3.unsat


@pytest.mark.slow
def test_hunt_finds_the_distance_that_enumeration_leaves_out(cli, tmp_path):
    path = claim_file(tmp_path, GAP, "rounds=1")
    assert load_claims(path)[0].check(Request()).verdict is Verdict.EXHAUSTED
    done = cli("hunt", "mine", "--claims", "mine.py", "--out", "w.json")
    assert done.returncode == 1, done.stderr
    figures = json.loads((tmp_path / "w.json").read_text())["figures"]
    assert Fraction(1, 50) < Fraction(figures["corruption"]) < Fraction(1, 15)
    _, *pasted = shlex.split(done.stdout.splitlines()[-1])
    assert cli(*pasted).returncode == 0


def test_a_short_counterexample_needs_no_proof():
    assert decided(lambda step: step.corruption == 0).scope == "n0 = 2, ε = 1/200, round 1"


def test_a_claim_to_be_proved_takes_no_samples_and_expects_a_proof():
    with pytest.raises(InputError, match="leave samples out"):
        step_claim("mine", prove=True, samples=3)
    assert step_claim("mine", prove=True)(bool).expected is Verdict.PROVED
