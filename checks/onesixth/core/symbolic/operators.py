"""Python's operators, on any values."""

import ast
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from types import UnionType
from typing import Any

import z3

from onesixth.core.symbolic import arithmetic
from onesixth.core.symbolic.arithmetic import MOST_EXPONENT, is_integer, is_number, is_unknown
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import is_never_copied, type_of
from onesixth.core.symbolic.failures import as_python_does, inexact, raised, unsupported
from onesixth.core.symbolic.few_values import on_known_values
from onesixth.core.symbolic.mappings import set_of, updated
from onesixth.core.symbolic.merging import truth
from onesixth.core.symbolic.methods import contains
from onesixth.core.symbolic.sequences import is_sequence, joined, length, repeated, sequence_type
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose, iff, implies, lift, negate
from onesixth.core.symbolic.text import require_fixed_text
from onesixth.core.symbolic.twins import may_be_twins, types_in
from onesixth.core.symbolic.values import Items, StandIn, Value, entries_of, is_plain

BINARY: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.MatMult: operator.matmul,
}
ORDERS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_UNARY: dict[type, Callable[[Any], Any]] = {
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Invert: operator.invert,
}
_ARITHMETIC: dict[type, Callable[[Term, Term], Term]] = {
    ast.Add: arithmetic.add,
    ast.Sub: arithmetic.subtract,
    ast.Mult: arithmetic.multiply,
    ast.Div: arithmetic.divide,
    ast.FloorDiv: arithmetic.floor_divide,
}
_LOGIC: dict[type, Callable[[Term, Term], Term]] = {
    ast.BitAnd: all_of,
    ast.BitOr: any_of,
    ast.BitXor: lambda first, second: iff(first, negate(second)),
}
_ON_SETS = (ast.BitOr, ast.BitAnd, ast.Sub)
_OPPOSITES: dict[type, type] = {ast.NotEq: ast.Eq, ast.IsNot: ast.Is, ast.NotIn: ast.In}


def binary(context: Context, sign: type, first: Value, second: Value) -> Value:
    if sign is ast.Add and is_sequence(first) and is_sequence(second):
        return joined(context, first, second)
    return context.each(partial(_binary, context, sign), first, second)


def _binary(context: Context, sign: type, first: Value, second: Value) -> Value:
    if isinstance(first, StandIn) or isinstance(second, StandIn):
        return BINARY[sign](first, second)
    if sign is ast.Mod and isinstance(first, str):
        require_fixed_text(context, second)
    if all(is_plain(each) or isinstance(each, type | UnionType) for each in (first, second)):
        return as_python_does(BINARY[sign], first, second)
    if is_number(first) and is_number(second):
        return _on_numbers(context, sign, first, second)
    if sign is ast.Add and is_sequence(first) and is_sequence(second):
        return joined(context, first, second)
    if sign is ast.BitOr and type_of(first) is type_of(second) is dict:
        return updated(context, first, second)
    if sign in _ON_SETS and {type_of(first), type_of(second)} <= {set, frozenset}:
        return _on_sets(context, sign, first, second)
    for one, other in ((first, second), (second, first)):
        if sign is ast.Mult and is_sequence(one) and is_integer(other):
            return repeated(context, one, arithmetic.as_number(other))
        if isinstance(one, float):
            raise inexact(one)
        if one is None and is_number(other):
            raise raised("TypeError: None is an operand")
    problem = unsupported("this operator on these values", "use it on numbers")
    return on_known_values(context, BINARY[sign], first, second, otherwise=problem)


def _on_sets(context: Context, sign: type, first: Value, second: Value) -> Value:
    mine, theirs = entries_of(first), entries_of(second)
    if sign is ast.BitOr:
        return set_of(context, type_of(first), Items(tuple, mine + theirs))
    wanted, is_among = sign is ast.BitAnd, context.merger.is_among
    kept = [(all_of(when, iff(is_among(x, theirs), wanted)), x) for when, x in mine]
    if wanted:
        kept = [(when, _common_item(context, first, second, x)) for when, x in kept]
    return Items(type_of(first), tuple(kept))


def _common_item(context: Context, first: Value, second: Value, item: Value) -> Value:
    """Of two equal items, `first & second` has that of `second` unless that is the larger set."""
    merger, kept = context.merger, item
    for present, other in entries_of(second):
        if may_be_twins(types_in(item), types_in(other)):
            wins = all_of(present, length(second) <= length(first), merger.equal(item, other))
            kept = merger.either(wins, other, kept)
    return kept


def _on_numbers(context: Context, sign: type, first: Term, second: Term) -> Value:
    if sign in _LOGIC and all(isinstance(each, bool | z3.BoolRef) for each in (first, second)):
        return _LOGIC[sign](first, second)
    if sign in (ast.Div, ast.FloorDiv, ast.Mod):
        context.require(truth(second), raised("ZeroDivisionError"))
    are_integers = is_integer(first) and is_integer(second)
    if sign is ast.Div and are_integers:
        hint = "verdicts are exact, so write Fraction(a, b) or a // b"
        raise unsupported("dividing two integers, which gives a float,", hint)
    if sign in _ARITHMETIC:
        return _ARITHMETIC[sign](first, second)
    if sign is ast.Mod:
        return context.parities.remainder(first, second)
    if sign is ast.Pow:
        return _power(context, first, second)
    if are_integers and sign in (ast.LShift, ast.RShift):
        context.require(arithmetic.as_number(second) >= 0, raised("ValueError: a negative shift"))
        scale = arithmetic.multiply if sign is ast.LShift else arithmetic.floor_divide
        return scale(first, _power(context, 2, second))
    is_mask = type(second) in (int, bool) and second >= 0 and not second & (second + 1)
    if are_integers and sign is ast.BitAnd and is_mask:
        return context.parities.remainder(first, second + 1)
    problem = unsupported("an operator on the bits of a number", "use //, % and *")
    return on_known_values(context, BINARY[sign], first, second, otherwise=problem)


