"""Python's arithmetic on `bool`, `int` and `Fraction`, which are Z3's Bool, Int and Real."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

import z3

from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.terms import (
    Term,
    all_of,
    choose,
    equals,
    iff,
    is_same_term,
    lift,
    negate,
    sort_of,
)

NAME = z3.DeclareSort("Name")
"""Integers that are mostly compared for equality, which is far cheaper outside arithmetic. The
solver does not know that the two conversions undo each other, so it may prove less, never more."""
_NAME_OF = z3.Function("name_of", z3.IntSort(), NAME)
_NUMBER_OF = z3.Function("number_of", NAME, z3.IntSort())

_MOST_LEAVES, MOST_EXPONENT, _MOST_FORKS = 16, 16, 4096
_FORKS: dict[int, tuple[Term, Any]] = {}
_INT = sort_of(lift(0))


def is_unknown(value: Any) -> bool:
    return isinstance(value, z3.ExprRef)


def is_name(value: Any) -> bool:
    return type(value) is z3.ExprRef


def as_name(value: Term) -> Term:
    return value if is_name(value) else _NAME_OF(lift(as_number(value)))


def is_number(value: Any) -> bool:
    return isinstance(value, int | Fraction | z3.ExprRef)


def is_integer(value: Any) -> bool:
    if isinstance(value, z3.ArithRef):
        return sort_of(value) == _INT
    return isinstance(value, int | z3.ExprRef)


def as_number(value: Term) -> Term:
    """A truth value counts as 0 or 1."""
    if isinstance(value, z3.BoolRef):
        return choose(value, 1, 0)
    if is_name(value):
        return _NUMBER_OF(value)
    return int(value) if isinstance(value, int) else value


def as_fraction(value: Term) -> Term:
    value = as_number(value)
    if not is_unknown(value):
        return Fraction(value)
    return z3.ToReal(value) if is_integer(value) else value


def _in_one_type(first: Term, second: Term) -> tuple[Term, Term]:
    if is_integer(first) and is_integer(second):
        return as_number(first), as_number(second)
    return as_fraction(first), as_fraction(second)


def add(first: Term, second: Term) -> Term:
    first, second = _in_one_type(first, second)
    if is_same_term(first, 0) or is_same_term(second, 0):
        return second if is_same_term(first, 0) else first
    return first + second


def subtract(first: Term, second: Term) -> Term:
    first, second = _in_one_type(first, second)
    if is_same_term(first, second):
        return 0 if is_integer(first) else Fraction(0)
    return first if is_same_term(second, 0) else first - second


def _known(term: Term) -> Term:
    if isinstance(term, z3.IntNumRef):
        return term.as_long()
    return term.as_fraction() if isinstance(term, z3.RatNumRef) else term


class _Fork(NamedTuple):
    """A term that chooses between constants. Each side is a constant or another of these."""

    condition: Term
    then: Any
    otherwise: Any
    leaves: int


def _as_fork(term: Term) -> Any:
    """A constant, a `_Fork` with few leaves, or `None`."""
    if not is_unknown(term := _known(term)):
        return term
    if (key := term.ast.value) not in _FORKS:
        if len(_FORKS) > _MOST_FORKS:
            _FORKS.clear()
        # The term is kept, because Z3 gives the address of a freed term to another.
        _FORKS[key] = term, _worked_out_fork(term, _MOST_LEAVES)
    return _FORKS[key][1]


def _worked_out_fork(term: Term, depth: int) -> Any:
    if not is_unknown(term := _known(term)):
        return term
    if term.ast.value in _FORKS:
        return _FORKS[term.ast.value][1]
    if (kind := term.decl().kind()) == z3.Z3_OP_TO_REAL:
        return _worked_out_fork(term.arg(0), depth)
    if kind != z3.Z3_OP_ITE or not depth:
        return None
    if (then := _worked_out_fork(term.arg(1), depth - 1)) is None:
        return None
    if (otherwise := _worked_out_fork(term.arg(2), depth - 1)) is None:
        return None
    leaves = getattr(then, "leaves", 1) + getattr(otherwise, "leaves", 1)
    return _Fork(term.arg(0), then, otherwise, leaves) if leaves <= _MOST_LEAVES else None


def _for_each_leaf(fork: Any, function: Callable[[Term], Term]) -> Term:
    if not isinstance(fork, _Fork):
        return function(fork)
    then, otherwise = _for_each_leaf(fork.then, function), _for_each_leaf(fork.otherwise, function)
    return choose(fork.condition, then, otherwise)


def multiply(first: Term, second: Term) -> Term:
    """A factor that chooses between constants is taken apart, which keeps the product linear."""
    first, second = _in_one_type(first, second)
    for factor, other in ((first, second), (second, first)):
        if not is_unknown(factor):
            return factor if factor == 0 else other if factor == 1 else factor * other
    for factor, other in ((first, second), (second, first)):
        if (fork := _as_fork(factor)) is not None:
            return _for_each_leaf(fork, partial(multiply, second=other))
    return first * second


def divide(first: Term, second: Term) -> Term:
    """The exact quotient. The caller has ruled out a zero divisor."""
    first, second = as_fraction(first), as_fraction(second)
    return lift(first) / second if is_unknown(second) else multiply(first, 1 / second)


def floor(value: Term) -> Term:
    if is_integer(value):
        return as_number(value)
    return z3.ToInt(value) if is_unknown(value) else value.__floor__()


def ceiling(value: Term) -> Term:
    return -floor(-as_number(value))


def nearest_integer(value: Term) -> Term:
    """Python's `round`: of two that are as near, the even one."""
    if is_integer(value):
        return as_number(value)
    above = floor(raised := add(value, Fraction(1, 2)))
    return choose(all_of(compare(operator.eq, above, raised), above % 2 == 1), above - 1, above)


