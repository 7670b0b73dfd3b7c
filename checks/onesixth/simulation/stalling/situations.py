"""A moment of a run as an attack sees it.

A guess is measured from the end of the transcript, so a situation is the same at every n0.
"""

from collections.abc import Callable, Mapping
from typing import Any, Final, NamedTuple

from attrs import frozen

from onesixth.optimal.moves import ANSWERS
from onesixth.optimal.playing import forged_instruction
from onesixth.simulation.stalling.memories import Watched
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.symbols import Message, Token, Transcript
from onesixth_spec.transcript_graph import common_length

FIRM: Final = 3
"""The weights of a right guess from this one on are not told apart."""
QUESTIONS: Final = ("question", "echo")
"""An echo is a question under the awaited token."""
PENDING: Final = (*QUESTIONS, "stray", *map(str, ANSWERS))
"""A stray answer is one that the receiver does not await."""


class Standing(NamedTuple):
    """Where one party is."""

    missing: int
    """The bits that its guess lacks of n0."""
    astray: int
    """The bits of its guess from the first wrong one on."""
    weight: int
    asked: bool
    memory: tuple[Any, ...]
    """As far as it is watched."""

    @property
    def is_right(self) -> bool:
        return self.missing == self.astray == 0

    @property
    def is_firm(self) -> bool:
        return self.is_right and self.weight == FIRM


class RunSituation(NamedTuple):
    receiver: Role
    pending: str
    own: Standing
    """The receiver's."""
    other: Standing

    @property
    def is_question(self) -> bool:
        return self.pending in QUESTIONS

    @property
    def is_awaited(self) -> bool:
        return self.pending not in ("question", "stray")

    def standing(self, role: Role) -> Standing:
        return self.own if role is self.receiver else self.other


class SeenParty(NamedTuple):
    transcript: Transcript
    weight: int
    asked: bool
    memory: object


@frozen(kw_only=True)
class Sight:
    """What an attack reads of a moment, whether the spec or the engine carries the run."""

    round: int
    receiver: Party
    truth: Transcript
    message: Message
    awaited: Token
    parties: Mapping[Role, SeenParty]
    token_of: Callable[[Transcript, str], Token]
    """The labels, in the pending message's layers, of two edges out of a vertex."""

    @property
    def own(self) -> SeenParty:
        return self.parties[self.receiver.role]

    @property
    def other(self) -> SeenParty:
        return self.parties[self.receiver.role.other]

    def situation(self, watched: Watched) -> RunSituation:
        own = self._standing(self.own, watched.read(self.own.memory, (self.round - 1) // 2))
        other = self._standing(self.other, watched.read(self.other.memory, self.round // 2))
        return RunSituation(self.receiver.role, self._pending(), own, other)

    def _standing(self, party: SeenParty, memory: tuple[Any, ...]) -> Standing:
        guess, truth = party.transcript, self.truth
        return Standing(
            missing=len(truth) - len(guess),
            astray=len(guess) - common_length(guess, truth),
            weight=min(party.weight, FIRM) if guess == truth else party.weight,
            asked=party.asked,
            memory=memory,
        )

    def _pending(self) -> str:
        is_awaited = self.own.asked and self.message.token == self.awaited
        if self.message.is_question:
            return "echo" if is_awaited else "question"
        if not is_awaited:
            return "stray"
        named = {forged_instruction(a, self.truth, self.own.transcript): str(a) for a in ANSWERS}
        return named[self.message.delta]
