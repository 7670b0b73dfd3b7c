"""The best moves at the positions that optimal play can reach."""

from typing import Final

import numpy as np

from onesixth.errors import InputError
from onesixth.optimal.iteration import Choices, ValueIteration
from onesixth.optimal.moves import Word
from onesixth.optimal.strategies import Position, Strategy

MAX_MOVES: Final = 800_000
"""Keeps a strategy's file within what `read_json` accepts."""


def extract_strategy(iteration: ValueIteration) -> Strategy:
    """An optimal strategy for the iteration's whole budget."""
    process, budget = iteration.process, iteration.budget
    skeleton, width = process.skeleton, budget + 1
    choices: list[Choices] = []
    probability = iteration.values(budget, choices)[0]

    moves: dict[Position, Word] = {}
    places, spent = np.zeros((2, 1), np.int64)
    for number, (layer, best) in enumerate(zip(iteration.layers, choices, strict=True), 1):
        phase = skeleton.phase(number)
        table, states, chosen = iteration.tables[phase], layer.states[places], best[places, spent]
        attacked = np.flatnonzero(chosen)
        if len(moves) + len(attacked) > MAX_MOVES:
            raise InputError(
                f"the strategy has over {MAX_MOVES:,} moves, too many to save; "
                "lower the rounds or the budget"
            )
        columns = (process.shape, process.weights, process.situation)
        rows = np.column_stack([*(column[states] for column in columns), spent, chosen])
        for shape, own, other, situation, total, choice in rows[attacked].tolist():
            position = Position(number, skeleton.shapes[shape], own, other, total)
            moves[position] = skeleton.menus[phase][situation][choice].word

        move = table.bounds[process.situation[states]] + chosen
        arrivals = [
            layer.successors[places, effects[move]].astype(int) * width + spent + table.cost[move]
            for effects in (table.heads, table.tails)
        ]
        places, spent = np.divmod(np.unique(arrivals), width)
    return Strategy(
        model=skeleton.model,
        rounds=process.rounds,
        objective=iteration.objective,
        budget=budget * skeleton.model.grid / process.rounds,
        arithmetic=iteration.arithmetic,
        probability=probability,
        moves=moves,
    )
