"""Logic that works alike on Python values and on Z3 terms. The known parts fold away."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import z3

Term: TypeAlias = Any
"""A Python truth value or exact number, or a Z3 expression."""


_TRUTH_VALUES = {value: z3.BoolVal(value) for value in (False, True)}


@lru_cache(maxsize=1024, typed=True)
def _numeral(number: int | Fraction) -> Term:
    return z3.IntVal(int(number)) if isinstance(number, int) else z3.RealVal(str(number))


def lift(value: Term) -> Term:
    """A Z3 term for any value."""
    if isinstance(value, z3.ExprRef):
        return value
    if isinstance(value, bool):
        return _TRUTH_VALUES[value]
    return _numeral(value) if isinstance(value, int | Fraction) else value


def sort_of(term: Term) -> int:
    """A number for a term's sort. Z3's own Python interface takes ten times as long to say."""
    if (known := term.__dict__.get("_sort_number")) is None:
        known = term._sort_number = z3.Z3_get_sort(term.ctx.ctx, term.ast).value
    return int(known)


def negate(condition: Term) -> Term:
    if isinstance(condition, bool):
        return not condition
    return z3.BoolRef(z3.Z3_mk_not(condition.ctx_ref(), condition.ast), condition.ctx)


def _connected(connective: Any, operands: Sequence[Term]) -> Term:
    # z3.And and z3.Or spend ten times as long on checking their operands as on making the term.
    context, array = operands[0].ctx, (z3.Ast * len(operands))(*(each.ast for each in operands))
    return z3.BoolRef(connective(context.ref(), len(operands), array), context)


def all_of(*conditions: Term) -> Term:
    if any(condition is False for condition in conditions):
        return False
    open_ones = [condition for condition in conditions if condition is not True]
    return _connected(z3.Z3_mk_and, open_ones) if open_ones[1:] else next(iter(open_ones), True)


def any_of(*conditions: Term) -> Term:
    if any(condition is True for condition in conditions):
        return True
    open_ones = [condition for condition in conditions if condition is not False]
    return _connected(z3.Z3_mk_or, open_ones) if open_ones[1:] else next(iter(open_ones), False)


def implies(condition: Term, *consequences: Term) -> Term:
    return any_of(negate(condition), all_of(*consequences))


def iff(first: Term, second: Term) -> Term:
    if isinstance(first, bool):
        return second if first else negate(second)
    return iff(second, first) if isinstance(second, bool) else equals(first, second)


def is_same_term(first: Term, second: Term) -> bool:
    """Whether the two are written alike, which is enough for them to be equal."""
    if isinstance(first, z3.ExprRef):
        return isinstance(second, z3.ExprRef) and first.ast.value == second.ast.value
    return not isinstance(second, z3.ExprRef) and bool(first == second)


def equals(first: Term, second: Term) -> Term:
    """Of two numbers, or of two terms of one sort."""
    if is_same_term(first, second):
        return True
    if isinstance(first, z3.ExprRef) or isinstance(second, z3.ExprRef):
        return lift(first) == lift(second)
    return False


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    if isinstance(condition, bool):
        return then if condition else otherwise
    if is_same_term(then, otherwise):
        return then
    if isinstance(then, bool):
        return any_of(condition, otherwise) if then else all_of(negate(condition), otherwise)
    if isinstance(otherwise, bool):
        return implies(condition, then) if otherwise else all_of(condition, then)
    then, otherwise = lift(then), lift(otherwise)
    if sort_of(then) != sort_of(otherwise):
        return z3.If(condition, then, otherwise)
    wrap = z3.ArithRef if isinstance(then, z3.ArithRef) else type(then)
    return wrap(z3.Z3_mk_ite(then.ctx.ctx, condition.ast, then.ast, otherwise.ast), then.ctx)


def smaller(first: Term, second: Term) -> Term:
    return choose(first <= second, first, second)


def larger(first: Term, second: Term) -> Term:
    return choose(first >= second, first, second)


def value_in(model: z3.ModelRef, term: Term) -> Term:
    """A term's value in a model, as a `bool` or a `Fraction`. An irrational one is rounded."""
    value = model.eval(lift(term), model_completion=True)
    if z3.is_bool(value):
        return z3.is_true(value)
    return Fraction((value.approx(12) if z3.is_algebraic_value(value) else value).as_string())
