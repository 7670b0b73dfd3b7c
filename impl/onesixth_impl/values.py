"""The plain values that callers pass to the implementation and get back."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm
from typing import NamedTuple, TypeAlias

from onesixth_impl.alphabet import DELTAS


class Message(NamedTuple):
    """What one codeword of the ECC stands for."""

    token: tuple[int, int]
    """z: two symbols of the layered code, which name the guess that the message is about."""
    delta: str
    """δ: "?" for a question, or the instruction "0", "1" or "<"."""


Near: TypeAlias = Mapping[Message, Fraction] | Iterable[tuple[Message, Fraction]]
"""A received word, by its distances to nearby codewords."""


class State(NamedTuple):
    """A party's (U, w), its history P, and whether its last message was a question."""

    updates: str = ""
    weight: int = 0
    history: tuple[int, ...] = ()
    asked: bool = False


class Output(NamedTuple):
    transcript: str
    confidence: Fraction


def near_rows(near: Near) -> tuple[list[tuple[int, int, int, int]], int]:
    """The rows that `protocol.hear` takes, in the order that breaks ties; and their unit."""
    distances: dict[Message, Fraction] = dict(near)
    length = lcm(*(distance.denominator for distance in distances.values()))
    rows = [
        (token[0], token[1], DELTAS.index(delta), int(distance * length))
        for (token, delta), distance in distances.items()
    ]
    return sorted(rows), length
