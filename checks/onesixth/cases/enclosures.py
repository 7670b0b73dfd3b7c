"""Exact comparisons of numbers that are known only between two rationals."""

from fractions import Fraction

from onesixth.errors import HarnessError
from onesixth_spec.boosting.logarithms import Enclosure


def exactly(value: Fraction | int) -> Enclosure:
    return Fraction(value), Fraction(value)


def times(factor: Fraction | int, *enclosures: Enclosure) -> Enclosure:
    low, high = exactly(factor)
    for enclosure in enclosures:
        corners = [end * other for end in (low, high) for other in enclosure]
        low, high = min(corners), max(corners)
    return low, high


def inverse(positive: Enclosure) -> Enclosure:
    return 1 / positive[1], 1 / positive[0]


def at_most(left: Enclosure, right: Enclosure) -> bool:
    if left[1] > right[0] and left[0] <= right[1]:
        raise HarnessError("two numbers agree to 50 digits, so their order is not known")
    return left[1] <= right[0]


def below(left: Enclosure, right: Enclosure) -> bool:
    return not at_most(right, left)
