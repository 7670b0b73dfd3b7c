"""The adversary's moves: the words on the grid that she can deliver.

A word lies `cost` steps from the codeword that was sent and, if it is a forgery, `distance` steps
from the one that it imitates. Those two codewords are as far apart as Lemma 6.5 says, so the
triangle inequality sets the prices.
"""

from collections.abc import Iterator
from enum import StrEnum
from fractions import Fraction
from math import ceil
from typing import Final, NamedTuple

from onesixth.core.variants.python import own_rule
from onesixth.optimal.problem import Model
from onesixth.optimal.reduced_states import KeptValue, Pending, Shape, can_diverge
from onesixth_spec.noiseless import Role


class Imitation(StrEnum):
    NONE = "noise"
    """Nothing is imitated: a clean message at cost 0, then partial corruption, then jamming."""
    ANSWER_RIGHT = "answer-right"
    ANSWER_WRONG = "answer-wrong"
    ANSWER_REWIND = "answer-rewind"
    ASK_SENDER = "ask-sender"
    """A question about the sender's guess."""
    ASK_OTHER = "ask-other"
    """A question about any other vertex that the receiver would answer."""
    ASK_NOTHING = "ask-nothing"
    """A question that decodes to ⊥."""
    LURE_RIGHT = "lure-right"
    """A lure is a question about a complete transcript that the receiver would move towards."""
    LURE_WRONG = "lure-wrong"
    LURE_REWIND = "lure-rewind"


ANSWERS: Final = (Imitation.ANSWER_RIGHT, Imitation.ANSWER_WRONG, Imitation.ANSWER_REWIND)
LURES: Final = (Imitation.LURE_RIGHT, Imitation.LURE_WRONG, Imitation.LURE_REWIND)


class Word(NamedTuple):
    """A received word. Its cost and its distance are in steps of the grid."""

    cost: int
    forgery: Imitation = Imitation.NONE
    distance: int = 0


class Situation(NamedTuple):
    """The part of a reduced state that determines the corruptions and what each does."""

    pending: Pending
    asked: bool
    on_track: bool
    """The receiver's guess is a prefix of the true transcript."""
    can_diverge: bool
    can_be_lured_back: bool
    """The receiver's guess holds a bit of the sender's, so another transcript fits its input."""
    sender_done: bool
    """The sender's guess is the whole true transcript."""
    memory: KeptValue
    role: Role | None
    """The receiver, if a variant's `step` may look at that."""


def situation_of(model: Model, shape: Shape) -> Situation:
    n0 = model.n0
    return Situation(
        shape.pending,
        shape.asked,
        on_track="0" not in shape.own,
        can_diverge=can_diverge(n0, shape.receiver, shape.own),
        can_be_lured_back=len(shape.own) > (shape.receiver is Role.ALICE),
        sender_done=shape.other == "1" * n0,
        memory=shape.own_memory,
        role=shape.receiver if own_rule(model.constants, "step") else None,
    )


def first_lure_round(n0: int) -> int:
    """A token of round r ends in layer 2r, whose transcripts have at most 2r bits."""
    return n0 // 2


def _radii(model: Model) -> tuple[range, range]:
    """The distances at which an awaited codeword can be heard, and those for a question."""
    constants, steps = model.constants, model.grid.denominator
    return (
        range(ceil(constants.update_radius * steps)),
        range((constants.question_radius - model.epsilon) * steps // 1 + 1),
    )


def hearing_range(model: Model, pending: Pending) -> int:
    """The least cost from which on the sent codeword is too far away to be heard."""
    updates, questions = _radii(model)
    return max(len(updates) * pending.is_awaited, len(questions) * pending.is_question)


def words(model: Model, situation: Situation) -> Iterator[Word]:
    """Noise at each cost, and each forgery that is near enough to be heard."""
    constants, steps, pending = model.constants, model.grid.denominator, situation.pending
    updates, questions = _radii(model)
    sent_answer = Imitation.ANSWER_RIGHT if situation.on_track else Imitation.ANSWER_REWIND

    def forged(
        forgery: Imitation, apart: Fraction, distances: range, rivalled: bool
    ) -> Iterator[Word]:
        """Where the sent codeword is a rival in the same case, the forged one must be nearer."""
        gap = max(ceil(apart * steps), 1)
        for distance in distances:
            cheapest = max(abs(gap - distance), distance + 1 if rivalled else 0)
            for cost in range(cheapest, min(gap + distance, steps) + 1):
                yield Word(cost, forgery, distance)

    yield from map(Word, range(steps + 1))
    other_token = constants.other_token - model.epsilon
    for forgery in ANSWERS if situation.asked else ():
        if not (pending is Pending.ANSWER and forgery is sent_answer):
            apart = constants.same_token if pending.is_awaited else other_token
            yield from forged(forgery, apart, updates, pending.is_awaited)
    for forgery in _questions(situation):
        yield from forged(forgery, other_token, questions, pending.is_question)


def _questions(situation: Situation) -> list[Imitation]:
    possible = {
        Imitation.ASK_SENDER: not situation.sender_done,
        Imitation.ASK_OTHER: True,
        Imitation.ASK_NOTHING: True,
        Imitation.LURE_RIGHT: True,
        Imitation.LURE_WRONG: situation.can_diverge,
        Imitation.LURE_REWIND: situation.can_be_lured_back,
    }
    return [forgery for forgery, is_possible in possible.items() if is_possible]
