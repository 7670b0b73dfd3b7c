"""The cost of a request, estimated before any of it is built, so that absurd ones are refused."""

import logging
import os
from collections.abc import Sequence
from fractions import Fraction
from typing import Final

from attrs import frozen

from onesixth.errors import InputError
from onesixth.optimal.problem import RESILIENCE, Model, Objective

MAX_SECONDS: Final = 3600
_NOTICEABLE_SECONDS: Final = 15
_ASSUMED_MEMORY: Final = 8 * 2**30

# Fitted to runs at n0 = 4 on a grid of 1/12.
_SHAPES_FOR_EACH_PAIR: Final = 10
_SECONDS_A_SHAPE: Final = 2e-4
_MEAN_LAYER: Final = 1 / 12
_LARGEST_LAYER: Final = 1 / 6
_SECONDS_A_ROW: Final = 2e-7
_SECONDS_A_VALUE: Final = 3e-9
_SECONDS_AN_UNBOUNDED_VALUE: Final = 2e-6


@frozen
class Estimate:
    states: int
    seconds: float
    shared_bytes: float
    bytes_a_thread: float

    def threads(self, wanted: int) -> int:
        """As many as fit in half the memory."""
        return max(1, min(wanted, int((memory() / 2 - self.shared_bytes) // self.bytes_a_thread)))


def memory() -> int:
    if not hasattr(os, "sysconf"):
        return _ASSUMED_MEMORY
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def estimate(
    model: Model,
    rounds: int,
    budget: Fraction,
    objectives: Sequence[Objective],
    *,
    unbounded: bool = False,
    strategy: bool = False,
    memories: int = 1,
) -> Estimate:
    """`unbounded` is exact arithmetic beyond 63 bits. A party's memory has `memories` values."""
    # A guess grows by at most two bits with each message that its party receives.
    half, width = min(model.n0, rounds) // 2, model.budget_steps(budget, rounds) + 1
    partial, complete = half * (half + 1) // 2 + 1, half + 1
    shapes = _SHAPES_FOR_EACH_PAIR * (memories * (partial + complete)) ** 2
    states = _SHAPES_FOR_EACH_PAIR * (memories * (partial + complete * (rounds // 2 + 1))) ** 2
    # Without a scaling clause, both weights are capped.
    live = rounds * states * _MEAN_LAYER / (2 if list(objectives) == [Objective.WRONG] else 1)
    # Each scaling clause is solved afresh for each budget in a range about ρ wide.
    budgets = min(width, model.budget_steps(RESILIENCE, rounds) + 1)
    passes = strategy + sum(1 if o is Objective.WRONG else budgets / 2 for o in objectives)
    value = _SECONDS_AN_UNBOUNDED_VALUE if unbounded else _SECONDS_A_VALUE
    row = (_SECONDS_A_ROW + width * value) * model.grid.denominator / 12
    return Estimate(
        states=states,
        seconds=shapes * _SECONDS_A_SHAPE + passes * live * row,
        shared_bytes=2000 * shapes + 250 * states + live * (48 + 2 * width * strategy),
        bytes_a_thread=2 * states * _LARGEST_LAYER * (24 + width * (80 if unbounded else 8)),
    )


def refuse_if_too_large(estimates: Sequence[Estimate]) -> None:
    seconds = sum(each.seconds for each in estimates)
    needed = max(each.shared_bytes + each.bytes_a_thread for each in estimates)
    if seconds > MAX_SECONDS or needed > memory():
        raise InputError(
            f"this would take about {seconds / 3600:,.1f} hours and {needed / 1e9:,.1f} GB for "
            f"{max(each.states for each in estimates):,} states, where the limits are 1 hour and "
            f"{memory() / 1e9:,.1f} GB; lower the rounds, n0 or the budget, coarsen the grid, "
            "or ask only for the objective 'wrong' in floats"
        )


def announce_if_long(estimates: Sequence[Estimate]) -> None:
    """A long silence would look like a hang."""
    if (seconds := sum(each.seconds for each in estimates)) > _NOTICEABLE_SECONDS:
        logging.getLogger(__name__).warning(
            "solving for about %s states, which may take %s",
            f"{max(each.states for each in estimates):,}",
            f"{seconds:.0f} seconds" if seconds < 120 else f"{seconds / 60:.0f} minutes",
        )
