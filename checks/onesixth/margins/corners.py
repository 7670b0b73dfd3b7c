"""The distances at which a word's effect changes course.

A word's cost is linear in its distance. Where its effect is linear too, only the two ends of the
stretch can be an adversary's best move. The rules are any Python, so the ends are found by probing.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import floor
from typing import Final, TypeAlias

from attrs import frozen

TINY: Final = Fraction(1, 10**24)
"""The ε at which the spec is stepped, in place of the limit."""
_MARGIN, _ROUNDING = 10 * TINY, Fraction(1, 10**15)
_TOLERANCE, _NARROWEST = Fraction(1, 2000), Fraction(1, 10**6)
_PROBES = (Fraction(11, 37), Fraction(26, 37))

Effects: TypeAlias = Mapping[Hashable, Fraction]
"""The chance of each thing that the receiver may do."""


def limit_of(number: Fraction) -> Fraction:
    """Without the terms in `TINY`."""
    return number if number.denominator < 10**18 else number.limit_denominator(10**10)


@frozen
class Corners:
    distances: tuple[Fraction, ...]
    is_curved: bool
    """The effect is only nearly linear between them."""


def find_corners(
    effect_at: Callable[[Fraction], Effects], end: Fraction, hints: Iterable[Fraction]
) -> Corners:
    """Those from 0 to `end`. It is quickest if they are all among the `hints`."""
    effect_at = cache(effect_at)

    @cache
    def bend(low: Fraction, high: Fraction) -> Fraction:
        left, right = effect_at(low + _MARGIN), effect_at(high - _MARGIN)
        inner = [(share, effect_at(low + share * (high - low))) for share in _PROBES]
        return max(
            abs((1 - share) * left.get(key, 0) + share * right.get(key, 0) - middle.get(key, 0))
            for share, middle in inner
            for key in {*left, *right, *middle}
        )

    def cut(low: Fraction, high: Fraction) -> list[Fraction]:
        """The ends of the stretches after `low`."""
        if bend(low, high) <= _TOLERANCE or high - low < _NARROWEST:
            return [high]
        middle = simplest_between(low + (high - low) / 10, high - (high - low) / 10)
        return cut(low, middle) + cut(middle, high)

    tried = sorted({Fraction(0), end, *(hint for hint in hints if 0 < hint < end)})
    cuts = [each for low, high in pairwise(tried) for each in cut(low, high)]
    kept = [Fraction(0)]
    is_curved = any(bend(low, high) > _ROUNDING for low, high in pairwise([*kept, *cuts]))
    for distance, following in pairwise(cuts):
        if bend(kept[-1], following) > (_TOLERANCE if is_curved else _ROUNDING):
            kept.append(distance)
    return Corners((*kept, end), is_curved)


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator from `low` to `high`, which are not negative."""
    whole = floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(whole + (whole != low))
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
