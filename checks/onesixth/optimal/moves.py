"""The adversary's moves: the words on the grid that she can deliver, and what each one does.

A word lies `cost` steps from the codeword that was sent and, if it is a forgery, `distance` steps
from the one that it imitates. Those two codewords are as far apart as Lemma 6.5 says, so the
triangle inequality sets the prices.
"""

from bisect import insort
from collections.abc import Iterator
from enum import StrEnum
from fractions import Fraction
from functools import cache, lru_cache
from math import ceil
from typing import Final, NamedTuple

from attrs import frozen

from onesixth.optimal.problem import Model
from onesixth.optimal.reduced_states import Effect, Pending, Shape, can_diverge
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

_EFFECTS: Final = {
    Imitation.ANSWER_RIGHT: Effect.ADVANCE,
    Imitation.ANSWER_WRONG: Effect.DIVERGE,
    Imitation.ANSWER_REWIND: Effect.REWIND,
    Imitation.ASK_SENDER: Effect.ANSWER_SENDER,
    Imitation.ASK_OTHER: Effect.ANSWER_OTHER,
    Imitation.ASK_NOTHING: Effect.STAY,
    Imitation.LURE_RIGHT: Effect.ADVANCE,
    Imitation.LURE_WRONG: Effect.DIVERGE,
    Imitation.LURE_REWIND: Effect.REWIND,
}


class Word(NamedTuple):
    """A received word. Its cost and its distance are in steps of the grid."""

    cost: int
    forgery: Imitation = Imitation.NONE
    distance: int = 0


@frozen
class PricedMove:
    word: Word
    effect: Effect
    probability: Fraction
    """The chance of `effect`. Otherwise the receiver stays, and asks."""
    wasteful: bool
    """Moves that cost no more do as well, unless there is a reward for spending."""


class Situation(NamedTuple):
    """The part of a reduced state that determines which corruptions are available."""

    pending: Pending
    asked: bool
    on_track: bool
    """The receiver's guess is a prefix of the true transcript."""
    can_diverge: bool
    can_be_lured_back: bool
    """The receiver's guess holds a bit of the sender's, so another transcript fits its input."""
    sender_done: bool
    """The sender's guess is the whole true transcript."""


def situation_of(n0: int, shape: Shape) -> Situation:
    return Situation(
        shape.pending,
        shape.asked,
        on_track="0" not in shape.own,
        can_diverge=can_diverge(n0, shape.receiver, shape.own),
        can_be_lured_back=len(shape.own) > (shape.receiver is Role.ALICE),
        sender_done=shape.other == "1" * n0,
    )


def first_lure_round(n0: int) -> int:
    """A token of round r ends in layer 2r, whose transcripts have at most 2r bits."""
    return n0 // 2


@lru_cache(maxsize=1024)
def menu(model: Model, situation: Situation, lures: bool) -> tuple[PricedMove, ...]:
    """One move for each price and outcome: from the clean message up, and wasteful ones last."""
    words: dict[tuple[int, Effect, Fraction], Word] = {}
    outcome = cache(lambda heard, steps: _outcome(model, situation, heard, steps * model.grid))
    for word, heard, distance in _heard_words(model, situation, lures):
        words.setdefault((word.cost, *outcome(heard, distance)), word)

    moves: list[PricedMove] = []
    chances: dict[Effect, list[Fraction]] = {effect: [] for effect in Effect}
    for cost, effect, probability in sorted(words, key=lambda key: (key[0], key[1], -key[2])):
        # A move's value is linear in its probability, so only the extremes can be best.
        earlier = chances[effect]
        wasteful = bool(earlier) and earlier[0] <= probability <= earlier[-1]
        moves.append(PricedMove(words[cost, effect, probability], effect, probability, wasteful))
        if not wasteful:
            insort(earlier, probability)
            if effect is Effect.STAY:
                for other in set(Effect) - {Effect.STAY}:
                    insort(chances[other], Fraction(0))
    return tuple(sorted(moves, key=lambda move: move.wasteful))


def _outcome(
    model: Model, situation: Situation, heard: Imitation, distance: Fraction
) -> tuple[Effect, Fraction]:
    effect = _EFFECTS[heard]
    if heard in ANSWERS:
        probability = model.constants.update_probability(distance)
    elif effect in (Effect.ANSWER_SENDER, Effect.ANSWER_OTHER):
        probability = model.constants.answer_probability(distance)
    else:
        probability = model.constants.adopt_probability(distance)
    if effect is Effect.STAY or probability == 0:
        return Effect.STAY, Fraction(1)
    if effect is Effect.DIVERGE and not situation.can_diverge:
        return Effect.ADVANCE, probability
    return effect, probability


def _heard_words(
    model: Model, situation: Situation, lures: bool
) -> Iterator[tuple[Word, Imitation, int]]:
    """Each word, with the kind of codeword that the receiver hears in it, and at what distance."""
    constants, steps, pending = model.constants, model.grid.denominator, situation.pending
    updates = range(ceil(constants.update_radius * steps))
    questions = range((constants.question_radius - model.epsilon) * steps // 1 + 1)
    sent_answer = Imitation.ANSWER_RIGHT if situation.on_track else Imitation.ANSWER_REWIND
    sent_lure = Imitation.LURE_RIGHT if situation.on_track else Imitation.LURE_REWIND

    for cost in range(steps + 1):
        if pending.is_awaited and cost in updates:
            heard = sent_answer
        elif pending.is_question and cost in questions:
            heard = sent_lure if situation.sender_done else Imitation.ASK_SENDER
        else:
            heard = Imitation.ASK_NOTHING
        yield Word(cost), heard, cost

    def forged(
        forgery: Imitation, apart: Fraction, distances: range, least_cost: int, rivalled: bool
    ) -> Iterator[tuple[Word, Imitation, int]]:
        """Where the sent codeword is a rival in the same case, the forged one must be nearer."""
        gap = max(ceil(apart * steps), 1)
        for distance in distances:
            cheapest = max(abs(gap - distance), least_cost, distance + 1 if rivalled else 0)
            for cost in range(cheapest, min(gap + distance, steps) + 1):
                yield Word(cost, forgery, distance), forgery, distance

    other_token = constants.other_token - model.epsilon
    for forgery in ANSWERS if situation.asked else ():
        if not (pending is Pending.ANSWER and forgery is sent_answer):
            apart = constants.same_token if pending.is_awaited else other_token
            yield from forged(forgery, apart, updates, 0, pending.is_awaited)
    # Case 1 comes first, so a question is heard only once the awaited codeword is out of range.
    out_of_range = len(updates) if pending.is_awaited else 0
    for forgery in _questions(situation, lures):
        yield from forged(forgery, other_token, questions, out_of_range, pending.is_question)


def _questions(situation: Situation, lures: bool) -> list[Imitation]:
    possible = {
        Imitation.ASK_SENDER: not situation.sender_done,
        Imitation.ASK_OTHER: True,
        Imitation.ASK_NOTHING: True,
        Imitation.LURE_RIGHT: lures,
        Imitation.LURE_WRONG: lures and situation.can_diverge,
        Imitation.LURE_REWIND: lures and situation.can_be_lured_back,
    }
    return [forgery for forgery, is_possible in possible.items() if is_possible]
