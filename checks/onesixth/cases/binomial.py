"""Binomial tails and Clopper–Pearson intervals, in exact arithmetic."""

from bisect import bisect_left
from fractions import Fraction
from functools import lru_cache

STEPS = 10**4
"""An interval's ends are multiples of 1/STEPS, rounded outwards."""


def upper_tail(trials: int, least: int, chance: Fraction) -> Fraction:
    """The probability of `least` or more hits in `trials` independent trials."""
    return Fraction(_tail_weight(trials, least, chance), chance.denominator**trials)


def _tail_weight(trials: int, least: int, chance: Fraction) -> int:
    hit, miss = chance.numerator, chance.denominator - chance.numerator
    if least <= 0 or (miss == 0 and least <= trials):
        return int(chance.denominator**trials)
    if 2 * least < trials:
        return int(chance.denominator**trials) - _tail_weight(
            trials, trials - least + 1, 1 - chance
        )
    total, term = 0, hit**trials
    for hits in range(trials, least - 1, -1) if hit else ():
        total += term
        term = term * hits * miss // ((trials - hits + 1) * hit)
    return total


def is_implausible(hits: int, trials: int, chance: Fraction, risk: Fraction) -> bool:
    """Whether so many hits have probability at most `risk`, for every chance up to `chance`."""
    return _tail_weight(trials, hits, chance) <= risk * int(chance.denominator**trials)


def _lower_end(hits: int, trials: int, risk: Fraction) -> Fraction:
    plausible = bisect_left(
        range(STEPS + 1),
        True,
        key=lambda s: not is_implausible(hits, trials, Fraction(s, STEPS), risk),
    )
    return Fraction(max(0, plausible - 1), STEPS)


@lru_cache(maxsize=1024)
def exact_interval(hits: int, trials: int, level: Fraction) -> tuple[Fraction, Fraction]:
    """A two-sided interval that holds the true chance with probability at least `level`."""
    risk = (1 - level) / 2
    return _lower_end(hits, trials, risk), 1 - _lower_end(trials - hits, trials, risk)
