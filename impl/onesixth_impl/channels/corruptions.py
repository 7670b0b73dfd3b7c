"""What an adversary written in Python may do to one message. Distances are shares of a codeword."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

from attrs import field, frozen

from onesixth_impl.alphabet import DELTAS
from onesixth_impl.values import Message


def _share(value: Fraction | int | float | str) -> Fraction:
    share = value if isinstance(value, Fraction) else Fraction(str(value))
    if not 0 <= share <= 1:
        raise ValueError(f"a distance lies between 0 and 1, and {share} does not")
    return share


def _message(message: Message) -> Message:
    first, second = message.token
    if message.delta not in tuple(DELTAS):
        raise ValueError(f"a message's delta is one of {' '.join(DELTAS)}, not {message.delta!r}")
    return Message((int(first), int(second)), message.delta)


def _distances(near: Mapping[Message, Fraction]) -> dict[Message, Fraction]:
    return {_message(message): _share(distance) for message, distance in dict(near).items()}


@frozen
class Noise:
    """Flip the share `distance` of the bits, at random places."""

    distance: Fraction = field(converter=_share)


@frozen
class Forgery:
    """Move the word towards the codeword of `message`, until it is within `distance` of it."""

    message: Message = field(converter=_message)
    distance: Fraction = field(default=Fraction(0), converter=_share)


@frozen
class Heard:
    """For the `messages` channel: deliver a word with just these codewords nearby."""

    near: Mapping[Message, Fraction] = field(converter=_distances)
    """The distance from the word to the codeword of each message."""


@frozen
class Flips:
    """For the `bits` channel: flip position i of the codeword if bit i of `mask` is set."""

    mask: int


Corruption: TypeAlias = Noise | Forgery | Heard | Flips | None
