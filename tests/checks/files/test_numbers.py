import re
from contextlib import suppress
from fractions import Fraction

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from onesixth.errors import InputError
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even, exact, parse_rational


@pytest.mark.parametrize(
    "typed",
    ["1/8", " 1 / 8 ", "0.125", ".125", "+0.1250", "125e-3", "1.25E-1", "12.5%", "12.5\u00a0%",
     "⅛", "1⁄8", "0.5/4", "1_000/8_000", "0.12_5"],
)  # fmt: skip
def test_every_spelling_of_an_eighth(typed):
    assert parse_rational(typed) == Fraction(1, 8)


@given(st.fractions(), st.sampled_from(["/", " / ", "⁄"]), st.sampled_from("-−–"))
def test_fractions_come_back_exactly(number, slash, minus):
    assert parse_rational(str(number).replace("/", slash).replace("-", minus)) == number


@given(st.decimals(-(10**9), 10**9, places=12))
def test_decimals_are_never_rounded(number):
    for typed in (f"{number:f}", f"{number:e}", f"{number.scaleb(2):f}%"):
        assert parse_rational(typed) == Fraction(number)


@given(st.text("0123456789.,/%eE+-_ ½", max_size=12) | st.text(max_size=8))
def test_any_text_is_a_printable_number_or_is_refused(typed):
    with suppress(InputError):
        number = parse_rational(typed)
        assert parse_rational(str(number)) == number


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("0,125", "as in '0.125'"),
        ("1/0", "divides by zero"),
        ("1e999999999", "limit of ±1000"),
        ("1e-999999999", "limit of ±1000"),
        pytest.param("9" * 3990 + "e1000", "limit of 4000 digits", id="long product"),
        pytest.param("9" * 5000, "at most 4000", id="long"),
        pytest.param("1" * 2000 + "/" + "1" * 1990 + "x", "not a number", id="backtracking"),
        *((typed, "not a number") for typed in ["", "nan", "inf", "1½", "½5", "1 1/2", "2**3"]),
    ],
)
def test_refusals(typed, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_rational(typed)


def test_arguments():
    assert exact(0.1, "x") == Fraction(1, 10)
    assert checked_epsilon("1%") == Fraction(1, 100)
    for bad in (0, "1/6", True, 10**5000):
        with pytest.raises(InputError, match="epsilon"):
            checked_epsilon(bad)
    for bad in (0, 3, 12):
        with pytest.raises(InputError, match="n0"):
            checked_even(bad, "n0", most=10)


def test_numpy_values_count_as_pythons():
    assert type(Located(numpy.int64(8), "n0").integer()) is int
    assert Located(numpy.float32(0.125), "budget").rational() == Fraction(1, 8)
    assert Located(numpy.True_, "deep").boolean() is True
    with pytest.raises(InputError, match="expected a number"):
        Located(numpy.True_, "n0").integer()


@pytest.mark.parametrize(
    ("typed", "denominator"),
    [("10^-9", 10**9), ("10**(−9)", 10**9), ("2.5 × 10^-2", 40), ("2^-40", 2**40)],
)
def test_a_power_is_read(typed, denominator):
    assert parse_rational(typed) == Fraction(1, denominator)


@pytest.mark.parametrize("typed", ["0^-1", "10^(-9", "-10^2", "10^-0.5", "10^-99999999"])
def test_a_power_that_is_unclear_or_huge_is_refused(typed):
    with pytest.raises(InputError):
        parse_rational(typed)
