"""Suffix distance (Definition 5.1) and the scaling conditions (Definition 4.2)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from onesixth_impl.values import Output


def suffix_distance(first: Sequence[int], second: Sequence[int]) -> Fraction:
    """One pass from the end, comparing fractions by their cross products."""
    if len(first) != len(second):
        raise ValueError("suffix distance needs two strings of one length")
    mismatches, worst, worst_length = 0, 0, 1
    for length in range(1, len(first) + 1):
        mismatches += first[-length] != second[-length]
        if mismatches * worst_length > worst * length:
            worst, worst_length = mismatches, length
    return Fraction(worst, worst_length)


class Scaling(NamedTuple):
    clause: int
    good: bool


def scaling(
    rho: Fraction, epsilon: Fraction, delta: Fraction, truth: str, outputs: Iterable[Output]
) -> Scaling:
    """The clause for a run with a `delta` share of its bits flipped, and whether it is met."""
    margin = 1 - epsilon - delta / rho
    if margin > 0:
        return Scaling(1, all(text == truth and sure >= margin for text, sure in outputs))
    return Scaling(2, all(text == truth or sure <= -margin for text, sure in outputs))
