"""Python's operators, on any values."""

import ast
import operator
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from functools import partial
from typing import Any

import z3

from onesixth.symbolic import arithmetic
from onesixth.symbolic.arithmetic import is_integer, is_number, is_unknown
from onesixth.symbolic.context import Context
from onesixth.symbolic.failures import as_python_does, inexact, raised, unsupported
from onesixth.symbolic.merging import truth
from onesixth.symbolic.sequences import contains, is_sequence, joined
from onesixth.symbolic.terms import Term, all_of, any_of, iff, negate
from onesixth.symbolic.values import StandIn, Value, is_plain

_BINARY: dict[type, Callable[[Any, Any], Any]] = {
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
_ORDERS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_LOGIC: dict[type, Callable[[Term, Term], Term]] = {
    ast.BitAnd: all_of,
    ast.BitOr: any_of,
    ast.BitXor: lambda first, second: iff(first, negate(second)),
}


def binary(context: Context, sign: type, first: Value, second: Value) -> Value:
    if sign is ast.Add and is_sequence(first) and is_sequence(second):
        return joined(context, first, second)
    return context.each(partial(_binary, context, sign), first, second)


def _binary(context: Context, sign: type, first: Value, second: Value) -> Value:
    if isinstance(first, StandIn) or isinstance(second, StandIn):
        return _BINARY[sign](first, second)
    if all(is_plain(each) or isinstance(each, type) for each in (first, second)):
        return as_python_does(_BINARY[sign], first, second)
    if sign is ast.Add and is_sequence(first) and is_sequence(second):
        return joined(context, first, second)
    if isinstance(first, float) or isinstance(second, float):
        raise inexact()
    if first is None or second is None:
        raise raised("TypeError: None is an operand")
    if sign in _LOGIC and all(isinstance(each, bool | z3.BoolRef) for each in (first, second)):
        return _LOGIC[sign](first, second)
    if not (is_number(first) and is_number(second)):
        raise unsupported("this operator on these values", "use it on numbers")
    if sign in (ast.Div, ast.FloorDiv, ast.Mod):
        context.require(truth(second), raised("ZeroDivisionError"))
    if sign is ast.Div and is_integer(first) and is_integer(second):
        raise unsupported("dividing two integers, which gives a float,", "write Fraction(a, b)")
    operations: dict[type, Callable[[Term, Term], Term]] = {
        ast.Add: arithmetic.add,
        ast.Sub: arithmetic.subtract,
        ast.Mult: arithmetic.multiply,
        ast.Div: arithmetic.divide,
        ast.FloorDiv: arithmetic.floor_divide,
        ast.Mod: context.parities.remainder,
        ast.Pow: arithmetic.power,
    }
    if sign not in operations:
        raise unsupported("an operator on the bits of a number", "use //, % and *")
    return operations[sign](first, second)


def unary(context: Context, sign: type, value: Value) -> Value:
    if sign is ast.Not:
        return negate(truth(value))
    if isinstance(value, float) and sign is ast.USub:
        return -value
    if sign is ast.Invert:
        raise unsupported("the operator ~", "use `not`, or -1 - x")
    return binary(context, ast.Sub if sign is ast.USub else ast.Add, 0, value)


def comparison(context: Context, sign: type, first: Value, second: Value) -> Term:
    opposites = {ast.NotEq: ast.Eq, ast.IsNot: ast.Is, ast.NotIn: ast.In}
    if sign in opposites:
        return negate(comparison(context, opposites[sign], first, second))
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
    if any(each is None or isinstance(each, bool | Enum | type) for each in (first, second)):
        return first is second
    raise unsupported("`is` between these values", "use ==")


def _in_order(context: Context, sign: type, first: Value, second: Value) -> Term:
    if is_plain((first, second)) and not is_unknown(first):
        return as_python_does(_ORDERS[sign], first, second)
    if isinstance(first, StandIn) or isinstance(second, StandIn):
        return _ORDERS[sign](first, second)
    # Python compares a float with an exact number exactly.
    first, second = (
        as_python_does(Fraction, x) if isinstance(x, float) else x for x in (first, second)
    )
    if is_number(first) and is_number(second):
        return arithmetic.compare(_ORDERS[sign], first, second)
    if isinstance(first, tuple) and isinstance(second, tuple):
        if not (first and second):
            return _ORDERS[sign](len(first), len(second))
        return context.branch(
            context.merger.equal(first[0], second[0]),
            partial(_in_order, context, sign, first[1:], second[1:]),
            partial(comparison, context, sign, first[0], second[0]),
        )
    if first is None or second is None:
        raise raised("TypeError: None has no order")
    raise unsupported("ordering these values", "compare numbers, or tuples of numbers")
