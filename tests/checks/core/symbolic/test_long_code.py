import ctypes
import sys

import pytest

from onesixth.core.symbolic.failures import misfit
from support.against_python import refusals


def chain(sign, operand, count=300):
    return f" {sign} ".join(operand.format(n - count // 2) for n in range(count))


@pytest.mark.parametrize(
    "source",
    [
        f"lambda a: {chain('and', 'a != 3 * {}')}",
        f"lambda a: 1 if {chain('or', 'a == 3 * {}')} else 0",
        f"lambda a: {chain('and', '(a - 3 * {})', 40)} and 6 // (a - 1)",
    ],
    ids=["and", "or", "values"],
)
def test_a_long_chain_of_and_or_or_is_read(source):
    assert not refusals(source, 5)


@pytest.mark.parametrize(
    "source",
    [
        f"lambda a: {chain('+', 'a', 600)}",
        f"lambda a: {chain('<', 'a + {}')}",
        f"lambda a: {chain('else', '0 if a == {}', 500)} else 1",
    ],
    ids=["sum", "comparisons", "conditionals"],
)
def test_code_that_nests_too_deeply_is_refused_with_the_limit_and_the_line(source):
    cause, *_ = refusals(source, 5)
    assert f"over {sys.getrecursionlimit()} of Python's frames" in cause.text
    assert cause.line == 2


def test_an_overflow_inside_a_call_of_z3_names_the_limit_too():
    ending = misfit(ctypes.ArgumentError("argument 1: RecursionError: ???"))
    assert "of Python's frames" in ending.cause.text
