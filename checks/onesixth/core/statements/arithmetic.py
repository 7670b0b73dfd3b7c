"""What the claims about the paper's calculations say: that each step follows, for all numbers."""

from collections.abc import Sequence
from fractions import Fraction

import z3
from attrs import frozen

from onesixth.core.kernel import implication
from onesixth.core.statement import Statement
from onesixth.core.statements import paper_lines as lines
from onesixth.core.statements.paper_lines import Deduction
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import REPAIRED, Reading

COPIED = "The formulas, which are written by hand, say what the paper's own lines do."

n0, epsilon, alpha = z3.Reals("n0 epsilon alpha")


@frozen(eq=False, kw_only=True)
class Calculation(Statement):
    """Its conclusion is that all of the `steps` hold."""

    steps: tuple[Deduction, ...]


def _calculation(
    claim_id: str, reading: Reading, steps: Sequence[Deduction], *trusts: str
) -> Calculation:
    return Calculation(
        steps=tuple(steps),
        claim_id=claim_id,
        conclusion=z3.And([implication(step.given, step.then) for step in steps]),
        reading=reading,
        trusts=(COPIED, *trusts),
    )


def _is_repaired(reading: Reading) -> bool:
    return reading.name == REPAIRED.name


def case_split(reading: Reading) -> Calculation:
    """The proof of Theorem 4.3 splits where Definition 4.2 does. Below that the true leaf leads."""
    rho, delta, lead = z3.Reals("rho delta lead")
    loss = lines.BOOSTING_LOSS * epsilon
    given = [rho > 0, epsilon > 0, delta >= 0, lead >= 1 - delta / rho - loss]
    first_clause = delta < (1 - loss) * rho
    first_case = delta < lines.vote_threshold(rho, epsilon, delta, _is_repaired(reading))
    steps = [
        Deduction("same-split", given, first_clause == first_case),
        Deduction("true-leaf-leads", [*given, first_case], lead > 0),
    ]
    return _calculation("theorem-4.3-threshold", reading, steps)


def union_bound(reading: Reading) -> Calculation:
    """The sum in the proof of Theorem 5.7 is at most 2^(−n/4ε)."""
    n, log_inputs, log_outputs = z3.Reals("n log_inputs log_outputs")
    display = lines.last_display(n, epsilon, log_inputs, log_outputs, _is_repaired(reading))
    return _calculation(
        "theorem-5.7-arithmetic",
        reading,
        [*_sums(), *display],
        "A geometric series with first term a and ratio r < 1 sums to at most a/(1 − r).",
        "The display's lines may be compared by their logarithms, which obey the usual laws.",
    )


def _sums() -> list[Deduction]:
    """The steps before the last display, where r is `ratio` and s0 is (1 + 1/ε)·n.

    Over large trees the series sums to at most r^s0/(1 − r). Over the small trees of the repaired
    reduction, it grows by B = 8|Σ_in|² a term, and so sums to at most r^s0·B/(B − 1).
    """
    inputs, ratio = z3.Reals("inputs ratio")
    growth, given = 8 * inputs * inputs, [inputs >= 1, ratio > 0, 4 * ratio <= 1]
    return [
        Deduction("subtrees", given, 2 * (inputs + 1) * (inputs + 1) <= growth),
        Deduction("geometric-sums", given, 1 / (1 - ratio) + growth / (growth - 1) <= 1 / ratio),
    ]


def triangles(reading: Reading) -> Calculation:
    """The remark after Lemma 6.5.

    A word is `one` from a codeword and `other` from another, which is `apart` from the first.
    """
    one, other, apart = z3.Reals("one other apart")
    given = [epsilon > 0, one >= 0, other >= 0, apart <= one + other]
    update, question = z3.RealVal(PAPER.update_radius), z3.RealVal(PAPER.question_radius) - epsilon
    same, different = z3.RealVal(PAPER.same_token), z3.RealVal(PAPER.other_token) - epsilon
    least = different if _is_repaired(reading) else 0
    steps = [
        Deduction("exclusive", [*given, apart >= least, one < update], other > question),
        Deduction("one-instruction", [*given, apart >= same, one < update], other >= update),
        Deduction("one-question", [*given, apart >= different, one <= question], other > question),
    ]
    return _calculation(
        "lemma-6.5-remark", reading, steps, "Hamming distance obeys the triangle inequality."
    )


def closing(reading: Reading) -> Calculation:
    """The end of the proof of Theorem 6.6: from a bound on Ψ_K to the clauses of Definition 4.2."""
    repaired = _is_repaired(reading)
    display = lines.closing_steps(n0, epsilon, alpha, repaired)
    steps = [*display, *_rounded_steps(), *_output_steps(repaired)]
    return _calculation("theorem-6.6-arithmetic", reading, steps)


def _rounded_steps() -> list[Deduction]:
    """Once K is rounded up, the last threshold, −n0, is too weak for Azuma's inequality.

    The threshold before it is not: in terms of K it is n0 + 7 − 9εK, whatever α is.
    """
    rounds = z3.Real("rounds")
    given = [n0 >= 2, epsilon > 0, epsilon * rounds >= n0]
    shortfall = (Fraction(lines.MAIN_LOSS, 2) - 603) * epsilon * rounds - n0 - 7
    return [
        Deduction("rounded-threshold", given, shortfall > 0),
        Deduction("rounded-azuma", given, shortfall * shortfall >= epsilon * n0 * rounds),
    ]


def _output_steps(repaired: bool) -> list[Deduction]:
    """From Ψ_K ≥ R to the weights and confidences, by Lemma 6.10."""
    psi, rho, other, val, weight = z3.Reals("psi rho other val weight")
    surplus, confidence = lines.margin(n0, epsilon, alpha), 2 * weight / (n0 / epsilon)
    ending = [n0 >= 2, epsilon > 0, alpha >= 0]
    potential = [
        rho <= 1,
        other <= n0 / 2,
        2 * val <= 1,
        psi + rho + other + val >= n0 + 2 + surplus,
    ]
    given = [*ending, psi >= n0 / 2 + surplus]
    slack = 1 - 6 * alpha - lines.MAIN_LOSS * epsilon
    return [
        Deduction("psi", [*ending, *potential], psi >= n0 / 2 + surplus),
        Deduction("right", [*given, alpha < lines.split(epsilon, repaired)], psi >= n0 / 2),
        Deduction("confident", [*given, weight >= psi - n0 / 2], confidence >= slack),
        Deduction("doubtful", [*given, weight <= n0 / 2 - psi], confidence <= -slack),
    ]
