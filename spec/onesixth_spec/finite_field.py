"""The field GF(2^m), and polynomials over it.

An element is an integer whose bits are the coefficients of a polynomial over GF(2), so both
addition and subtraction are XOR.
"""

from collections.abc import Mapping
from functools import cache
from itertools import count, zip_longest
from typing import TypeAlias

from attrs import frozen

Polynomial: TypeAlias = tuple[int, ...]
"""Coefficients, the constant first. The last is not 0, so the zero polynomial is empty."""


def trimmed(coefficients: list[int]) -> Polynomial:
    size = len(coefficients)
    while size and coefficients[size - 1] == 0:
        size -= 1
    return tuple(coefficients[:size])


def add(first: Polynomial, second: Polynomial) -> Polynomial:
    return trimmed([a ^ b for a, b in zip_longest(first, second, fillvalue=0)])


@frozen
class Field:
    powers: tuple[int, ...]
    """1, α, α², …: every element but 0."""
    logarithms: Mapping[int, int]

    def times(self, a: int, b: int) -> int:
        if a == 0 or b == 0:
            return 0
        return self.powers[(self.logarithms[a] + self.logarithms[b]) % len(self.powers)]

    def over(self, a: int, b: int) -> int:
        return self.times(a, self.powers[-self.logarithms[b]])

    def evaluate(self, polynomial: Polynomial, point: int) -> int:
        value = 0
        for coefficient in reversed(polynomial):
            value = self.times(value, point) ^ coefficient
        return value

    def multiply(self, first: Polynomial, second: Polynomial) -> Polynomial:
        product = [0] * (len(first) + len(second))
        for i, a in enumerate(first):
            for j, b in enumerate(second):
                product[i + j] ^= self.times(a, b)
        return trimmed(product)

    def divide(self, top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The quotient and the remainder."""
        quotient, remainder = [0] * len(top), list(top)
        for shift in reversed(range(len(top) - len(bottom) + 1)):
            quotient[shift] = self.over(remainder[shift + len(bottom) - 1], bottom[-1])
            for i, b in enumerate(bottom):
                remainder[shift + i] ^= self.times(quotient[shift], b)
        return trimmed(quotient), trimmed(remainder)


def powers_of_x(modulus: int) -> tuple[int, ...]:
    """1, x, x², … modulo a polynomial with constant term 1, until they repeat."""
    powers = [1]
    while (power := min(2 * powers[-1], 2 * powers[-1] ^ modulus)) != 1:
        powers.append(power)
    return tuple(powers)


@cache
def field_of(bits: int) -> Field:
    """GF(2^bits), modulo the least polynomial for which α = x generates every element but 0."""
    cycles = (powers_of_x(modulus) for modulus in count(2**bits + 1, 2))
    powers = next(cycle for cycle in cycles if len(cycle) == 2**bits - 1)
    return Field(powers, {power: exponent for exponent, power in enumerate(powers)})
