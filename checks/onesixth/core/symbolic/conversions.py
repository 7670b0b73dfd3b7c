"""The built-in functions that take numbers, and `str`. No argument is a `Choice`."""

import ast
import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from onesixth.core.symbolic import arithmetic
from onesixth.core.symbolic.arithmetic import is_integer, is_number
from onesixth.core.symbolic.bit_strings import Bits
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.failures import as_python_does, inexact, raised, unsupported
from onesixth.core.symbolic.few_values import on_known_values
from onesixth.core.symbolic.merging import truth
from onesixth.core.symbolic.operators import binary
from onesixth.core.symbolic.terms import Term, choose
from onesixth.core.symbolic.text import require_fixed_text
from onesixth.core.symbolic.values import Log, Span, Value, is_plain

_EXACT = (ord, chr, bin, math.gcd, math.lcm, math.isqrt, math.comb, math.factorial)
_INEXACT = (float, math.sqrt, math.exp, math.log, math.log2, math.log10, math.pow, math.fabs)


def conversions(context: Context) -> dict[Any, Callable[..., Value]]:
    on_numbers: dict[Any, Callable[..., Value]] = {
        abs: lambda value: choose(value < 0, -value, value),
        int: _truncated,
        math.trunc: _truncated,
        math.floor: arithmetic.floor,
        math.ceil: arithmetic.ceiling,
        round: arithmetic.nearest_integer,
        Fraction: partial(_fraction, context),
        range: _range,
        pow: partial(binary, context, ast.Pow),
        divmod: lambda *pair: tuple(binary(context, s, *pair) for s in (ast.FloorDiv, ast.Mod)),
    }
    return {
        **{known: partial(_on_numbers, context, known, mine) for known, mine in on_numbers.items()},
        **{known: partial(on_few_values, context, known) for known in _EXACT},
        **{known: partial(_inexactly, known) for known in _INEXACT},
        **{known: partial(_written, context, known) for known in (repr, format)},
        str: partial(_text, context),
    }


def on_few_values(context: Context, known: Value, /, *values: Value) -> Value:
    """A pure function of Python's, which needs each argument to be known or nearly so."""
    what = f"{known.__name__} of a value that is not known"
    problem = unsupported(what, "use arithmetic and comparisons")
    return on_known_values(context, known, *values, otherwise=problem)


def _on_numbers(context: Context, known: Value, mine: Value, /, *values: Value) -> Value:
    if is_plain(values):
        return as_python_does(known, *values)
    for value in values:
        if isinstance(value, float):
            raise inexact(value)
    if all(map(is_number, values)):
        return mine(*map(arithmetic.as_number, values))
    return on_few_values(context, known, *values)


def _inexactly(known: Value, /, *values: Value) -> Value:
    if not is_plain(values):
        hint = "verdicts are exact, so use Fraction and whole powers"
        raise unsupported(f"{known.__name__}, which gives a float,", hint)
    return as_python_does(known, *values)


def _truncated(value: Term) -> Term:
    if is_integer(value):
        return value
    return choose(value < 0, arithmetic.ceiling(value), arithmetic.floor(value))


def _fraction(context: Context, numerator: Term, denominator: Term = 1) -> Term:
    context.require(truth(denominator), raised("ZeroDivisionError"))
    return arithmetic.divide(numerator, denominator)


def _range(*ends: Term) -> Span:
    if not all(map(is_integer, ends)):
        raise raised("TypeError: a range takes integers")
    if len(ends) > 2:
        raise unsupported("this range", "give it a start and a stop, and filter with `if`")
    return Span(*(0, *ends)[-2:])


def _text(context: Context, value: Value = "") -> Value:
    if isinstance(value, Bits | Log) and type_of(value) is str:
        return value
    return _written(context, str, value)


def _written(context: Context, known: Value, /, *values: Value) -> Value:
    require_fixed_text(context, values)
    return on_few_values(context, known, *values)