def _power(context: Context, base: Term, exponent: Term) -> Term:
    if not is_integer(exponent):
        raise unsupported(
            "an exponent that is not an int", "verdicts are exact, so use a whole one"
        )
    exponent = arithmetic.as_number(exponent)
    if is_integer(base):
        hint = "make the base a Fraction"
        context.require(exponent >= 0, unsupported("a negative power of an int, a float,", hint))
    if is_unknown(exponent) and not is_unknown(base) and base > 0:
        growing = _known_to_the(context, arithmetic.as_number(base), exponent)
        if is_integer(base):
            return growing
        return choose(exponent >= 0, growing, _known_to_the(context, 1 / base, -exponent))
    if not is_unknown(exponent) and exponent < 0:
        context.require(truth(base), raised("ZeroDivisionError"))
        return arithmetic.divide(1, arithmetic.power(base, -exponent))
    return arithmetic.power(base, exponent)


def _known_to_the(context: Context, base: int | Fraction, exponent: Term) -> Term:
    """Exact for small exponents. Of a larger power the solver knows only a bound."""
    if base == 1:
        return base
    sort, limit = lift(base).sort(), lift(base ** (MOST_EXPONENT + 1))
    value = z3.Function(f"power_of_{base}_as_{sort}", z3.IntSort(), sort)(exponent)
    bound = value >= limit if base > 1 else all_of(value > 0, value <= limit)
    context.assume(implies(exponent > MOST_EXPONENT, bound))
    for small in range(MOST_EXPONENT + 1):
        value = choose(exponent == small, base**small, value)
    return value


def unary(context: Context, sign: type, value: Value) -> Value:
    def signed(value: Value) -> Value:
        if is_plain(value):
            return as_python_does(_UNARY[sign], value)
        if not (is_integer(value) if sign is ast.Invert else is_number(value)):
            raise unsupported("this operator on this value", "use it on numbers")
        if sign is ast.UAdd:
            return arithmetic.as_number(value)
        return arithmetic.subtract(-1 if sign is ast.Invert else 0, value)

    return negate(truth(value)) if sign is ast.Not else context.each(signed, value)


def comparison(context: Context, sign: type, first: Value, second: Value) -> Term:
    if sign in _OPPOSITES:
        return negate(comparison(context, _OPPOSITES[sign], first, second))
    if sign is ast.Eq:
        return context.merger.equal(first, second)
    if sign is ast.In:
        return context.each(lambda container: contains(context, container, first), second)
    if sign is ast.Is:
        return context.each(_is_same_object, first, second)
    return context.each(partial(_in_order, context, sign), first, second)


def _is_same_object(first: Value, second: Value) -> Term:
    if all(isinstance(each, bool | z3.BoolRef) for each in (first, second)):
        return iff(first, second)
    if any(is_never_copied(each) or type_of(each) is bool for each in (first, second)):
        return first is second
    raise unsupported("`is` between these values", "use ==, or compare a field such as the role")


def _in_order(context: Context, sign: type, first: Value, second: Value) -> Term:
    if is_plain((first, second)):
        return as_python_does(ORDERS[sign], first, second)
    if isinstance(first, StandIn) or isinstance(second, StandIn):
        return ORDERS[sign](first, second)
    if all(is_number(each) or isinstance(each, float) for each in (first, second)):
        # Python compares a float with an exact number exactly.
        if any(isinstance(each, float) and not math.isfinite(each) for each in (first, second)):
            return ORDERS[sign](*(x if isinstance(x, float) else 0 for x in (first, second)))
        exact = (Fraction(each) if isinstance(each, float) else each for each in (first, second))
        return arithmetic.compare(ORDERS[sign], *exact)
    if {type_of(first), type_of(second)} <= {set, frozenset}:
        small, large = (first, second) if sign in (ast.Lt, ast.LtE) else (second, first)
        is_within = context.merger.is_within
        may_be_equal = sign in (ast.LtE, ast.GtE)
        return all_of(is_within(small, large), may_be_equal or negate(is_within(large, small)))
    are_listed = isinstance(first, tuple | list) and isinstance(second, tuple | list)
    if are_listed and sequence_type(first) is sequence_type(second):
        if not (first and second):
            return ORDERS[sign](len(first), len(second))
        return context.branch(
            context.merger.equal(first[0], second[0]),
            partial(_in_order, context, sign, first[1:], second[1:]),
            partial(comparison, context, sign, first[0], second[0]),
        )
    are_built_in = all(is_plain(x) or is_number(x) or is_sequence(x) for x in (first, second))
    if are_built_in and (first is None or second is None):
        raise raised("TypeError: None has no order")
    problem = unsupported("ordering these values", "compare numbers, or tuples of numbers")
    return on_known_values(context, ORDERS[sign], first, second, otherwise=problem)
