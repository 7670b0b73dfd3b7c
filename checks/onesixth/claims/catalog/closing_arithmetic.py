"""The end of the proof of Theorem 6.6: from a bound on Ψ_K to the clauses of Definition 4.2."""

from fractions import Fraction
from itertools import product
from typing import Any

from attrs import asdict, frozen

from onesixth.cases.code_cases import read_epsilon
from onesixth.claims.deductions import Deduction, failed, prove
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth.files.located import Located
from onesixth_spec.readings import Reading
from onesixth_spec.scaling import Output, scaling_outcome

LOSS = 1224
"""The theorem's scheme scales with 1224ε in the place of Definition 4.2's ε."""


@frozen
class ClosingParameters:
    n0: int
    epsilon: Fraction
    alpha: Fraction
    """The share of all bits that were flipped."""


def read_ending(node: Located) -> ClosingParameters:
    fields = node.fields(["n0", "epsilon", "alpha"])
    alpha = fields["alpha"].rational(0, 1)
    if alpha.denominator > 10**15:
        fields["alpha"].fail("may have a denominator of at most 10^15")
    return ClosingParameters(
        fields["n0"].integer(2, 10**15), read_epsilon(fields["epsilon"]), alpha
    )


def split(epsilon: Any, repaired: bool) -> Any:
    """The α below which the proof promises the right transcript."""
    return (1 - (LOSS if repaired else 6 * LOSS) * epsilon) / 6


def margin(n0: Any, epsilon: Any, alpha: Any) -> Any:
    """(K/2)·(1 − 6α − 1224ε)."""
    return n0 / epsilon / 2 * (1 - 6 * alpha - LOSS * epsilon)


def thresholds(n0: Any, epsilon: Any, alpha: Any, repaired: bool) -> list[Any]:
    """What Φ_K − Φ_0 is compared with in lines 2, 3 and 4 of the last display."""
    rounds, surplus = n0 / epsilon, margin(n0, epsilon, alpha)
    rest = -rounds / 2 + 3 * rounds * epsilon + 3 * alpha * rounds + 600 * rounds * epsilon + 5
    return [n0 + 2 + surplus + rest, n0 + 2 + (surplus if repaired else -surplus) + rest, -n0]


def closing_steps(n0: Any, epsilon: Any, alpha: Any, repaired: bool) -> list[Deduction]:
    given = [n0 >= 2, epsilon > 0, 6 * epsilon < 1, alpha >= 0, alpha <= 1]
    second, third, fourth = thresholds(n0, epsilon, alpha, repaired)
    first_clause = 6 * alpha < 1 - LOSS * epsilon
    return [
        Deduction("substitute-R", given, second <= third),
        Deduction("simplify", given, third <= fourth),
        Deduction("azuma", given, n0 * n0 / (2 * (n0 / epsilon) * 400) >= epsilon * n0 / 800),
        Deduction("split", [*given, first_clause], alpha < split(epsilon, repaired)),
    ]


def rounded_steps(n0: Any, epsilon: Any, rounds: Any) -> list[Deduction]:
    """Once K is rounded up, the last threshold, −n0, is too weak for Azuma's inequality.

    The threshold before it is not: in terms of K it is n0 + 7 − 9εK, whatever α is.
    """
    given = [n0 >= 2, epsilon > 0, epsilon * rounds >= n0]
    shortfall = (Fraction(LOSS, 2) - 603) * epsilon * rounds - n0 - 7
    return [
        Deduction("rounded-threshold", given, shortfall > 0),
        Deduction("rounded-azuma", given, shortfall * shortfall >= epsilon * n0 * rounds),
    ]


def output_steps(n0: Any, epsilon: Any, alpha: Any, repaired: bool) -> list[Deduction]:
    """From Ψ_K ≥ R to the weights and confidences, by Lemma 6.10."""
    import z3

    psi, rho, other, val, weight = z3.Reals("psi rho other val weight")
    surplus, confidence = margin(n0, epsilon, alpha), 2 * weight / (n0 / epsilon)
    ending = [n0 >= 2, epsilon > 0, alpha >= 0]
    potential = [
        rho <= 1,
        other <= n0 / 2,
        2 * val <= 1,
        psi + rho + other + val >= n0 + 2 + surplus,
    ]
    given = [*ending, psi >= n0 / 2 + surplus]
    slack = 1 - 6 * alpha - LOSS * epsilon
    return [
        Deduction("psi", [*ending, *potential], psi >= n0 / 2 + surplus),
        Deduction("right", [*given, alpha < split(epsilon, repaired)], psi >= n0 / 2),
        Deduction("confident", [*given, weight >= psi - n0 / 2], confidence >= slack),
        Deduction("doubtful", [*given, weight <= n0 / 2 - psi], confidence <= -slack),
    ]


def follows(ending: ClosingParameters, reading: Reading) -> Judgement | None:
    epsilon, alpha, repaired = ending.epsilon, ending.alpha, is_repaired(reading)
    steps = closing_steps(Fraction(ending.n0), epsilon, alpha, repaired)
    if not all(steps[0].given):
        return None
    wrong, lines = failed(steps), thresholds(Fraction(ending.n0), epsilon, alpha, repaired)
    clause = scaling_outcome(Fraction(1, 6), LOSS * epsilon, alpha, "", [Output("", alpha)]).clause
    promised = 1 if alpha < split(epsilon, repaired) else 2
    text = (
        f"The thresholds in the last display should not decrease, and are {lines[0]}, {lines[1]} "
        f"and {lines[2]}. Definition 4.2 asks for clause {clause} here, and the proof gives clause "
        f"{promised}."
    )
    figures = {"failed_steps": wrong, "thresholds": lines, "needed": clause, "promised": promised}
    return Judgement(bool(wrong) or promised != clause, figures, text)


def check(request: Request) -> Finding:
    import z3

    lengths, steps = (range(2, 41, 2), 60) if request.deep else ((2, 4), 12)
    # From ε = 1/1224 up, the first clause of Definition 4.2 is empty.
    inverses = (LOSS + 1, 2 * LOSS, 6 * LOSS, 10**4, 10**6)
    grid = product(lengths, inverses, range(steps + 1))
    cases = (
        ClosingParameters(n0, Fraction(1, inverse), Fraction(i, steps)) for n0, inverse, i in grid
    )
    scope = f"n0 ≤ {lengths[-1]}, {len(inverses)} values of ε < 1/{LOSS}, α in steps of 1/{steps}"
    searched = CLOSING.search(cases, request, scope)
    n0, epsilon, alpha = z3.Reals("n0 epsilon alpha")
    deductions = closing_steps(n0, epsilon, alpha, request.repaired)
    deductions += rounded_steps(n0, epsilon, z3.Real("rounds"))
    deductions += output_steps(n0, epsilon, alpha, request.repaired)
    assumptions = (
        "only the arithmetic is checked here, with Lemmas 6.9 and 6.10 and Azuma's inequality as "
        "the paper uses them; the claim theorem-6.6 has the whole proof",
    )
    return prove(CLOSING.claim_id, deductions, request, searched, "every n0, ε and α", assumptions)


CLOSING = CaseTest("theorem-6.6-arithmetic", read_ending, asdict, follows)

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
