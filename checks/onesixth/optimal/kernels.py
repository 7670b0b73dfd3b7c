"""The compiled inner loops of value iteration."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from onesixth.optimal.process import Integers
from onesixth_impl.compiling import entry, kernel


class MoveTable(NamedTuple):
    """The menus of one phase, end to end. Those of situation i are `bounds[i]:bounds[i + 1]`."""

    bounds: Integers
    cost: Integers
    heads: Integers
    """The number of the response on heads. A certain move has the same on tails."""
    tails: Integers
    heads_weight: NDArray[Any]
    tails_weight: NDArray[Any]
    wasteful: NDArray[np.bool_]


class RoundStates(NamedTuple):
    """The states that one round can start in."""

    states: Integers
    spent: Integers
    """The least that reaching each one costs."""
    situation: Integers
    successors: Integers
    """For each response, a place in the next layer. One beyond its end is out of the budget."""


class Rows(NamedTuple):
    """A row for each state of a layer, indexed by the steps spent so far.

    A row is 0 outside `start:end`, and from `rise` on it never increases.
    """

    values: NDArray[Any]
    start: Integers
    end: Integers
    rise: Integers


@entry
def cheapest_arrivals(layer: RoundStates, moves: MoveTable, least: Integers) -> None:
    """Lower `least` to the least spent on arrival at each successor."""
    for place, situation in enumerate(layer.situation):
        for move in range(moves.bounds[situation], moves.bounds[situation + 1]):
            for effect in (moves.heads[move], moves.tails[move]):
                following = layer.successors[place, effect]
                least[following] = min(least[following], layer.spent[place] + moves.cost[move])


@kernel
def _span(start: int, end: int) -> range:
    """Unsigned, since a loop whose index might be negative is not vectorised."""
    return range(np.uint64(start), np.uint64(end))


@kernel
def _measure(rows: Rows, place: int, start: int, end: int) -> None:
    while end > start and rows.values[place, end - 1] == 0:
        end -= 1
    rise = end - 1
    while rise > start and rows.values[place, rise] <= rows.values[place, rise - 1]:
        rise -= 1
    rows.start[place] = start
    rows.end[place] = end if end > start else 0
    rows.rise[place] = rise if rise > start else 0


@kernel
def _clear(rows: Rows, place: int) -> None:
    for total in _span(rows.start[place], rows.end[place]):
        rows.values[place, total] = 0
    rows.end[place] = rows.rise[place] = 0


@entry
def settle(rows: Rows, spent: Integers, outputs: Integers, wins: NDArray[np.bool_]) -> None:
    """The values after the last round: 1 where either party's output is a win for her."""
    width = rows.values.shape[1]
    for place, start in enumerate(spent):
        for total in range(start, width):
            won = wins[outputs[place, 0], total] or wins[outputs[place, 1], total]
            rows.values[place, total] = won
        _measure(rows, place, start, width)


@entry
def step_back(
    rows: Rows,
    later: Rows,
    layer: RoundStates,
    moves: MoveTable,
    certain: float,
    choices: NDArray[np.uint16],
) -> None:
    """One round's values from the next round's, and the first best moves if `choices` has rows.

    `certain` is the value of a sure win in this round.
    """
    values, successors = rows.values, layer.successors
    following, _, ends, rises = later
    bounds, costs, on_heads, on_tails, heads_weights, tails_weights, wasteful = moves
    _clear(rows, len(layer.states))
    for place, situation in enumerate(layer.situation):
        _clear(rows, place)
        last_end = last_rise = 0
        for effect in range(successors.shape[1]):
            last_end = max(last_end, ends[successors[place, effect]])
            last_rise = max(last_rise, rises[successors[place, effect]])

        start = reach = layer.spent[place]
        for move in range(bounds[situation], bounds[situation + 1]):
            if start >= (last_rise if wasteful[move] else last_end):
                break
            heads, tails = successors[place, on_heads[move]], successors[place, on_tails[move]]
            end = max(ends[heads], ends[tails]) - costs[move]
            if wasteful[move]:
                end = min(end, max(rises[heads], rises[tails]))
            if end <= start:
                continue
            p, q, cost = heads_weights[move], tails_weights[move], np.uint64(costs[move])
            if len(choices):
                for total in _span(start, end):
                    value = p * following[heads, total + cost] + q * following[tails, total + cost]
                    if value > values[place, total]:
                        choices[place, total] = move - bounds[situation]
            for total in _span(start, end):
                value = p * following[heads, total + cost] + q * following[tails, total + cost]
                values[place, total] = max(values[place, total], value)
            reach = max(reach, end)
            while start < end and values[place, start] >= certain:
                start += 1
        _measure(rows, place, layer.spent[place], reach)
