"""Lemma 5.13: few prefixes of two strings are far apart in suffix distance."""

from fractions import Fraction
from itertools import product
from typing import Annotated

from attrs import asdict, frozen

from onesixth.cases.code_cases import fractions_up_to
from onesixth.claims.layered_claims import GROUP, prove_or_refute
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.records import record, up_to, whole
from onesixth.files.located import Located
from onesixth_spec.layered import Word, suffix_distance
from onesixth_spec.readings import Reading

MOST_LENGTH = 200


def read_alpha(node: Located) -> Fraction:
    alpha = node.rational()
    if alpha <= 0:
        node.fail("must be more than 0")
    return alpha


@frozen
class TwoStrings:
    differences: Annotated[Word, up_to(MOST_LENGTH, "places", whole(0, 1))]
    """The places where the strings differ, marked 1."""
    alpha: Annotated[Fraction, read_alpha]


def evaluate(case: TwoStrings, _reading: Reading) -> Judgement:
    differences, lengths = case.differences, range(1, len(case.differences) + 1)
    far = [n for n in lengths if suffix_distance(differences[:n], (0,) * n) >= case.alpha]
    allowed = sum(differences) / case.alpha
    text = f"The prefixes of lengths {far} are α or more apart, and the lemma allows {allowed}."
    return Judgement(len(far) > allowed, {"far_prefixes": far, "allowed": allowed}, text)


def search(request: Request) -> Finding:
    most = 10 if request.deep else 6
    alphas = [Fraction(1), Fraction(3, 2), *fractions_up_to(most)]
    marks = (each for length in range(1, most + 1) for each in product((0, 1), repeat=length))
    scope = f"every pair of strings of length ≤ {most}, at {len(alphas)} values of α up to 3/2"
    return FREQUENCY.search((TwoStrings(*each) for each in product(marks, alphas)), request, scope)


FREQUENCY = CaseTest("lemma-5.13", record(TwoStrings), asdict, evaluate)

CLAIMS = (
    Claim(
        id=FREQUENCY.claim_id,
        title="Most prefixes are close in suffix distance",
        hypothesis="two strings of length n differ in βn places, and α > 0",
        conclusion="at least (1 − β/α)·n of their prefixes are under α apart in suffix distance",
        check=lambda request: prove_or_refute(
            FREQUENCY.claim_id, request, search, "every two strings, and every α > 0"
        ),
        expected=Verdict.PROVED,
        judge=FREQUENCY.judge,
        effort=0.1,
        shares=GROUP,
    ),
)
