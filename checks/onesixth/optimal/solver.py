"""`solve`: the worst case of Protocol 3 over every adaptive adversary on a grid."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from onesixth.core.variants.python import PythonVariant
from onesixth.errors import InputError, quoted
from onesixth.files.located import Located
from onesixth.files.numbers import MAX_DIGITS, checked_even, exact, too_long
from onesixth.files.writing import check_writable, write_file, write_json
from onesixth.optimal.admission import refuse_if_outside_model
from onesixth.optimal.extraction import extract_strategy
from onesixth.optimal.iteration import ValueIteration, fits_machine_integers
from onesixth.optimal.prism import prism_model
from onesixth.optimal.problem import MAX_ROUNDS, Model, Objective
from onesixth.optimal.process import build_process, build_skeleton
from onesixth.optimal.results import Arithmetic, BudgetPoint, Curve, Probability, SolveResult
from onesixth.optimal.sizing import Estimate, announce_if_long, estimate, refuse_if_too_large
from onesixth.runtime.time_limit import time_limit
from onesixth.runtime.workers import usable_cores
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import Constants

Number: TypeAlias = Fraction | int | float | str
File: TypeAlias = str | PathLike[str]


def solve(
    *,
    n0: int = 4,
    rounds: int | Iterable[int] = 24,
    epsilon: Number = "1/100",
    grid: Number = "1/12",
    budget: Number = "1/3",
    objectives: str | Iterable[str] | None = None,
    scaling_epsilon: Number = "1/4",
    variant: Constants | File | None = None,
    arithmetic: str = "auto",
    strategy: File | None = None,
    prism: File | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    progress: Callable[[int, int], None] = lambda _done, _total: None,
) -> SolveResult:
    """Compute the greatest chance of success of any adaptive adversary against Protocol 3.

    The result has a curve for each number of rounds and each objective. Its values are for the
    given `grid`: on a finer one the adversary can do better.

    Args:
        n0: The length of the noiseless protocol.
        rounds: The number K of messages in a run, or several such numbers.
        epsilon: The ε of Protocol 3.
        grid: Every distance that the adversary chooses is a multiple of this, which is 1/N.
        budget: Every budget up to this fraction of all the bits is solved.
        objectives: What the adversary wants: "wrong", "scaling-1" or "scaling-2". By default it
            is each in turn, or "wrong" if a strategy is saved.
        scaling_epsilon: The ε in the scaling clauses of Definition 4.2.
        variant: A variant's file, or `Constants`. Rules that the model cannot hold are refused.
        arithmetic: "exact", "float", or "auto" for exact wherever that is as quick.
        strategy: A file in which to save the optimal strategy at the whole of `budget`.
        prism: A file in which to save the model at the whole of `budget`, in PRISM's language.
        jobs: How many threads to use. By default there is one for each core.
        timeout: The seconds for which a call of a Python variant may run. The default is 600.
        progress: Called with the number of points solved and the number of all points.
    """
    model = Model(
        n0=Located(n0, "n0").integer(),
        epsilon=exact(epsilon, "epsilon"),
        grid=exact(grid, "grid"),
        scaling_epsilon=exact(scaling_epsilon, "scaling epsilon"),
        constants=_admitted(variant, timeout),
    )
    most, lengths = _checked_budget(budget), _checked_rounds(rounds)
    aims = _checked_objectives(objectives, for_strategy=strategy is not None)
    wanted = Located(arithmetic, "arithmetic").choice(["auto", *Arithmetic])
    _check_files(strategy, prism, None if isinstance(variant, Constants) else variant, lengths)

    def cost(length: int, unbounded: bool = False, memories: int = 1) -> Estimate:
        saves = bool(strategy)
        return estimate(
            model, length, most, aims, unbounded=unbounded, strategy=saves, memories=memories
        )

    least_costs = [cost(length) for length in lengths]
    refuse_if_too_large(least_costs)
    announce_if_long(least_costs)
    with time_limit(timeout):
        skeleton = build_skeleton(model, lengths[-1])
    small = {length: fits_machine_integers(skeleton.denominator, length) for length in lengths}
    costs = {
        length: cost(length, wanted == "exact" and not small[length], skeleton.memories)
        for length in lengths
    }
    refuse_if_too_large(list(costs.values()))
    if wanted == "exact" and too_long(skeleton.denominator ** lengths[-1]):
        raise InputError(f"exact values would have over {MAX_DIGITS} digits; ask for floats")
    if sum(each.seconds for each in costs.values()) > 2 * sum(each.seconds for each in least_costs):
        announce_if_long(list(costs.values()))

    curves = []
    total, done = sum(len(aims) * (model.budget_steps(most, k) + 1) for k in lengths), 0
    for length in lengths:
        is_exact = small[length] if wanted == "auto" else wanted == "exact"
        kind, steps = Arithmetic("exact" if is_exact else "float"), model.budget_steps(most, length)
        process = build_process(skeleton, length)
        threads = costs[length].threads(jobs or usable_cores())
        for objective in aims:
            iteration = ValueIteration(process, objective, steps, kind)
            found: dict[int, Probability] = {}
            for step, value in _values(iteration, threads):
                found[step], done = value, done + 1
                progress(done, total)
            points = (
                BudgetPoint(step * model.grid / length, found[step]) for step in sorted(found)
            )
            curves.append(Curve(length, objective, kind, tuple(points)))
        if prism is not None:
            write_file(prism, prism_model(skeleton, length, steps))
        if strategy is not None:
            write_json(strategy, extract_strategy(iteration).to_json())
    return SolveResult(model, tuple(curves))


def _values(iteration: ValueIteration, threads: int) -> Iterable[tuple[int, Probability]]:
    """The value at each budget, in no particular order."""
    most = iteration.budget
    if iteration.objective is Objective.WRONG:
        # Here only what is left matters, so a smaller budget is a larger one partly spent.
        yield from enumerate(reversed(iteration.values(most)))
        return

    # A scaling clause judges a run by what was spent, so each budget is a problem of its own. But
    # the value never falls as the budget grows, and so is constant between two equal values.
    known: dict[int, Probability] = {}
    budgets = sorted({0, most})
    pool = ThreadPoolExecutor(threads)
    try:
        while budgets:
            solved = pool.map(lambda budget: iteration.values(budget)[0], budgets)
            for budget, value in zip(budgets, solved, strict=True):
                known[budget] = value
                yield budget, value
            budgets = []
            for low, high in pairwise(sorted(known)):
                if known[low] == known[high]:
                    between = dict.fromkeys(range(low + 1, high), known[low])
                    known.update(between)
                    yield from between.items()
                elif high - low > 1:
                    budgets.append((low + high) // 2)
    finally:
        pool.shutdown(cancel_futures=True)


def _admitted(variant: Constants | File | None, timeout: float | None) -> Constants:
    with time_limit(timeout):
        constants = variant_constants(variant, python=True)
    if isinstance(constants, PythonVariant):
        refuse_if_outside_model(constants)
    return constants


def _checked_budget(typed: Number) -> Fraction:
    budget = exact(typed, "budget")
    if not 0 <= budget <= 1:
        raise InputError(f"the budget is a fraction of the bits, from 0 to 1, not {quoted(budget)}")
    return budget


def _checked_rounds(rounds: int | Iterable[int]) -> list[int]:
    lengths = sorted(set(rounds) if isinstance(rounds, Iterable) else {rounds})
    if not lengths:
        raise InputError("give at least one number of rounds")
    return [checked_even(length, "rounds", MAX_ROUNDS) for length in lengths]


def _checked_objectives(names: str | Iterable[str] | None, for_strategy: bool) -> list[Objective]:
    given = [names] if isinstance(names, str) else list(names or ())
    if not given:
        return [Objective.WRONG] if for_strategy else list(Objective)
    chosen = {Located(name, "objective").choice(Objective) for name in given}
    if for_strategy and len(chosen) > 1:
        raise InputError("a strategy has one objective; name just one")
    return [objective for objective in Objective if objective in chosen]


def _check_files(
    strategy: File | None, prism: File | None, variant: File | None, lengths: list[int]
) -> None:
    paths = [path for path in (strategy, prism) if path is not None]
    if paths and len(lengths) > 1:
        raise InputError("a strategy or a PRISM model is for one number of rounds; give just one")
    if len({Path(path).resolve() for path in paths}) < len(paths):
        raise InputError(f"{prism}: is named for both the strategy and the model; name two files")
    for path in paths:
        check_writable(path, variant)
