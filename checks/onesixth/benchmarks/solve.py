"""`solve` at its target size, and beside the model checker Storm."""

from fractions import Fraction
from functools import partial
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory

from onesixth.benchmarks.rows import Measurement, best_seconds, peak_bytes
from onesixth.benchmarks.storm import StormAnswer, ask_storm, has_storm
from onesixth.errors import HarnessError
from onesixth.optimal.prism import prism_model
from onesixth.optimal.problem import Objective
from onesixth.optimal.process import build_skeleton
from onesixth.optimal.results import Arithmetic
from onesixth.optimal.solver import solve
from onesixth.runtime.workers import NoAnswerError, Worker

_BUDGET = Fraction(1, 10)
_FIRST_ROUNDS = 12
_STORM_GROWTH = 4.5
"""Storm's time grows about as this power of K."""

_solve_wrong = partial(solve, budget=_BUDGET, objectives=Objective.WRONG, jobs=1)


def _usage(rounds: int) -> tuple[float, float | None]:
    """Seconds, and the process's peak in GB where the system tells."""
    seconds = best_seconds(partial(solve, rounds=rounds), 1)
    peak = peak_bytes()
    return seconds, peak / 1e9 if peak else None


def _size_rows(rounds: int) -> list[Measurement]:
    with Worker() as worker:
        seconds, peak = worker.call(partial(_usage, rounds))
    work = f"solve, n0 = 4, K = {rounds}, grid 1/12"
    memory_note = "of the whole process" if peak else "only Linux reports it"
    return [
        Measurement(
            work=work, value=seconds, unit="s", at_most=60, note="3 objectives, every budget"
        ),
        Measurement(work=work, value=peak, unit="GB", at_most=2, note=memory_note),
    ]


def _storm(rounds: int, arithmetic: Arithmetic, limit: float) -> StormAnswer | None:
    """`None` if Storm needs over `limit` seconds. It is spared the moves that cannot be best."""
    model = _solve_wrong(rounds=2).model
    steps = model.budget_steps(_BUDGET, rounds)
    with TemporaryDirectory() as folder, Worker() as worker:
        path = Path(folder, "model.prism")
        path.write_text(prism_model(build_skeleton(model), rounds, steps, wasteful=False), "utf-8")
        try:
            # The margin is for starting the process, which Storm's own time leaves out.
            answer = worker.call(partial(ask_storm, path, Objective.WRONG, arithmetic), limit + 5)
        except NoAnswerError:
            return None
    return answer if answer.seconds <= limit else None


def _largest_for_storm(arithmetic: Arithmetic, limit: float) -> tuple[int, StormAnswer] | None:
    """The K that Storm finishes within `limit` while it does not finish K + 2."""
    best, rounds, too_large = None, _FIRST_ROUNDS, None
    while too_large != (best[0] + 2 if best else _FIRST_ROUNDS):
        if answer := _storm(rounds, arithmetic, limit):
            best = rounds, answer
            predicted = rounds * min(1.7, (limit / answer.seconds) ** (1 / _STORM_GROWTH))
            rounds = max(rounds + 2, int(predicted) // 2 * 2)
        else:
            too_large = rounds
        if too_large:
            rounds = min(rounds, too_large - 2)
    return best


def _storm_row(arithmetic: Arithmetic, quick: bool) -> Measurement:
    row = partial(
        Measurement, work=f"solve against Storm, {arithmetic}", unit="× Storm", at_least=10
    )
    if not has_storm():
        return row(value=None, note="stormpy is not installed; it is in the dev extra")
    if quick:
        small = _storm(_FIRST_ROUNDS, arithmetic, 60)
        found = (_FIRST_ROUNDS, small) if small else None
    else:
        found = _largest_for_storm(arithmetic, 60)
    if found is None:
        return row(value=None, note="Storm finished no model in a minute")
    rounds, answer = found

    def ours() -> Fraction | float:
        return _solve_wrong(rounds=rounds, arithmetic=arithmetic).curves[0].at(_BUDGET)

    value, exact = ours(), arithmetic is Arithmetic.EXACT
    # Storm's floating-point iteration stops at a precision of its own.
    if value != answer.probability and (
        exact or not isclose(value, answer.probability, abs_tol=1e-5)
    ):
        raise HarnessError(f"at K = {rounds}, solve gives {value} and Storm {answer.probability}")
    seconds = best_seconds(ours)
    return row(
        value=answer.seconds / seconds,
        note=f"K = {rounds}, a wrong output at budget {_BUDGET}, {answer.states:,} states for "
        f"Storm: {seconds:.2f} s against {answer.seconds:.1f} s",
    )


def measure(quick: bool) -> list[Measurement]:
    for arithmetic in Arithmetic:  # Compiling here keeps it out of what is measured.
        solve(rounds=2, arithmetic=arithmetic)
    storm_rows = [_storm_row(arithmetic, quick) for arithmetic in Arithmetic]
    return [*_size_rows(12 if quick else 60), *storm_rows]
