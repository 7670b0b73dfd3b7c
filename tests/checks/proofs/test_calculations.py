"""The paper's calculations: each is proved as it is stated, and no less will do."""

import pytest
import z3
from attrs import evolve

from onesixth import Verdict
from onesixth.core.kernel import assume, prove
from onesixth.core.solver import UnprovedError
from onesixth.core.statements import arithmetic
from onesixth.core.statements.paper_lines import Deduction
from onesixth.proofs import calculations
from onesixth.proofs.calculations import step_by_step
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import PRINTED, REPAIRED
from support.claim_checks import finding_of

STATED = {
    "theorem-4.3-threshold": arithmetic.case_split,
    "theorem-5.7-arithmetic": arithmetic.union_bound,
    "lemma-6.5-remark": arithmetic.triangles,
    "theorem-6.6-arithmetic": arithmetic.closing,
}


@pytest.mark.parametrize("claim_id", STATED)
def test_a_proof_is_of_the_repaired_reading_and_says_that_its_formulas_are_copied(claim_id):
    finding = finding_of(claim_id)
    assert finding.ruling.proves(claim_id, PAPER, REPAIRED)
    assert not finding.ruling.proves(claim_id, PAPER, PRINTED)
    assert finding.trusts == STATED[claim_id](REPAIRED).trusts
    assert arithmetic.COPIED in finding.trusts


@pytest.mark.parametrize("state", STATED.values(), ids=STATED)
def test_the_printed_statement_has_a_counter_model(state):
    with pytest.raises(UnprovedError, match="counter-model"):
        step_by_step(state(PRINTED))


def without_a_step(calculation):
    fewer = z3.And(calculation.conclusion.children()[1:])
    return step_by_step(evolve(calculation, steps=calculation.steps[1:], conclusion=fewer))


def with_a_hypothesis(calculation):
    small = assume("ε is small", 10 * arithmetic.epsilon < 1)
    return prove("if small", calculation.conclusion, by=[step_by_step(calculation), small])


@pytest.mark.parametrize("claim_id", STATED)
@pytest.mark.parametrize(
    ("script", "reason"),
    [(without_a_step, "not the claim's statement"), (with_a_hypothesis, "ε is small")],
)
def test_a_proof_of_less_than_the_statement_is_unknown(claim_id, script, reason, monkeypatch):
    monkeypatch.setattr(calculations, "step_by_step", script)
    finding = finding_of(claim_id)
    assert finding.verdict is Verdict.UNKNOWN
    assert reason in finding.notes[0]


def test_a_step_that_only_z3_sees_fail_is_not_proved(monkeypatch):
    steps = [evolve(step, given=step.given[:2]) for step in arithmetic._sums()]
    monkeypatch.setattr(arithmetic, "_sums", lambda: steps)
    finding = finding_of("theorem-5.7-arithmetic")
    assert finding.verdict is Verdict.UNKNOWN
    assert "geometric-sums" in finding.notes[0]


def test_one_step_whose_hypothesis_nothing_meets_makes_the_claim_vacuous(monkeypatch):
    x = z3.Real("x")
    monkeypatch.setattr(arithmetic, "_sums", lambda: [Deduction("empty", [x > 0, x < 0], x == 7)])
    assert finding_of("theorem-5.7-arithmetic").verdict is Verdict.VACUOUS


def test_no_answer_from_the_solver_is_unknown(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    assert finding_of("theorem-4.3-threshold").verdict is Verdict.UNKNOWN
