"""Theorem 6.6, at sizes that can be run."""

from fractions import Fraction
from math import floor

from attrs import frozen

from onesixth.cases.enclosures import below, exactly
from onesixth.evidence.claim import Claim, Finding, Request, Verdict, held
from onesixth_spec.boosting.logarithms import ln

QUICK_SIZES = ((8, Fraction(1, 50)), (32, Fraction(1, 100)))
DEEP_SIZES = (*QUICK_SIZES, (128, Fraction(1, 200)), (16, Fraction(1, 2000)))
MOST_MEASURED = Fraction(99, 100)


@frozen
class Promise:
    """The scheme is (1/6, loss·ε, 2·exp(−ε·n0/spread))-scaling."""

    loss: int = 1224
    spread: Fraction = Fraction(800)

    def bites(self, n0: int, epsilon: Fraction) -> bool:
        """Whether it promises a right output under some corruption, with some probability."""
        return self.loss * epsilon < 1 and below(ln(2), exactly(epsilon * n0 / self.spread))

    def least_n0(self, epsilon: Fraction) -> int:
        """The first even n0 whose failure bound is below 1."""
        return 2 * floor(ln(2)[1] * self.spread / epsilon / 2) + 2

    def failure(self, n0: int, epsilon: Fraction) -> Fraction:
        """The bound, rounded up to a multiple of 1/100 and capped."""
        exponent = exactly(epsilon * n0 / self.spread)
        shares = (Fraction(step, 100) for step in range(1, 100))
        return next((share for share in shares if below(ln(2 / share), exponent)), MOST_MEASURED)


PAPER = Promise()


def check(request: Request, promise: Promise = PAPER) -> Finding:
    from onesixth.simulation.scaling.measure import measure_scaling

    sizes, runs = (DEEP_SIZES, 200) if request.deep else (QUICK_SIZES, 8)
    measured: list[dict[str, Fraction | int]] = []
    cases, rejected = 0, False
    for n0, epsilon in sizes:
        bites = promise.bites(n0, epsilon)
        report = measure_scaling(
            n0=n0,
            epsilon=epsilon,
            runs=runs,
            seed=request.seed,
            scaling_epsilon=min(promise.loss * epsilon, MOST_MEASURED),
            failure=promise.failure(n0, epsilon) if bites else 0,
        )
        cases += bites * runs * len(report.cells)
        rejected |= bites and not report.fits
        measured.append({"n0": n0, "epsilon": epsilon, "loss": report.clean_epsilon / epsilon})

    largest = Fraction(1, promise.loss + 1)
    least = promise.least_n0(largest)
    notes = (
        f"It promises a right output only if {promise.loss}ε < 1 and its failure bound is below 1. "
        f"At ε = {largest} that starts at n0 = {least:,}, "
        f"a run of {int(least / largest):,} messages.",
        f"Every run met both clauses with this factor in place of {promise.loss}: "
        + ", ".join(
            f"{float(m['loss']):.1f} at n0 = {m['n0']}, ε = {m['epsilon']}" for m in measured
        )
        + ".",
    )
    scope = f"{runs} runs for each built-in adversary and 4 budgets, at n0 ≤ {max(sizes)[0]}"
    details = {"bites_from": {"epsilon": largest, "n0": least}, "measured": measured}
    if rejected:
        doubt = "More runs failed than the theorem allows, which no one run can witness."
        return Finding(Verdict.UNKNOWN, scope, cases, notes=(doubt, *notes), details=details)
    return held(Verdict.SAMPLED, scope, cases, notes=notes, details=details)


CLAIMS = (
    Claim(
        id="theorem-6.6",
        title="Protocol 3 scales",
        hypothesis="1224ε < 1 and 2·exp(−εn0/800) < 1, so that a right output is promised",
        conclusion="Protocol 3 is (1/6, 1224ε, 2·exp(−εn0/800))-scaling",
        check=check,
        expected=Verdict.VACUOUS,
        effort=3,
    ),
)
