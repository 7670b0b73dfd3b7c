"""How far a fixed alphabet of 32 bits goes: in time, and in getting the transcript right."""

import time
from fractions import Fraction
from itertools import count

from onesixth.errors import InputError
from onesixth.experiments.bench_rows import Row
from onesixth.experiments.simulation import simulate

_BITS, _EPSILON = 32, Fraction(1, 200)
_FIRST_N0 = 28


def _timed(n0: int, limit: float) -> tuple[float, bool] | None:
    """The seconds of a whole run and whether it was right, unless it takes over `limit`."""
    started = time.perf_counter()

    def watch(done: int, total: int) -> None:
        elapsed = time.perf_counter() - started
        if elapsed > limit or (10 * done > total and elapsed * total / done > 2 * limit):
            raise TimeoutError

    try:
        result = simulate(n0=n0, epsilon=_EPSILON, symbol_bits=_BITS, progress=watch)
    except (TimeoutError, InputError):
        return None
    return time.perf_counter() - started, result.right


def measure(quick: bool) -> list[Row]:
    limit, runs = 0.5 if quick else 60, {}
    simulate(n0=2)
    for n0 in count(_FIRST_N0, 2):
        if (run := _timed(n0, limit)) is None:
            break
        runs[n0] = run
    largest = max(runs, default=None)
    return [
        Row(
            work=f"Largest n0 that {_BITS}-bit symbols decode in {limit:g} s, ε = {_EPSILON}",
            value=largest,
            unit="bits",
            note=f"{runs[largest][0]:.1f} s" if largest else f"not even {_FIRST_N0}",
        ),
        Row(
            work="Largest of those at which both parties are right",
            value=max((n0 for n0, (_, right) in runs.items() if right), default=None),
            unit="bits",
            note="budget 1/10; beyond it, chance matches keep CDec's list longer than one",
        ),
    ]
