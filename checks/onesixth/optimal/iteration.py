"""Backward induction over the rounds, in exact or in floating-point arithmetic.

Exact values are whole numbers: with n rounds to go, the probability times Q^n, where Q is the
coins' common denominator. They run through the compiled loops while they fit in 63 bits.
"""

from fractions import Fraction
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from onesixth.optimal import kernels
from onesixth.optimal.kernels import RoundStates
from onesixth.optimal.problem import Objective
from onesixth.optimal.process import Process, Skeleton
from onesixth.optimal.results import Arithmetic, Probability
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import PartyState, output

Choices: TypeAlias = NDArray[np.uint16]
"""For each state of a layer and each amount spent, a place in the state's menu."""


def fits_machine_integers(denominator: int, rounds: int) -> bool:
    return bool(denominator ** min(rounds, 63) < 2**63)


class ValueIteration:
    """Solves one objective for any budget up to `budget`, which is in steps of the grid."""

    def __init__(
        self, process: Process, objective: Objective, budget: int, arithmetic: Arithmetic
    ) -> None:
        self.process, self.objective = process, objective
        self.budget, self.arithmetic = budget, arithmetic
        exact, skeleton = arithmetic is Arithmetic.EXACT, process.skeleton
        self._scale = skeleton.denominator if exact else 1
        small = fits_machine_integers(self._scale, process.rounds)
        self._number: type = (np.int64 if small else object) if exact else np.float64
        self.tables = [_table(skeleton, phase, self._scale, self._number) for phase in (0, 1)]
        self.layers, self._last = self._reachable(
            [_table(skeleton, phase, 1, np.float64) for phase in (0, 1)]
        )
        self._wins = self._winning_outputs()

    def _reachable(self, tables: list[kernels.MoveTable]) -> tuple[list[RoundStates], RoundStates]:
        """A layer for each round, and the one that the run ends in."""
        process, layers = self.process, []
        states, spent = np.zeros((2, 1), np.int64)
        for number in range(1, process.rounds + 1):
            arrivals = process.capped(process.successors[states], self.objective, number + 1)
            layer = RoundStates(states, spent, process.situation[states], arrivals)
            least = np.full(len(process.shape), self.budget + 1)
            kernels.cheapest_arrivals(layer, tables[process.skeleton.phase(number)], least)
            states = np.flatnonzero(least <= self.budget)
            spent = least[states]
            places = np.full(len(least), len(states), np.int32)
            places[states] = np.arange(len(states))
            layers.append(layer._replace(successors=places[arrivals]))
        return layers, RoundStates(
            states, spent, process.situation[states], np.zeros((0, 0), np.int32)
        )

    def _winning_outputs(self) -> NDArray[np.bool_]:
        """For each output and each amount spent: whether that output alone is a win for her."""
        model, rounds = self.process.skeleton.model, self.process.rounds
        totals = [0] if self.objective is Objective.WRONG else range(self.budget + 1)
        spent = [total * model.grid / rounds for total in totals]
        outputs = [
            output(PartyState(Guess(guess, weight)), rounds)
            for weight in range(rounds // 2 + 1)
            for guess in "01"
        ]
        wins = [[model.is_met(self.objective, s, "1", [o]) for s in spent] for o in outputs]
        return np.broadcast_to(wins, (len(outputs), self.budget + 1)).copy()

    def values(self, budget: int, choices: list[Choices] | None = None) -> list[Probability]:
        """Her chance of a win with `budget`, for each amount spent before the first round.

        Each round's best moves are put in `choices`, if it is given.
        """
        process, last = self.process, self._last
        size = 1 + max(len(layer.states) for layer in (*self.layers, last))
        rows, later = (
            kernels.Rows(np.zeros((size, budget + 1), self._number), *np.zeros((3, size), np.int64))
            for _ in range(2)
        )
        outputs = 2 * process.weights[last.states] + process.right[last.states]
        if self._number is object:
            later.values[: len(outputs)] = self._wins[:, : budget + 1][outputs].any(1).astype(int)
        else:
            kernels.settle(later, last.spent, outputs, self._wins)
        for number, layer in reversed(list(enumerate(self.layers, 1))):
            table = self.tables[process.skeleton.phase(number)]
            best = np.zeros((0 if choices is None else len(layer.states), budget + 1), np.uint16)
            if self._number is object:
                _step_back_unbounded(rows.values, later.values, layer, table, best)
            else:
                certain = self._scale ** (process.rounds - number + 1)
                kernels.step_back(rows, later, layer, table, certain, best)
            if choices is not None:
                choices.insert(0, best)
            rows, later = later, rows
        found = later.values[0].tolist()
        if self.arithmetic is Arithmetic.FLOAT:
            return [min(value, 1.0) for value in found]
        return [Fraction(value, self._scale**process.rounds) for value in found]


def _table(skeleton: Skeleton, phase: int, scale: int, number: type) -> kernels.MoveTable:
    menus = skeleton.menus[phase]
    columns = {response: column for column, response in enumerate(skeleton.responses)}
    moves = [move for menu in menus for move in menu]

    def weights(chances: list[Fraction]) -> NDArray[Any]:
        convert = float if number is np.float64 else int
        return np.array([convert(chance * scale) for chance in chances], number)

    return kernels.MoveTable(
        bounds=np.array([0, *accumulate(map(len, menus))]),
        cost=np.array([move.word.cost for move in moves]),
        heads=np.array([columns[move.coin.heads] for move in moves]),
        tails=np.array([columns[move.coin.tails] for move in moves]),
        heads_weight=weights([move.coin.probability for move in moves]),
        tails_weight=weights([1 - move.coin.probability for move in moves]),
        wasteful=np.array([move.wasteful for move in moves]),
    )


def _step_back_unbounded(
    values: NDArray[Any],
    later: NDArray[Any],
    layer: RoundStates,
    moves: kernels.MoveTable,
    choices: Choices,
) -> None:
    """`kernels.step_back` on Python's integers, which Numba cannot hold."""
    width = values.shape[1]
    for situation in np.unique(layer.situation):
        places = np.flatnonzero(layer.situation == situation)
        start = layer.spent[places].min()
        following = later[:, start:][layer.successors[places].T]
        rises = (following[:, :, 1:] > following[:, :, :-1]).any()
        best = np.zeros(following.shape[1:], object)
        for choice, move in enumerate(range(*moves.bounds[situation : situation + 2])):
            cost = moves.cost[move]
            if start + cost >= width or (moves.wasteful[move] and not rises):
                continue
            value = moves.heads_weight[move] * following[moves.heads[move], :, cost:]
            value += moves.tails_weight[move] * following[moves.tails[move], :, cost:]
            better = np.nonzero(value > best[:, : width - start - cost])
            best[better] = value[better]
            if len(choices):
                choices[places[better[0]], start + better[1]] = choice
        values[places, start:] = best
