from fractions import Fraction

import pytest
import z3
from attrs import evolve
from onesixth.proofs.induction_by_hand import epsilon_range, statement_obligations, step_obligations

from onesixth.claims.round_claims import decide
from onesixth.evidence.claim import Request, Verdict
from onesixth.proofs.best_constants import best_constants
from onesixth.proofs.obligations import Obligation, discharge
from onesixth.rounds.statements import STATEMENTS
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import PRINTED, REPAIRED, Repair


@pytest.mark.parametrize("claim", STATEMENTS)
def test_each_repaired_statement_is_proved(claim):
    assert discharge(statement_obligations(claim, PAPER, REPAIRED)).verdict is Verdict.PROVED


@pytest.mark.parametrize("repairs", [(), (Repair.EMPTY_GUESSES,), (Repair.CLEAN_QUESTIONS,)])
def test_the_proof_needs_both_repairs(repairs):
    proof = discharge(statement_obligations("lemma-6.12", PAPER, PRINTED.with_repairs(*repairs)))
    assert proof.verdict is Verdict.UNKNOWN
    assert proof.counter_model is not None


@pytest.mark.parametrize(
    "change",
    [
        {"update_slope": Fraction(29, 10)},
        {"update_slope": Fraction(31, 10)},
        {"update_radius": Fraction(33, 100)},
        {"question_radius": Fraction(4, 25)},
        {"adopt_base": Fraction(49, 100)},
        {"answer_slope": Fraction(61, 10)},
        {"same_token": Fraction(13, 20)},
        {"other_token": Fraction(49, 100)},
        {"question_value": Fraction(49, 100)},
        {"gain": Fraction(51, 100)},
        {"epsilon_cost": Fraction(29, 10)},
        {"corruption_cost": Fraction(29, 10)},
    ],
    ids=str,
)
def test_a_slightly_changed_constant_breaks_the_proof(change):
    proof = discharge(statement_obligations("lemma-6.12", Constants(**change), REPAIRED))
    assert proof.counter_model is not None


def test_a_contradictory_hypothesis_is_vacuous():
    x = z3.Real("x")
    assert discharge([Obligation("empty", [x > 0, x < 0], x == 7)]).verdict is Verdict.VACUOUS
    assert discharge([]).verdict is Verdict.VACUOUS


def test_no_answer_from_the_solver_is_unknown(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    x = z3.Real("x")
    assert discharge([Obligation("easy", [x > 1], x > 0)]).verdict is Verdict.UNKNOWN


def test_an_ecc_that_cannot_exist_proves_nothing():
    finding = decide("lemma-6.12", Request(constants=Constants(same_token=Fraction(3, 4))))
    assert finding.verdict is Verdict.VACUOUS
    assert "Plotkin" in finding.notes[0]


def test_the_scope_narrows_where_clean_words_could_be_misheard():
    assert epsilon_range(PAPER) == "(0, 1/6)"
    assert epsilon_range(Constants(other_token=Fraction(2, 5))) == "(0, 1/15]"


def test_the_best_constants_of_the_paper_are_the_papers():
    assert best_constants(evolve(PAPER, gain=Fraction(1, 10)), REPAIRED) == PAPER


def test_a_steeper_update_costs_resilience():
    best = best_constants(Constants(update_slope=Fraction(4)), REPAIRED)
    assert best.gain / best.corruption_cost == Fraction(1, 8)


def cvc5_answer(path):
    cvc5 = pytest.importorskip("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    # Without the status line, which cvc5 would otherwise be told in advance.
    lines = [line for line in path.read_text().splitlines() if ":status" not in line]
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, "\n".join(lines), path.name)
    answer = ""
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager())
    return answer.strip()


def test_cvc5_confirms_the_exported_obligations(tmp_path):
    obligations = {claim: statement_obligations(claim, PAPER, REPAIRED) for claim in STATEMENTS}
    for name, listed in (obligations | {"steps": step_obligations(REPAIRED)}).items():
        discharge(listed, tmp_path / name)
        files = sorted((tmp_path / name).iterdir())
        assert len(files) == 2 * len(listed)
        for path in files:
            assert cvc5_answer(path) == ("sat" if ".twin" in path.name else "unsat"), path


def test_cvc5_also_sees_the_printed_lemma_fail(tmp_path):
    discharge(statement_obligations("lemma-6.12", PAPER, PRINTED), tmp_path)
    assert cvc5_answer(tmp_path / "alice-sends-part-1-alice-case-1.smt2") == "sat"
