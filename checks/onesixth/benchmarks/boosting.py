"""Boosted runs: their time at two sizes a factor of ten apart, and their rate."""

import time
from fractions import Fraction

from onesixth.benchmarks.rows import Measurement
from onesixth.errors import HarnessError
from onesixth.simulation.boosted.simulate import BoostedResult, simulate_boosted

_BUDGET = Fraction(2, 25)


def _timed(n0: int) -> tuple[BoostedResult, float]:
    started = time.perf_counter()
    result = simulate_boosted(n0=n0, budget=_BUDGET, channel="messages")
    if not result.right:
        raise HarnessError(f"the boosted run at n0 = {n0} ended with a wrong transcript")
    return result, time.perf_counter() - started


def measure(quick: bool) -> list[Measurement]:
    _timed(2)  # Compiling is not part of the work.
    (small, short), (large, long) = (_timed(n0) for n0 in ((10, 100) if quick else (10**4, 10**5)))
    growth = f"n0 from {small.n0:,} to {large.n0:,}"
    return [
        Measurement(
            work=f"Boosted run, n0 = {small.n0:,}, budget {_BUDGET}, messages",
            value=short,
            unit="s",
            at_most=60,
            note=f"{small.iterations} iterations, {small.rounds:,} messages",
        ),
        Measurement(
            work=f"Boosted run, {growth}",
            value=long / short,
            unit="× the time",
            at_most=20,
            note=f"{short:.1f} s and {long:.1f} s",
        ),
        Measurement(
            work=f"Boosted run, {growth}, before the ECC",
            value=float(small.uncoded_rate / large.uncoded_rate),
            unit="× the bits sent for each bit",
            note=f"rates of {float(small.uncoded_rate):.3g} and {float(large.uncoded_rate):.3g}; "
            "injective inner symbols make the rate polylogarithmic, not constant",
        ),
    ]
