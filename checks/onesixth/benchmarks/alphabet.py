"""How far a fixed alphabet of 32 bits goes: in time, and in getting the transcript right."""

import time
from fractions import Fraction
from itertools import count

from onesixth.benchmarks.rows import Measurement
from onesixth.errors import InputError
from onesixth.simulation.simulate import simulate

_BITS, _BUDGET = 32, Fraction(1, 20)
_EPSILONS = (Fraction(1, 200), Fraction(1, 20))
"""At the first, every chance match is listed. At the second they are searched and told apart."""
_FIRST_N0 = 28


def _timed(n0: int, epsilon: Fraction, limit: float) -> tuple[float, bool] | None:
    """The CPU seconds of a whole run and whether it was right, unless it takes over `limit`."""
    started = time.process_time()

    def watch(done: int, total: int) -> None:
        elapsed = time.process_time() - started
        if elapsed > limit or (10 * done > total and elapsed * total / done > 2 * limit):
            raise TimeoutError

    try:
        result = simulate(n0=n0, epsilon=epsilon, budget=_BUDGET, symbol_bits=_BITS, progress=watch)
    except (TimeoutError, InputError):
        return None
    return time.process_time() - started, result.right


def _row(epsilon: Fraction, limit: float) -> Measurement:
    runs = {}
    for n0 in count(_FIRST_N0, 2):
        if (run := _timed(n0, epsilon, limit)) is None:
            break
        runs[n0] = run
    largest = max(runs, default=None)
    right = max((n0 for n0, (_, is_right) in runs.items() if is_right), default="none")
    return Measurement(
        work=f"Largest n0 that {_BITS}-bit symbols decode in {limit:g} s, ε = {epsilon}",
        value=largest,
        unit="bits",
        note=f"{runs[largest][0]:.1f} s; the largest with both parties right is {right}"
        if largest
        else f"not even {_FIRST_N0}",
    )


def measure(quick: bool) -> list[Measurement]:
    simulate(n0=2)
    return [_row(epsilon, 0.2 if quick else 60) for epsilon in _EPSILONS]
