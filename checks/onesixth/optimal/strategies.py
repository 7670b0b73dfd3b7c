"""An optimal strategy as a table of moves, and its file."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Final, NamedTuple

from attrs import frozen

from onesixth.errors import InputError, quoted
from onesixth.files.located import Located
from onesixth.files.numbers import checked_even
from onesixth.optimal.moves import Imitation, Word
from onesixth.optimal.problem import (
    MAX_ROUNDS,
    MODEL_FIELDS,
    Model,
    Objective,
    read_model,
    weight_caps,
)
from onesixth.optimal.reduced_states import KeptValue, Pending, Shape
from onesixth.optimal.results import FORMAT, Arithmetic, Probability, read_probability
from onesixth_spec.noiseless import Role

KIND: Final = "strategy"


class Position(NamedTuple):
    """All that the strategy looks at."""

    round: int
    shape: Shape
    own_weight: int
    other_weight: int
    spent: int
    """In steps of the grid."""


@frozen(kw_only=True)
class Strategy:
    model: Model
    rounds: int
    objective: Objective
    budget: Fraction
    arithmetic: Arithmetic
    probability: Probability
    moves: Mapping[Position, Word]
    """With weights lowered to `weight_caps`. At any other position, the message is left alone."""

    def word(self, position: Position) -> Word:
        own_caps, other_caps = weight_caps(self.objective, self.rounds, position.round)
        shape, truth = position.shape, "1" * self.model.n0
        capped = position._replace(
            own_weight=min(position.own_weight, own_caps[shape.own == truth]),
            other_weight=min(position.other_weight, other_caps[shape.other == truth]),
        )
        return self.moves.get(capped, Word(0))

    def to_json(self) -> dict[str, object]:
        return {
            "format": FORMAT,
            "kind": KIND,
            **self.model.to_json(),
            "rounds": self.rounds,
            "objective": self.objective,
            "budget": self.budget,
            "arithmetic": self.arithmetic,
            "probability": self.probability,
            "moves": {
                _position_text(position): f"{word.forgery} {word.cost} {word.distance}"
                for position, word in self.moves.items()
            },
        }


def _position_text(position: Position) -> str:
    shape = position.shape
    text = (
        f"{position.round} {shape.own}:{position.own_weight} {shape.other}:{position.other_weight} "
        f"{shape.pending} {'asked' if shape.asked else 'answered'} {position.spent}"
    )
    if shape.own_memory.text:
        text += f" {shape.own_memory.text} {shape.other_memory.text}"
    return text


_COUNT = "([0-9]{1,9})"
_MEMORY = "((?:[-0-9/(),]|True|False)+)"
_POSITION = re.compile(
    f"{_COUNT} ([01]*):{_COUNT} ([01]*):{_COUNT} ({'|'.join(Pending)}) (asked|answered) {_COUNT}"
    f"(?: {_MEMORY} {_MEMORY})?"
)
_WORD = re.compile(f"({'|'.join(Imitation)}) {_COUNT} {_COUNT}")


def read_strategy(node: Located) -> Strategy:
    node.format_number(FORMAT)
    if node.field("kind").text() != KIND:
        node.fail("is not a strategy; save one with `onesixth solve --strategy FILE`")
    own = ["rounds", "objective", "budget", "arithmetic", "probability", "moves"]
    fields = node.fields(["format", "kind", *MODEL_FIELDS, *own])
    model, rounds = read_model(node), fields["rounds"].integer()
    with fields["rounds"].blamed():
        checked_even(rounds, "rounds", MAX_ROUNDS)
    arithmetic = Arithmetic(fields["arithmetic"].choice(Arithmetic))
    budget = fields["budget"].rational(0, 1)
    steps = model.budget_steps(budget, rounds)
    moves = {}
    for key, value in fields["moves"].entries().items():
        try:
            position, word = _read_position(key), _read_word(value.value, model)
        except InputError as error:
            value.fail(str(error))
        if position.spent + word.cost > steps:
            value.fail(f"this move overspends the budget of {budget}")
        moves[position] = word
    return Strategy(
        model=model,
        rounds=rounds,
        objective=Objective(fields["objective"].choice(Objective)),
        budget=budget,
        arithmetic=arithmetic,
        probability=read_probability(fields["probability"], arithmetic),
        moves=moves,
    )


def _read_position(text: str) -> Position:
    if not (found := _POSITION.fullmatch(text)):
        raise InputError("a position is written like '5 1111:0 11:0 question asked 3'")
    number, own, own_weight, other, other_weight, pending, asked, spent, *texts = found.groups("")
    receiver = Role.BOB if int(number) % 2 else Role.ALICE
    shape = Shape(receiver, own, other, Pending(pending), asked == "asked", *map(KeptValue, texts))
    return Position(int(number), shape, int(own_weight), int(other_weight), int(spent))


def _read_word(text: object, model: Model) -> Word:
    if not (found := _WORD.fullmatch(str(text))):
        raise InputError(f"a move is written like 'answer-wrong 5 1', not {quoted(text)}")
    word = Word(int(found[2]), Imitation(found[1]), int(found[3]))
    if max(word.cost, word.distance) > model.grid.denominator:
        raise InputError(f"a distance is at most {model.grid.denominator} steps of the grid")
    return word
