"""A received word, as Protocol 3 sees it: through its distances to codewords."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Protocol

from attrs import frozen

from onesixth_spec.symbols import Message, Token


class Received(Protocol):
    def distance(self, message: Message) -> Fraction:
        """d_m(z, δ)."""

    def candidates(self, radius: Fraction) -> Iterable[Token]:
        """Some tokens, among them each z with d_m(z, ?) ≤ `radius`."""


class Ecc(Protocol):
    """A binary code for messages. Bit i of an integer is position i of the word."""

    @property
    def length(self) -> int:
        """M."""

    def encode(self, message: Message) -> int:
        """ECC(z, δ)."""

    def candidates(self, bits: int, radius: Fraction) -> Iterable[Token]:
        """Some tokens, among them each whose question is within `radius` of `bits`."""


def relative_distance(ecc: Ecc, first: int, second: int) -> Fraction:
    return Fraction((first ^ second).bit_count(), ecc.length)


@frozen
class ReceivedBits:
    """A word of real bits."""

    ecc: Ecc
    bits: int

    def distance(self, message: Message) -> Fraction:
        return relative_distance(self.ecc, self.bits, self.ecc.encode(message))

    def candidates(self, radius: Fraction) -> Iterable[Token]:
        return self.ecc.candidates(self.bits, radius)


@frozen
class ReceivedNear:
    """A word described apart from any one ECC. Codewords left out are too far away to matter."""

    near: tuple[tuple[Message, Fraction], ...] = ()
    """Each nearby codeword's message, with its distance from the word."""

    def distance(self, message: Message) -> Fraction:
        """The share of bits in which the word differs from `message`, or 1 if it is left out."""
        return dict(self.near).get(message, Fraction(1))

    def candidates(self, radius: Fraction) -> Iterable[Token]:
        """Every listed token. They include that of each question within `radius`."""
        return [message.token for message, _ in self.near]


def uncorrupted(ecc: Ecc | None, message: Message) -> Received:
    """The word that arrives when no bit of `message` is flipped."""
    if ecc is None:
        return ReceivedNear(((message, Fraction(0)),))
    return ReceivedBits(ecc, ecc.encode(message))