def floor_divide(first: Term, second: Term) -> Term:
    if not (is_integer(first) and is_integer(second)):
        return floor(divide(first, second))
    first, second = as_number(first), as_number(second)
    if not is_unknown(second) and (exact := exact_quotient(first, second)) is not None:
        return exact
    # Z3 rounds so that the remainder is not negative, which is Python's way for a positive divisor.
    return choose(second > 0, lift(first) / second, lift(-first) / -second)


def exact_quotient(term: Term, divisor: int) -> Term | None:
    if not is_unknown(term):
        return term // divisor
    if z3.is_mul(term) and term.num_args() == 2 and z3.is_int_value(term.arg(0)):
        quotient, remainder = divmod(term.arg(0).as_long(), divisor)
        return None if remainder else multiply(quotient, term.arg(1))
    return None


class Parities:
    """Whether integers are odd, worked out from how they were built. The solver then needs to
    divide only the variables, which makes a proof about turns several times quicker."""

    def __init__(self) -> None:
        self._found: dict[int, tuple[Term, Term]] = {}

    def is_odd(self, term: Term) -> Term:
        if not is_unknown(term := _known(term)):
            return bool(term % 2)
        if (identity := term.get_id()) not in self._found:
            # The term is kept, because Z3 gives the id of a freed term to another.
            self._found[identity] = term, self._worked_out(term)
        return self._found[identity][1]

    def note(self, term: Term, odd: Term) -> None:
        self._found.setdefault(term.get_id(), (term, odd))

    def _worked_out(self, term: Term) -> Term:
        kind, parts = term.decl().kind(), term.children()
        if kind == z3.Z3_OP_ITE:
            return choose(parts[0], self.is_odd(parts[1]), self.is_odd(parts[2]))
        if kind in (z3.Z3_OP_ADD, z3.Z3_OP_SUB, z3.Z3_OP_UMINUS):
            return reduce(lambda a, b: iff(a, negate(b)), map(self.is_odd, parts))
        if kind == z3.Z3_OP_MUL:
            return reduce(lambda a, b: choose(a, b, False), map(self.is_odd, parts))
        return term % 2 == 1

    def remainder(self, first: Term, second: Term) -> Term:
        """Python's `%`."""
        if is_integer(first) and is_integer(second) and is_same_term(second, 2):
            return choose(self.is_odd(as_number(first)), 1, 0)
        return subtract(first, multiply(floor_divide(first, second), second))


def power(base: Term, exponent: Term) -> Term:
    if not (isinstance(exponent, int) and 0 <= exponent <= MOST_EXPONENT):
        hint = f"use a whole exponent up to {MOST_EXPONENT}, or a base that is a positive constant"
        raise unsupported("this power", hint)
    return reduce(multiply, [base] * exponent, 1 if is_integer(base) else Fraction(1))


def compare(relation: Callable[[Any, Any], Any], first: Term, second: Term) -> Term:
    named = is_name(first) or is_name(second)
    if relation is operator.eq and named and is_integer(first) and is_integer(second):
        return equals(as_name(first), as_name(second))
    first, second = _in_one_type(first, second)
    if is_same_term(first, second):
        return relation(0, 0)
    if not (is_unknown(first) or is_unknown(second)):
        return relation(first, second)
    if not is_unknown(second) and (fork := _as_fork(first)) is not None:
        return _for_each_leaf(fork, lambda leaf: relation(leaf, second))
    if not is_unknown(first) and (fork := _as_fork(second)) is not None:
        return _for_each_leaf(fork, lambda leaf: relation(first, leaf))
    return relation(lift(first), lift(second))


def known_difference(first: Term, second: Term) -> int | None:
    """`first` − `second`, if that is the same integer whatever the unknowns are."""
    difference = _known(z3.simplify(lift(first - second), som=True))
    return None if is_unknown(difference) else int(difference)
