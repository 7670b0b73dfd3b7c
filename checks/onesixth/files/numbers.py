"""Exact numbers, read the way people type them."""

import re
import sys
import unicodedata
from fractions import Fraction
from numbers import Integral

from onesixth.errors import InputError, quoted

MAX_DIGITS = 4000
MAX_EXPONENT = 1000

_TOO_LONG: int = 10**MAX_DIGITS
_DIGITS = r"[0-9]++(?:_[0-9]++)*+"
_DECIMAL = rf"[+-]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][+-]?[0-9]++)?"
_NUMBER = re.compile(rf"({_DECIMAL})\s*+(?:/\s*+({_DECIMAL})|(%))?")
_POWER = re.compile(
    rf"(?:({_DECIMAL})\s*+[*×·x]\s*+)?([1-9][0-9]?)\s*+(?:\^|\*\*)\s*+(\()?(-[0-9]++)(?(3)\))"
)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "⁄": "/", "∕": "/"})
_VULGAR_FRACTIONS = re.compile("(?<![0-9.])[¼-¾⅐-⅞](?![0-9.eE_])")


def parse_rational(typed: str) -> Fraction:
    """Read `1/6`, `1 / 6`, `0.125`, `1e-2`, `10^-2` or `12.5%`, with no rounding."""
    if len(typed) > MAX_DIGITS:
        raise InputError(f"a number may have at most {MAX_DIGITS} characters")
    text = _VULGAR_FRACTIONS.sub(lambda found: unicodedata.normalize("NFKC", found[0]), typed)
    text = text.translate(_TYPOGRAPHY).strip()
    if power := _POWER.fullmatch(text):
        factor, base, _, exponent = power.groups()
        number = _decimal(factor or "1") * Fraction(int(base)) ** _exponent(exponent, text)
    elif match := _NUMBER.fullmatch(text):
        numerator, denominator, percent = match.groups()
        divisor = Fraction(100) if percent else _decimal(denominator or "1")
        if divisor == 0:
            raise InputError(f"{quoted(typed)} divides by zero")
        number = _decimal(numerator) / divisor
    elif _NUMBER.fullmatch(text.replace(",", ".")):
        raise InputError(f"{quoted(typed)} has a comma; {comma_advice(text)}")
    else:
        raise InputError(f"{quoted(typed)} is not a number; write it like 1/6, 0.125 or 12.5%")
    if too_long(number.numerator) or too_long(number.denominator):
        raise InputError(f"{quoted(typed)} is beyond the limit of {MAX_DIGITS} digits")
    return number


def too_long(number: int) -> bool:
    """Whether it has more than `MAX_DIGITS` digits. Python refuses to print much longer ones."""
    return abs(number) >= _TOO_LONG


def comma_advice(typed: str) -> str:
    return (
        f"write decimals with a point, as in {quoted(typed.replace(',', '.'))}, "
        "and thousands with no separator"
    )


def _decimal(text: str) -> Fraction:
    _exponent(text.lower().partition("e")[2] or "0", text)
    return Fraction(text)


def _exponent(digits: str, text: str) -> int:
    if abs(int(digits)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {quoted(text)} is beyond the limit of ±{MAX_EXPONENT}")
    return int(digits)


def exact(value: Fraction | int | float | str, name: str) -> Fraction:
    """An argument as a fraction. A float counts as the decimal that it prints as."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, int) and too_long(value):
        raise InputError(f"{name}: is beyond the limit of {MAX_DIGITS} digits")
    try:
        return parse_rational(str(value))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def is_boolean(value: object) -> bool:
    """True or False, Python's or NumPy's."""
    numpy = sys.modules.get("numpy")
    return isinstance(value, bool) or (numpy is not None and isinstance(value, numpy.bool_))


def checked_epsilon(value: Fraction | int | float | str) -> Fraction:
    """ε for Protocol 3, whose question radius 1/6 − ε must be positive."""
    epsilon = exact(value, "epsilon")
    if not 0 < epsilon < Fraction(1, 6):
        raise InputError(f"epsilon must lie strictly between 0 and 1/6, not {quoted(epsilon)}")
    return epsilon


def checked_even(value: int, name: str, most: int | None = None) -> int:
    """n0 or K."""
    given: object = value
    if not isinstance(given, Integral):
        raise InputError(f"{name} must be a whole number, not {quoted(value)}")
    if value < 2 or value % 2:
        raise InputError(f"{name} must be even and at least 2, not {quoted(value)}")
    if most is not None and value > most:
        raise InputError(f"{name} may be at most {most} here, not {quoted(value)}")
    return int(value)
