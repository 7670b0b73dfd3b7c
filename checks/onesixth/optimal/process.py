"""The reduced decision process as arrays: states are shapes with their two weights."""

from itertools import accumulate
from math import lcm
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from onesixth.optimal.moves import PricedMove, first_lure_round, menu, situation_of
from onesixth.optimal.problem import Model, Objective, weight_caps
from onesixth.optimal.reduced_states import START, Effect, Shape, follow

Integers: TypeAlias = NDArray[np.signedinteger[Any]]


class ShapeStep(NamedTuple):
    following: int
    """The number of the next shape."""
    weight_change: int
    """Of the receiver."""


@frozen(eq=False)
class Skeleton:
    """The reduced states without their weights, called shapes, and the moves between them."""

    model: Model
    shapes: list[Shape]
    """The first is the start."""
    situations: list[int]
    """For each shape, its place in `menus`."""
    menus: tuple[list[tuple[PricedMove, ...]], list[tuple[PricedMove, ...]]]
    """Before lures are possible, and after."""
    steps: list[dict[Effect, tuple[ShapeStep, ShapeStep]]]
    """For each shape and effect: at the receiver's weight 0, and above it."""

    @property
    def denominator(self) -> int:
        """The common denominator of all the coins."""
        moves = (move for menus in self.menus for moves in menus for move in moves)
        return lcm(*{move.probability.denominator for move in moves})

    def phase(self, round_number: int) -> int:
        """Which of `menus` holds in a round."""
        return int(round_number >= first_lure_round(self.model.n0))


def build_skeleton(model: Model, rounds: int | None = None) -> Skeleton:
    """With `rounds`, it serves only runs of up to that many messages, and may be far smaller."""
    n0, shapes, numbers = model.n0, [START], {START: 0}
    earliest = [0]  # For each shape, the fewest messages that lead to it.

    def step(shape: Shape, has_weight: bool, effect: Effect) -> ShapeStep:
        if earliest[numbers[shape]] == rounds:
            return ShapeStep(numbers[shape], 0)  # The run is over by then.
        following, change = follow(n0, shape, has_weight, effect)
        if following not in numbers:
            numbers[following] = len(shapes)
            shapes.append(following)
            earliest.append(earliest[numbers[shape]] + 1)
        return ShapeStep(numbers[following], change)

    effects, situations, steps = {}, [], []
    for shape in shapes:  # The list grows as it is walked.
        situation = situation_of(n0, shape)
        if situation not in effects:
            offered = {move.effect for move in menu(model, situation, True)}
            effects[situation] = sorted(offered | {Effect.STAY})
        situations.append(situation)
        complete = len(shape.own) == n0
        steps.append(
            {e: (step(shape, False, e), step(shape, complete, e)) for e in effects[situation]}
        )
    places = {situation: place for place, situation in enumerate(effects)}
    early, late = ([menu(model, known, lures) for known in places] for lures in (False, True))
    return Skeleton(model, shapes, [places[known] for known in situations], (early, late), steps)


@frozen(eq=False)
class Process:
    """Each array has a row for each state. State 0 is the start."""

    skeleton: Skeleton
    rounds: int
    shape: Integers
    weights: Integers
    """The receiver's and the sender's."""
    right: Integers
    """For the same two: 1 if the guess is the whole true transcript."""
    strides: Integers
    """For the same two: how far apart two states lie whose weights differ by 1."""
    situation: Integers
    successors: Integers
    """A column for each `Effect`."""

    def capped(self, states: Integers, objective: Objective, round_number: int) -> Integers:
        """The states that stand for `states` in a round, once `weight_caps` are applied."""
        caps = np.array(weight_caps(objective, self.rounds, round_number))
        for side in (0, 1):
            excess = self.weights[states, side] - caps[side, self.right[states, side]]
            states = states - np.maximum(excess, 0) * self.strides[states, side]
        return states


def build_process(skeleton: Skeleton, rounds: int) -> Process:
    n0, heaviest = skeleton.model.n0, rounds // 2
    own_sizes, other_sizes = np.array(
        [
            [heaviest + 1 if len(guess) == n0 else 1 for guess in (shape.own, shape.other)]
            for shape in skeleton.shapes
        ]
    ).T
    sizes = own_sizes * other_sizes
    offsets = np.array([0, *accumulate(sizes)])
    shape = np.repeat(np.arange(len(sizes)), sizes)
    own_weight, other_weight = np.divmod(np.arange(len(shape)) - offsets[shape], other_sizes[shape])

    successors = np.empty((len(shape), len(Effect)), np.int64)
    for effect in Effect:
        steps = np.array([row.get(effect, row[Effect.STAY]) for row in skeleton.steps])
        following, change = steps[shape, np.minimum(own_weight, 1)].T
        # A party receives K/2 messages, so no run reaches the states that this clips.
        weight = np.minimum(own_weight + change, heaviest)
        successors[:, effect] = offsets[following] + other_weight * other_sizes[following] + weight
    situation = np.array(skeleton.situations)[shape]
    right = np.array([(s.own == "1" * n0, s.other == "1" * n0) for s in skeleton.shapes], int)[
        shape
    ]
    weights = np.column_stack([own_weight, other_weight])
    strides = np.column_stack([other_sizes[shape], np.ones_like(shape)])
    return Process(skeleton, rounds, shape, weights, right, strides, situation, successors)
