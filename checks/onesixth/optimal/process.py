"""The reduced decision process as arrays: states are shapes with their two weights."""

from itertools import accumulate
from math import lcm
from typing import Any, Final, NamedTuple, TypeAlias

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from onesixth.core.variants.applying import applied
from onesixth.errors import InputError
from onesixth.optimal.menus import PricedMove, menu
from onesixth.optimal.moves import Situation, Word, first_lure_round, situation_of
from onesixth.optimal.problem import Model, Objective, weight_caps
from onesixth.optimal.reduced_states import Effect, Pending, Response, Shape, first_shape
from onesixth.optimal.staging import StagedReceiver, StagedReply, token_awaited_at

MAX_MEMORIES: Final = 8
_ANSWERING: Final = (Effect.ANSWER_SENDER, Effect.ANSWER_OTHER)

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
    responses: list[Response]
    """All that any move can bring about."""
    steps: list[dict[Response, tuple[ShapeStep, ShapeStep]]]
    """For each shape and possible response: at the receiver's weight 0, and above it."""

    def steps_on(self, response: Response) -> list[tuple[ShapeStep, ShapeStep]]:
        """For each shape. Where no move has that response, another step fills its place."""
        return [row.get(response) or row[min(row)] for row in self.steps]

    @property
    def memories(self) -> int:
        """How many values a party's memory takes."""
        return len({response.memory for response in self.responses})

    @property
    def denominator(self) -> int:
        """The common denominator of all the coins."""
        moves = (move for menus in self.menus for moves in menus for move in moves)
        return lcm(*{move.coin.probability.denominator for move in moves})

    def phase(self, round_number: int) -> int:
        """Which of `menus` holds in a round."""
        return int(round_number >= first_lure_round(self.model.n0))


def build_skeleton(model: Model, rounds: int | None = None) -> Skeleton:
    """With `rounds`, it serves only runs of up to that many messages, and may be far smaller."""
    with applied(model.constants):
        return _ShapeSearch(model, rounds).skeleton()


class _ShapeSearch:
    """Finds the shapes breadth first, by stepping the spec."""

    def __init__(self, model: Model, rounds: int | None) -> None:
        self._model, self._rounds = model, rounds
        start = first_shape(model.constants)
        self._shapes, self._numbers, self._memories = [start], {start: 0}, {start.own_memory}
        self._earliest = [0]  # For each shape, the fewest messages that lead to it.
        self._replies: dict[tuple[object, ...], StagedReply] = {}

    def skeleton(self) -> Skeleton:
        places: dict[Situation, int] = {}
        causes: list[dict[Response, Word]] = []
        early, late, situations, steps = [], [], [], []
        for shape in self._shapes:  # The list grows as it is walked.
            place = places.setdefault(situation_of(self._model, shape), len(places))
            if place == len(causes):
                before_lures, moves = menu(self._model, shape)
                early.append(before_lures)
                late.append(moves)
                causes.append(_causes(moves))
            situations.append(place)
            heavy = int(len(shape.own) == self._model.n0)
            steps.append(
                {
                    response: (
                        self._step(shape, 0, word, response),
                        self._step(shape, heavy, word, response),
                    )
                    for response, word in causes[place].items()
                }
            )
        responses = sorted({response for row in causes for response in row})
        return Skeleton(self._model, self._shapes, situations, (early, late), responses, steps)

    def _step(self, shape: Shape, weight: int, word: Word, response: Response) -> ShapeStep:
        number = self._numbers[shape]
        if self._earliest[number] == self._rounds:
            return ShapeStep(number, 0)  # The run is over by then.
        reply = self._reply(shape, weight, word, response)
        asked, message = shape.pending.is_question, reply.message
        is_awaited = asked and message.token == token_awaited_at(self._model.n0, shape.other)
        pending = Pending.of(message.is_question, is_awaited)
        memories = shape.other_memory, response.memory
        following = Shape(shape.receiver.other, shape.other, reply.guess, pending, asked, *memories)
        if following not in self._numbers:
            self._add(following, self._earliest[number] + 1)
        return ShapeStep(self._numbers[following], reply.weight_change)

    def _reply(self, shape: Shape, weight: int, word: Word, response: Response) -> StagedReply:
        """Only an answer depends on the sender's guess, so most shapes share their replies."""
        about = shape.other if response.effect in _ANSWERING else None
        key = shape.receiver, shape.own, weight, response.effect, about
        if key not in self._replies:
            self._replies[key] = StagedReceiver(self._model, shape, weight).replies(word)[response]
        return self._replies[key]

    def _add(self, shape: Shape, earliest: int) -> None:
        self._numbers[shape] = len(self._shapes)
        self._shapes.append(shape)
        self._earliest.append(earliest)
        self._memories.add(shape.other_memory)
        if len(self._memories) > MAX_MEMORIES:
            raise InputError(
                f"solve cannot follow this variant: its MEMORY takes over {MAX_MEMORIES} values, "
                "and the model needs states for each; let it count up to a limit, or in a cycle"
            )


def _causes(moves: tuple[PricedMove, ...]) -> dict[Response, Word]:
    """For each possible response, a word that can bring it about."""
    found = {side: move.word for move in moves for side in (move.coin.heads, move.coin.tails)}
    return dict(sorted(found.items()))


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
    """A column for each of the skeleton's `responses`."""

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

    successors = np.empty((len(shape), len(skeleton.responses)), np.int64)
    for column, response in enumerate(skeleton.responses):
        steps = np.array(skeleton.steps_on(response))
        following, change = steps[shape, np.minimum(own_weight, 1)].T
        # A party receives K/2 messages, so no run reaches the states that this clips.
        weight = np.minimum(own_weight + change, heaviest)
        successors[:, column] = offsets[following] + other_weight * other_sizes[following] + weight
    situation = np.array(skeleton.situations)[shape]
    right = np.array([(s.own == "1" * n0, s.other == "1" * n0) for s in skeleton.shapes], int)[
        shape
    ]
    weights = np.column_stack([own_weight, other_weight])
    strides = np.column_stack([other_sizes[shape], np.ones_like(shape)])
    return Process(skeleton, rounds, shape, weights, right, strides, situation, successors)
