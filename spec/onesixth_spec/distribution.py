"""Finite distributions with exact probabilities."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias, TypeVar

Outcome = TypeVar("Outcome")

Distribution: TypeAlias = tuple[tuple[Fraction, Outcome], ...]
"""Pairs (probability, outcome). No probability is 0."""


def certainly(outcome: Outcome) -> Distribution[Outcome]:
    """The distribution that always gives `outcome`."""
    return ((Fraction(1), outcome),)


def toss(probability: Fraction, heads: Outcome, tails: Outcome) -> Distribution[Outcome]:
    """`heads` with the given `probability`, and otherwise `tails`."""
    if heads == tails:
        return certainly(heads)
    both = ((probability, heads), (1 - probability, tails))
    return tuple((chance, outcome) for chance, outcome in both if chance > 0)


def expectation(
    distribution: Distribution[Outcome], value: Callable[[Outcome], Fraction | int]
) -> Fraction:
    return sum((chance * value(outcome) for chance, outcome in distribution), Fraction(0))


def sample(distribution: Distribution[Outcome], coin: Fraction) -> Outcome:
    """The outcome that a uniform `coin` in [0, 1) picks. A toss gives heads when coin < p."""
    threshold = Fraction(0)
    for chance, outcome in distribution:
        threshold += chance
        if 0 <= coin < threshold:
            return outcome
    raise ValueError(f"a coin lies in [0, 1), and {coin} does not")
