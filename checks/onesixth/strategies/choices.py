"""Hypothesis as the source of the choices from which a case is built."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from hypothesis import strategies as st

from onesixth.cases.draws import Draw

Value = TypeVar("Value")

_BASE = 100
"""Hypothesis mixes the constants of the loaded modules into its integers, but none under 100. A
larger number is built from digits, so that a seed gives the same cases whatever is loaded."""


_integers = cache(st.integers)


@st.composite
def drawn(draw: st.DrawFn, build: Callable[[Draw], Value]) -> Value:
    """What `build` makes of the choices that Hypothesis gives it."""

    def by_digits(count: int) -> int:
        if count <= _BASE:
            return draw(_integers(0, count - 1))
        return (by_digits(-(-count // _BASE)) * _BASE + by_digits(_BASE)) % count

    def below(count: int) -> int:
        # Faults gather among small numbers and at the end of a range.
        if count > _BASE and (kind := by_digits(10)) < 2:
            return by_digits(_BASE) if kind == 0 else count - 1
        return by_digits(count)

    return build(Draw(below))


@st.composite
def starting_from(draw: st.DrawFn, build: Callable[[Callable[[int], int]], Value]) -> Value:
    """Makes Hypothesis shrink a value that it did not find, such as a fixed case.

    `build` gets a function that lowers a number, and makes that value if nothing is lowered. At
    first each number is drawn from a range that holds only itself. When Hypothesis shrinks the
    opening draw to 0, every range widens down to 0, and it goes on from there.
    """
    is_open = draw(_integers(0, _BASE - 1)) == 0
    return build(lambda number: draw(_integers(0 if is_open else number, number)))
