"""A moment of a run, reduced by symmetry and with its weights left out.

Three things cannot affect the outcome, and are forgotten:

- The histories, since every question that is heard is decoded.
- The inputs. The tree is relabelled so that the true transcript is all ones.
- The bits after a guess's first wrong one. That bit contradicts the other party's input, who
  therefore answers "rewind" whatever follows it, and never holds the same guess.
"""

from enum import IntEnum, StrEnum
from functools import cache
from typing import Final, NamedTuple

from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Guess, otimes
from onesixth_spec.symbols import REWIND, STAY, Transcript
from onesixth_spec.transcript_graph import common_length


class Pending(StrEnum):
    """The message on its way. Only a receiver who has asked awaits a token."""

    QUESTION = "question"
    ECHO = "echo"
    """A question under the awaited token, which Case 1 reads as the instruction 1."""
    ANSWER = "answer"
    """An answer under the awaited token."""
    STRAY = "stray"
    """Any other answer."""

    @classmethod
    def of(cls, is_question: bool, is_awaited: bool) -> "Pending":
        if is_question:
            return cls.ECHO if is_awaited else cls.QUESTION
        return cls.ANSWER if is_awaited else cls.STRAY

    @property
    def is_question(self) -> bool:
        return self in (Pending.QUESTION, Pending.ECHO)

    @property
    def is_awaited(self) -> bool:
        return self in (Pending.ECHO, Pending.ANSWER)


class Effect(IntEnum):
    """What the receiver does. After each of the first four, it asks a question."""

    STAY = 0
    ADVANCE = 1
    """Appends the true bit. Where neither bit is true: appends either, or gains weight."""
    DIVERGE = 2
    """Leaves the true transcript."""
    REWIND = 3
    ANSWER_SENDER = 4
    """Answers about the sender's guess."""
    ANSWER_OTHER = 5


INSTRUCTIONS: Final = {
    Effect.STAY: STAY,
    Effect.ADVANCE: "1",
    Effect.DIVERGE: "0",
    Effect.REWIND: REWIND,
}


class Shape(NamedTuple):
    """A reduced state without the two weights."""

    receiver: Role
    own: Transcript
    """The receiver's guess, in canonical form."""
    other: Transcript
    pending: Pending
    asked: bool
    """Whether the receiver's last message was a question."""


START: Final = Shape(Role.BOB, "", "1", Pending.QUESTION, asked=False)


def canonical(transcript: Transcript, truth: Transcript) -> Transcript:
    """Ones, but for a zero where `transcript` first leaves `truth`."""
    agreed = common_length(transcript, truth)
    return ("1" * agreed + "0").ljust(len(transcript), "1")[: len(transcript)]


def can_diverge(n0: int, receiver: Role, guess: Transcript) -> bool:
    """Whether the instructions 0 and 1 lead from a canonical guess to different ones."""
    return _moved(n0, receiver, guess, False, "0") != _moved(n0, receiver, guess, False, "1")


def follow(n0: int, shape: Shape, has_weight: bool, effect: Effect) -> tuple[Shape, int]:
    """The next shape, and the change in the receiver's weight."""
    instruction = INSTRUCTIONS.get(effect, STAY)
    guess, change, stayed = _moved(n0, shape.receiver, shape.own, has_weight, instruction)
    asked, asks = shape.pending.is_question, effect in INSTRUCTIONS
    same_token = stayed and guess == shape.other if asks else effect is Effect.ANSWER_SENDER
    pending = Pending.of(asks, asked and same_token)
    return Shape(shape.receiver.other, shape.other, guess, pending, asked), change


@cache
def _moved(
    n0: int, role: Role, guess: Transcript, has_weight: bool, instruction: str
) -> tuple[Transcript, int, bool]:
    """The spec's ⊗: the new guess, the change in weight, and whether both edges were •."""
    party = Party(role, n0, lambda _transcript: 1)
    after = otimes(party, Guess(guess, int(has_weight)), instruction)
    stayed = after.updates.endswith(STAY + STAY)
    return canonical(after.transcript, "1" * n0), after.weight - has_weight, stayed
