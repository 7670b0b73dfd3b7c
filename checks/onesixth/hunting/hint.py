"""Where a proof failed, in plain values: the state and the word that a run should aim for.

A hint is only advice. It may be partly unreachable, and whatever it leaves as `None` is free.
"""

from collections.abc import Mapping
from enum import StrEnum
from fractions import Fraction

from attrs import evolve, field, frozen

from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import Transcript


class HeardToken(StrEnum):
    """Which token a word is read under. One that is both sent and awaited counts as sent."""

    SENT = "sent"
    AWAITED = "awaited"
    OTHER = "other"


@frozen(kw_only=True)
class PartyHint:
    """One party, while the message is pending."""

    transcript: Transcript | None = None
    weight: int | None = None
    asked: bool | None = None


@frozen(kw_only=True)
class WordHint:
    """The word that arrives."""

    heard: bool | None = None
    """False for a word that is read as no message (Case 3)."""
    token: HeardToken | None = None
    delta: str | None = None
    decoded: Transcript | None = None
    """What a question that was heard decoded to."""
    undecoded: bool = False
    """True if that question decoded to ⊥."""
    distance: Fraction | None = None
    """From the codeword heard."""
    corruption: Fraction | None = None
    """α: the distance from the codeword sent."""


@frozen(kw_only=True)
class Hint:
    n0: int
    epsilon: Fraction
    round: int | None = None
    """The least number that the pending message can have. Alice sends the odd ones."""
    truth: Transcript | None = None
    """The true transcript, or a prefix of it."""
    tables: Mapping[Transcript, int] = field(factory=dict)
    """Rows of the noiseless protocol: the bit that follows a transcript, whoever speaks it."""
    alice: PartyHint = field(factory=PartyHint)
    bob: PartyHint = field(factory=PartyHint)
    pending_delta: str | None = None
    pending_awaited: bool | None = None
    """Whether the token of the pending message is the one that its receiver awaits."""
    word: WordHint = field(factory=WordHint)
    reason: str = ""
    """What the proof could not show here. It is quoted if no run is found."""

    def party(self, role: Role) -> PartyHint:
        return self.alice if role is Role.ALICE else self.bob

    def with_party(self, role: Role, party: PartyHint) -> "Hint":
        return evolve(self, alice=party) if role is Role.ALICE else evolve(self, bob=party)
