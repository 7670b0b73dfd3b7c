"""Linear programmes with few unknowns and many constraints, solved exactly by Z3."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import z3
from attrs import frozen

from onesixth.core.solver import new_solver
from onesixth.errors import NoAnswerError

Form: TypeAlias = Mapping[Hashable, Fraction]
"""A coefficient for each unknown."""
Point: TypeAlias = dict[Hashable, Fraction]

_EFFORT = 2_000_000_000


@frozen(eq=False)
class AtLeast:
    form: Form
    bound: Fraction

    def slack(self, point: Form) -> Fraction:
        return _value(self.form, point) - self.bound


def minimise(objective: Form, constraints: list[AtLeast]) -> Point | None:
    """A best point with no negative coordinate. `None` if there is none.

    A point is best just if the dual programme has a point of the same value, so one query for the
    two of them needs no optimiser.
    """
    primal, prices = _Primal(objective, constraints), [f"y{n}" for n in range(len(constraints))]
    columns: dict[Hashable, list[tuple[Fraction, str]]] = defaultdict(list)
    for price, constraint in zip(prices, constraints, strict=True):
        for name, coefficient in constraint.form.items():
            columns[name].append((coefficient, price))
    dual = [
        f"(<= {_sum(columns[name])} {_number(objective.get(name, Fraction(0)))})"
        for name in primal.symbols
    ]
    dual_value = _sum((each.bound, price) for each, price in zip(constraints, prices, strict=True))
    primal.add(prices, [*dual, f"(<= {primal.value} {dual_value})"])
    return primal.point()


def nearly_minimise(
    objective: Form, constraints: list[AtLeast], least: Fraction, precision: Fraction
) -> Point | None:
    """By bisection from `least` up, which is far quicker where the coefficients are long."""
    primal = _Primal(objective, constraints)
    point = primal.point()
    while point and (gap := _value(objective, point) - least) > precision:
        middle = least + precision * max(1, gap // (2 * precision))
        lower = primal.point(at_most=middle)
        point, least = (lower, least) if lower else (point, middle)
    return point


class _Primal:
    """Its facts are given as text, which Z3 reads far faster than it builds terms for Python."""

    def __init__(self, objective: Form, constraints: list[AtLeast]) -> None:
        forms = (objective, *(each.form for each in constraints))
        names = dict.fromkeys(name for form in forms for name in form)
        self.symbols = {name: f"x{at}" for at, name in enumerate(names)}
        self.value, self._context = "value", z3.Context()
        self._solver = new_solver(self._context, rlimit=_EFFORT)
        self._solver.from_string(f"(declare-const {self.value} Real)")
        facts = [f"(>= {self._text(each.form)} {_number(each.bound)})" for each in constraints]
        self.add(self.symbols.values(), [*facts, f"(= {self.value} {self._text(objective)})"])

    def _text(self, form: Form) -> str:
        return _sum((coefficient, self.symbols[name]) for name, coefficient in form.items())

    def add(self, not_negative: Iterable[str], facts: Iterable[str]) -> None:
        declared = (f"(declare-const {x} Real)(assert (>= {x} 0))" for x in not_negative)
        self._solver.from_string("".join([*declared, *(f"(assert {fact})" for fact in facts)]))

    def point(self, at_most: Fraction | None = None) -> Point | None:
        real = partial(z3.Real, ctx=self._context)
        limits = [] if at_most is None else [z3.RealVal(str(at_most), self._context)]
        answer = self._solver.check(*(real(self.value) <= limit for limit in limits))
        if answer == z3.unknown:
            raise NoAnswerError("Z3 did not solve the linear programme")
        if answer == z3.unsat:
            return None
        model = self._solver.model()
        return {n: Fraction(model.eval(real(x), True).as_string()) for n, x in self.symbols.items()}


def _value(form: Form, point: Form) -> Fraction:
    return sum((each * point.get(name, 0) for name, each in form.items()), Fraction(0))


def _number(value: Fraction) -> str:
    size = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size


def _sum(terms: Iterable[tuple[Fraction, str]]) -> str:
    return f"(+ 0.0 0.0 {' '.join(f'(* {_number(c)} {x})' for c, x in terms if c)})"
