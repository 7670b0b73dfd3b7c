"""Kinds of moment, and potentials that give each kind a worth."""

from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from typing import Any, Final, NamedTuple, TypeAlias

from attrs import frozen

from onesixth.simulation.stalling.memories import Watched
from onesixth.simulation.stalling.situations import RunSituation
from onesixth_spec.noiseless import Role

Kind: TypeAlias = tuple[Any, ...]
"""The traits of a moment, then the watched memory of the potential's owner, then the other's."""


class Trait(Enum):
    """Something that is true or false of a moment, as the potential's owner sees it."""

    IS_ALICE = "the owner is Alice"
    RECEIVES = "the owner receives"
    ASKED = "the receiver has asked"
    AWAITED = "the message is awaited"
    QUESTION = "it is a question"
    FINISHED = "the owner has finished"
    OTHER_FINISHED = "the other has finished"


EXTRA_TRAITS: Final = (Trait.ASKED, Trait.IS_ALICE)
"""Each makes the table longer, so it is used only where it proves more."""
PLAIN_TRAITS: Final = tuple(each for each in Trait if each not in EXTRA_TRAITS)


class Outline(NamedTuple):
    """All that the kinds of a moment depend on. On a symbolic round its parts are terms."""

    receiver: Role
    asked: Any
    awaited: Any
    question: Any
    finished: tuple[Any, Any]
    """The receiver comes first, here and in `memories`."""
    memories: tuple[tuple[Any, ...], tuple[Any, ...]]

    @classmethod
    def of(cls, situation: RunSituation) -> "Outline":
        receiver, _, own, other = situation
        heard = own.asked, situation.is_awaited, situation.is_question
        return cls(receiver, *heard, (own.is_right, other.is_right), (own.memory, other.memory))

    def kind(self, owner: Role, traits: tuple[Trait, ...]) -> Kind:
        own, other = (0, 1) if owner is self.receiver else (1, 0)
        truth = {
            Trait.IS_ALICE: owner is Role.ALICE,
            Trait.RECEIVES: owner is self.receiver,
            Trait.ASKED: self.asked,
            Trait.AWAITED: self.awaited,
            Trait.QUESTION: self.question,
            Trait.FINISHED: self.finished[own],
            Trait.OTHER_FINISHED: self.finished[other],
        }
        return (*(truth[each] for each in traits), *self.memories[own], *self.memories[other])


class OutlinedSide(NamedTuple):
    chance: Any
    after: Outline
    update: Any
    """The change in the receiver's ψ."""
    capped_update: Any
    """The change in its min(ψ, n0/2)."""


class OutlinedRound(NamedTuple):
    before: Outline
    sides: tuple[OutlinedSide, ...]


@frozen(kw_only=True)
class TablePotential:
    """own_weight·ψ(owner) + other_weight·min(ψ(other), n0/2) + worth(kind).

    It is meant to rise on average by at least `rate` − α − `epsilon_price`·ε in every round.
    """

    traits: tuple[Trait, ...]
    watched: Watched
    own_weight: Mapping[Role, Fraction]
    other_weight: Mapping[Role, Fraction]
    worth: Mapping[Kind, Fraction]
    """It is 0 for a kind that is left out."""
    rate: Fraction
    epsilon_price: Fraction = Fraction(1)
