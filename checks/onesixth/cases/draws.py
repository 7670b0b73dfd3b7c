"""The choices from which a generated case is built, and numbers just beside a boundary."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import TypeVar

from attrs import frozen

Item = TypeVar("Item")


@frozen
class Draw:
    """A source of choices, of which 0 is the simplest.

    Hypothesis makes them for a generated case. A `fixed` source makes them for a case that must
    never change, such as a published vector.
    """

    below: Callable[[int], int]

    @classmethod
    def fixed(cls, seed: int) -> "Draw":
        # Of Random's methods, only `random` is promised to be the same in every release.
        fraction = Random(seed).random
        return cls(lambda count: int(fraction() * count))

    def integer(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1)

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self.below(len(items))]

    def one_in(self, count: int) -> bool:
        return self.below(count) == count - 1

    def text(self, alphabet: Sequence[str], length: int) -> str:
        return "".join(self.choice(alphabet) for _ in range(length))

    def random(self) -> Random:
        """A generator for bulk, such as a long word, that is too slow to draw choice by choice."""
        return Random(self.below(2**32))


def nudged(value: Fraction, direction: int, bits: int = 60) -> Fraction:
    """A neighbour with a denominator of about `bits` bits. At 60, a double cannot tell it apart."""
    return value + Fraction(direction, value.denominator * max(2, 2**bits // value.denominator))
