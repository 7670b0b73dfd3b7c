"""Time and memory when n0 grows tenfold under each attack, and the use of a second core."""

import time
import tracemalloc
from fractions import Fraction
from functools import partial
from statistics import median
from typing import NamedTuple

from onesixth.benchmarks.rows import Measurement, best_seconds, peak_bytes
from onesixth.runtime.workers import Worker, usable_cores
from onesixth.simulation.batch import simulate_batch
from onesixth.simulation.simulate import simulate
from onesixth_impl.channels.attacks import ATTACKS

_EPSILON = Fraction(1, 200)
_BATCH_PAIRS = 9


class _Usage(NamedTuple):
    seconds: float
    allocated: float
    """The most megabytes that the run itself held."""
    resident: float | None
    """The most that the whole process has held, where the system tells."""


def _usage(n0: int, attack: str) -> _Usage:
    run = partial(simulate, n0=n0, epsilon=_EPSILON, adversary=attack)
    seconds = best_seconds(run, 2, time.process_time)
    peak = peak_bytes()
    tracemalloc.start()
    run()
    allocated = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return _Usage(seconds, allocated / 1e6, peak / 1e6 if peak else None)


def _growth_rows(small: int, attacks: tuple[str, ...]) -> list[Measurement]:
    usages = {}
    for attack in attacks:
        with Worker() as worker:
            usages[attack] = [worker.call(partial(_usage, n, attack)) for n in (small, 10 * small)]
    sizes, messages = f"n0 from {small:,} to {10 * small:,}", 10 * small / _EPSILON
    rows = [
        Measurement(
            work=f"{sizes}, {attack}",
            value=after.seconds / before.seconds,
            unit="× the time",
            at_most=15,
            note=f"{before.seconds:.2f} s to {after.seconds:.2f} s; "
            f"{messages / after.seconds / 1e6:.1f} million messages a second",
        )
        for attack, (before, after) in usages.items()
    ]
    peaks = [(a.resident, b.resident) for a, b in usages.values() if a.resident and b.resident]
    own = [max(pair[size].allocated for pair in usages.values()) for size in (0, 1)]
    memory = Measurement(
        work=f"{sizes}, worst attack",
        value=max((after / before for before, after in peaks), default=None),
        unit="× the peak memory",
        at_most=12,
        note=f"of the whole process; the run's own arrays go from {own[0]:.1f} to {own[1]:.1f} MB",
    )
    largest = Measurement(
        work=f"Peak memory at n0 = {10 * small:,}, worst attack",
        value=max((after for _, after in peaks), default=None),
        unit="MB",
        at_most=1000,
        note="" if peaks else "only Linux reports it",
    )
    return [*rows, memory, largest]


def _batch_row(n0: int, runs: int) -> Measurement:
    work, unit = f"Batch of {runs} runs at n0 = {n0:,} on 2 cores", "× one core"
    if usable_cores() < 2:
        return Measurement(work=work, value=None, unit=unit, at_least=1.7, note="there is one core")
    batch = partial(simulate_batch, range(runs), n0=n0, epsilon=_EPSILON)
    one, two = (partial(batch, jobs=jobs) for jobs in (1, 2))
    # A shared machine's speed drifts, so each ratio is of two timings taken back to back.
    ratios = [best_seconds(one, 1) / best_seconds(two, 1) for _ in range(_BATCH_PAIRS)]
    note = f"median of {_BATCH_PAIRS} pairs, from {min(ratios):.2f} to {max(ratios):.2f}"
    return Measurement(work=work, value=median(ratios), unit=unit, at_least=1.7, note=note)


def measure(quick: bool) -> list[Measurement]:
    # Compiling here keeps the compiler's memory out of the processes that are measured.
    simulate(n0=2)
    if quick:
        return [*_growth_rows(100, ("impersonate",)), _batch_row(200, 4)]
    return [*_growth_rows(2000, ATTACKS[1:]), _batch_row(2000, 16)]
