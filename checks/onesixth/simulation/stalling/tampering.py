"""One move of an attack, in a form that fits every n0 and ε."""

from enum import StrEnum
from fractions import Fraction
from typing import Final, NamedTuple

from onesixth.optimal.moves import ANSWERS, Imitation
from onesixth.optimal.playing import forged_instruction, named_vertex, token_naming
from onesixth.simulation.stalling.situations import Sight
from onesixth_spec.symbols import QUESTION, Message

IMITATIONS: Final = tuple(each for each in Imitation if each is not Imitation.ASK_NOTHING)
"""A question about nothing is only a dear way to jam."""


class Nudge(StrEnum):
    """A shift that vanishes with ε, and puts a word on one side of a radius."""

    NONE = "+0"
    UNDER = "-eps^2"
    OVER = "+eps^2"
    INSIDE = "-eps"
    FAR_INSIDE = "-4eps"
    FAR_OUTSIDE = "+4eps"

    def size(self, epsilon: Fraction) -> Fraction:
        factor, power = _NUDGES[self]
        return factor * epsilon**power


_NUDGES = dict(zip(Nudge, [(0, 1), (-1, 2), (1, 2), (-1, 1), (-4, 1), (4, 1)], strict=True))


class Tampering(NamedTuple):
    imitation: Imitation = Imitation.NONE
    limit: Fraction = Fraction(0)
    """The distance as ε goes to 0, from the codeword imitated, or else from the one sent."""
    nudge: Nudge = Nudge.NONE

    def distance(self, epsilon: Fraction) -> Fraction:
        if self.nudge is Nudge.NONE:
            return self.limit
        return max(Fraction(0), min(Fraction(1), self.limit + self.nudge.size(epsilon)))


LEAVE_ALONE: Final = Tampering()


def imitated(imitation: Imitation, sight: Sight) -> Message:
    """The codeword that the word is measured from."""
    own, other = sight.own.transcript, sight.other.transcript
    if imitation is Imitation.NONE:
        return sight.message
    if imitation in ANSWERS:
        return Message(sight.awaited, forged_instruction(imitation, sight.truth, own))
    vertex = named_vertex(imitation, sight.receiver, sight.truth, own, other)
    avoided = sight.awaited, sight.message.token
    token = token_naming(vertex, sight.receiver.n0, sight.round, sight.token_of, avoided)
    return Message(token, QUESTION)
