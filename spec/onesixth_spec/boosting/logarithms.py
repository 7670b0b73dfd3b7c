"""Logarithms, enclosed between rationals so that every comparison with one is exact."""

from decimal import Context
from fractions import Fraction
from typing import TypeAlias

Enclosure: TypeAlias = tuple[Fraction, Fraction]
"""A lower and an upper bound."""

_DIGITS = Context(prec=60)


def _whole_ln(number: int) -> Enclosure:
    if number == 1:
        return Fraction(0), Fraction(0)
    # `decimal` rounds a logarithm correctly, so the result's two neighbours enclose it.
    rounded = _DIGITS.ln(number)
    return Fraction(_DIGITS.next_minus(rounded)), Fraction(_DIGITS.next_plus(rounded))


def ln(value: Fraction | int) -> Enclosure:
    """Bounds on the natural logarithm of `value`, a positive rational."""
    above, below = _whole_ln(value.numerator), _whole_ln(value.denominator)
    return above[0] - below[1], above[1] - below[0]


def log_fourth(value: Fraction | int) -> Enclosure:
    """Bounds on (log₂ `value`)⁴, for a `value` from 1 up. They are exact at a power of two."""
    if value.denominator == 1 and value.numerator.bit_count() == 1:
        exact = Fraction(value.numerator.bit_length() - 1) ** 4
        return exact, exact
    (low, high), (two_low, two_high) = ln(value), ln(2)
    return (max(low, Fraction(0)) / two_high) ** 4, (high / two_low) ** 4
