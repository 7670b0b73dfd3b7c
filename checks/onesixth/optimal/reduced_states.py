"""A moment of a run, reduced by symmetry and with its weights left out.

Three things cannot affect the outcome, and are forgotten:

- The histories, since every question that is heard is decoded.
- The inputs. The tree is relabelled so that the true transcript is all ones.
- The bits after a guess's first wrong one. That bit contradicts the other party's input, who
  therefore answers "rewind" whatever follows it, and never holds the same guess.
"""

from enum import Enum, IntEnum, StrEnum
from functools import cache
from numbers import Rational
from typing import Any, Final, NamedTuple

from attrs import field, frozen

from onesixth.core.variants.memory import shape_of
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Guess, otimes
from onesixth_spec.symbols import BITS, Transcript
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


@frozen(order=True, cache_hash=True)
class KeptValue:
    """A party's memory. It is known by its text, which needs no code of the variant's."""

    text: str = ""
    value: object = field(default=None, eq=False, order=False)


NOTHING_KEPT: Final = KeptValue()


def kept(memory: Any) -> KeptValue:
    if memory is None:
        return NOTHING_KEPT
    if isinstance(memory, Enum):
        return KeptValue(str(list(type(memory)).index(memory)), memory)
    if isinstance(memory, Rational):
        return KeptValue(str(memory), memory)
    keys = (key for key, _ in shape_of(memory).parts)
    parts = (memory[key] if isinstance(key, int) else getattr(memory, key) for key in keys)
    return KeptValue(f"({','.join(kept(part).text for part in parts)})", memory)


class Response(NamedTuple):
    """What the receiver does with a word, and what it then remembers."""

    effect: Effect
    memory: KeptValue = NOTHING_KEPT


class Shape(NamedTuple):
    """A reduced state without the two weights."""

    receiver: Role
    own: Transcript
    """The receiver's guess, in canonical form."""
    other: Transcript
    pending: Pending
    asked: bool
    """Whether the receiver's last message was a question."""
    own_memory: KeptValue = NOTHING_KEPT
    other_memory: KeptValue = NOTHING_KEPT


def first_shape(constants: Constants) -> Shape:
    memory = kept(constants.first_memory())
    return Shape(Role.BOB, "", "1", Pending.QUESTION, False, memory, memory)


def canonical(transcript: Transcript, truth: Transcript) -> Transcript:
    """Ones, but for a zero where `transcript` first leaves `truth`."""
    agreed = common_length(transcript, truth)
    return ("1" * agreed + "0").ljust(len(transcript), "1")[: len(transcript)]


def party_of_ones(role: Role, n0: int) -> Party:
    return Party(role, n0, lambda _transcript: 1)


@cache
def can_diverge(n0: int, receiver: Role, guess: Transcript) -> bool:
    """Whether the instructions 0 and 1 lead from a canonical guess to different ones."""
    moved = (otimes(party_of_ones(receiver, n0), Guess(guess), bit) for bit in BITS)
    return len({canonical(each.transcript, "1" * n0) for each in moved}) > 1
