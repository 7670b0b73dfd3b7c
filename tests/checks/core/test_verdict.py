"""A theorem gives `proved` only for its own statement, claim, variant and reading."""

from fractions import Fraction

import pytest
import z3
from attrs import evolve

from onesixth import Constants, Verdict
from onesixth.claims import runner
from onesixth.claims.deciding import decide
from onesixth.claims.registry import find_claim
from onesixth.core.kernel import assume, prove
from onesixth.core.statement import Statement
from onesixth.core.statements.round_lemmas import round_lemma
from onesixth.core.theorems import axiom
from onesixth.core.verdict import Ruling, rule_on
from onesixth.evidence.claim import Finding, Request
from onesixth.proofs.round_lemmas import lemma
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import PRINTED, REPAIRED

a, b = z3.Ints("a b")
f = z3.Function("f", z3.IntSort(), z3.IntSort())
POSITIVE = assume("f is positive", f(a) > 0, [a])
STATED = Statement(claim_id="mine", given=(b > 0,), conclusion=f(b) + b > 1, hypotheses=(POSITIVE,))


def decided(script, statement=STATED, **request):
    return decide(lambda: statement, lambda _: script(), Request(**request), scope="all")


def proof(goal=STATED.conclusion, given=STATED.given, also=()):
    return prove("step", goal, given=given, by=[POSITIVE.at((a, b)), *also])


def test_the_statements_own_formula_is_proved():
    assert decided(proof).verdict is Verdict.PROVED


@pytest.mark.parametrize(
    "script",
    [
        lambda: prove("true", True),
        lambda: proof(goal=f(b) + b > 0),
        lambda: proof(given=(b > 0, b < 5)),
    ],
    ids=["True", "a weaker conclusion", "one more condition"],
)
def test_a_proof_of_another_formula_is_unknown(script):
    finding = decided(script)
    assert finding.verdict is Verdict.UNKNOWN
    assert "not the claim's statement" in finding.notes[0]


@pytest.mark.parametrize("sentence", ["b is small", "f is positive"])
def test_a_proof_with_one_more_hypothesis_is_unknown_whatever_its_name(sentence):
    finding = decided(lambda: proof(also=[assume(sentence, b < 5)]))
    assert finding.verdict is Verdict.UNKNOWN
    assert f"nothing discharges the hypothesis '{sentence}'" in finding.notes[0]


def test_trusts_reach_through_claims_and_rests_on_does_not():
    first = prove("first", f(1) >= 0, by=[axiom("f is positive.", f(a) > 0, [a]).at((a, 1))])
    middle = prove("middle", f(1) >= -1, by=[first.as_claim("first")]).as_claim("middle")
    top = Statement(claim_id="top", conclusion=f(1) >= -2)
    finding = decided(lambda: prove("top", top.conclusion, by=[middle]), top)
    assert (finding.verdict, finding.cases) == (Verdict.PROVED, 3)
    assert (finding.rests_on, finding.trusts) == (("middle",), ("f is positive.",))


def test_an_empty_hypothesis_and_an_exhausted_solver_are_no_proofs():
    assert decided(lambda: prove("empty", a == 1, given=[a < a])).verdict is Verdict.VACUOUS
    hard = decided(lambda: prove("hard", a * a != 2 * b * b, given=[b > 0], effort=1000))
    assert hard.verdict is Verdict.UNKNOWN
    assert "no answer" in hard.notes[0]


def test_a_ruling_cannot_be_made_or_altered_by_hand():
    with pytest.raises(TypeError):
        Ruling(Verdict.PROVED, "", STATED, prove("true", True))
    with pytest.raises(TypeError):
        evolve(rule_on(STATED, prove("true", True)), verdict=Verdict.PROVED)


def test_the_papers_proof_does_not_serve_a_variant_with_the_same_formula():
    stated = round_lemma("lemma-6.10", Constants(adopt_base=Fraction(0)), REPAIRED)
    papers = lemma("lemma-6.10", PAPER, REPAIRED)
    assert papers.formula.eq(stated.formula)
    assert "other rules" in rule_on(stated, papers).reason


@pytest.mark.parametrize(
    ("claim_id", "request_", "verdict"),
    [
        ("lemma-6.10", Request(), Verdict.PROVED),
        ("lemma-6.12", Request(), Verdict.UNKNOWN),
        ("lemma-6.10", Request(reading=PRINTED), Verdict.UNKNOWN),
        ("lemma-6.10", Request(constants=Constants(adopt_base=Fraction(0))), Verdict.UNKNOWN),
    ],
)
def test_check_reports_a_proof_only_for_what_was_asked(claim_id, request_, verdict):
    finding = find_claim("lemma-6.10").check(Request())
    assert runner.vouched_for(finding, find_claim(claim_id), request_).verdict is verdict


def test_check_reports_no_proof_that_the_core_has_not_ruled_on():
    said = Finding(Verdict.PROVED, "all", 1)
    assert runner.vouched_for(said, find_claim("lemma-6.10"), Request()).verdict is Verdict.UNKNOWN
