"""The end of the proof of Theorem 6.6: from a bound on Ψ_K to the clauses of Definition 4.2."""

from fractions import Fraction
from itertools import product
from typing import Annotated

from attrs import asdict, frozen

from onesixth.claims.deductions import failed, prove
from onesixth.core.statements.paper_lines import MAIN_LOSS, closing_steps, split, thresholds
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth.evidence.records import Epsilon, rational, record, whole
from onesixth_spec.readings import Reading
from onesixth_spec.scaling import Output, scaling_outcome


@frozen
class ClosingParameters:
    n0: Annotated[int, whole(2, 10**15)]
    epsilon: Epsilon
    alpha: Annotated[Fraction, rational(0, 1, denominator_power=15)]
    """The share of all bits that were flipped."""


def follows(ending: ClosingParameters, reading: Reading) -> Judgement | None:
    epsilon, alpha, repaired = ending.epsilon, ending.alpha, is_repaired(reading)
    steps = closing_steps(Fraction(ending.n0), epsilon, alpha, repaired)
    if not all(steps[0].given):
        return None
    wrong, lines = failed(steps), thresholds(Fraction(ending.n0), epsilon, alpha, repaired)
    loss = MAIN_LOSS * epsilon
    clause = scaling_outcome(Fraction(1, 6), loss, alpha, "", [Output("", alpha)]).clause
    promised = 1 if alpha < split(epsilon, repaired) else 2
    text = (
        f"The thresholds in the last display should not decrease, and are {lines[0]}, {lines[1]} "
        f"and {lines[2]}. Definition 4.2 asks for clause {clause} here, and the proof gives clause "
        f"{promised}."
    )
    figures = {"failed_steps": wrong, "thresholds": lines, "needed": clause, "promised": promised}
    return Judgement(bool(wrong) or promised != clause, figures, text)


def check(request: Request) -> Finding:
    from onesixth.core.statements import arithmetic

    lengths, steps = (range(2, 41, 2), 60) if request.deep else ((2, 4), 12)
    # From ε = 1/1224 up, the first clause of Definition 4.2 is empty.
    inverses = (MAIN_LOSS + 1, 2 * MAIN_LOSS, 6 * MAIN_LOSS, 10**4, 10**6)
    grid = product(lengths, inverses, range(steps + 1))
    cases = (
        ClosingParameters(n0, Fraction(1, inverse), Fraction(i, steps)) for n0, inverse, i in grid
    )
    epsilons = f"{len(inverses)} values of ε < 1/{MAIN_LOSS}"
    scope = f"n0 ≤ {lengths[-1]}, {epsilons}, α in steps of 1/{steps}"
    searched = CLOSING.search(cases, request, scope)
    assumptions = (
        "only the arithmetic is checked here, with Lemmas 6.9 and 6.10 and Azuma's inequality as "
        "the paper uses them; the claim theorem-6.6 has the whole proof",
    )
    return prove(arithmetic.closing, request, searched, "every n0, ε and α", assumptions)


CLOSING = CaseTest("theorem-6.6-arithmetic", record(ClosingParameters), asdict, follows)

CLAIMS = (
    Claim(
        id=CLOSING.claim_id,
        title="The closing arithmetic in the proof of Theorem 6.6",
        hypothesis="n0 ≥ 2, 0 < ε < 1/6, K = n0/ε, and a share α of the bits is flipped",
        conclusion="each line of the last display follows, its bound also holds for a larger K, "
        "and Ψ_K ≥ R gives Definition 4.2",
        check=check,
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="keep the plus sign when R is substituted, and split at α = 1/6 − 204ε",
        severity=Severity.PROOF_GAP,
        judge=CLOSING.judge,
    ),
)
