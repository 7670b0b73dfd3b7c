"""Products of unknowns in a large formula, by incremental linearisation.

Z3 is far faster on a round in linear arithmetic. So each product becomes an unknown function of its
factors. Whenever a model gets one wrong, Z3 is told what (x − a)(y − b) ≥ 0 says of it, for a and b
on a grid around that model, and asked again.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import ceil, floor
from typing import Any, TypeAlias

import z3

Term: TypeAlias = Any
"""A Z3 expression."""

_GRIDS = (6, 24, 120, 1200, 120_000)
_PLAIN_DENOMINATOR, _MOST_STEPS, _MOST_WORK = 1000, 150, 150_000_000


def plane_facts(x: Term, y: Term, x_times_y: Term, a: Term, b: Term) -> tuple[Term, Term]:
    """True of real numbers."""
    plane = b * x + a * y - a * b
    alike = z3.Or(z3.And(x >= a, y >= b), z3.And(x <= a, y <= b))
    unlike = z3.Or(z3.And(x >= a, y <= b), z3.And(x <= a, y >= b))
    return z3.Implies(alike, x_times_y >= plane), z3.Implies(unlike, x_times_y <= plane)


def _is_number(term: Term) -> bool:
    return bool(z3.is_rational_value(term) or z3.is_int_value(term))


def _curved_terms(formula: Term) -> Iterator[Term]:
    """Products of reals that are unknown, and quotients by one. Inner ones come first."""
    seen, waiting = set(), [(formula, False)]
    while waiting:
        term, is_opened = waiting.pop()
        if is_opened:
            unknown = [not _is_number(each) for each in term.children()]
            if unknown[1] if z3.is_div(term) else sum(unknown) > 1:
                yield term
        elif term.get_id() not in seen:
            seen.add(term.get_id())
            waiting += [(term, True)] * (z3.is_real(term) and (z3.is_mul(term) or z3.is_div(term)))
            waiting += [(each, False) for each in term.children()]


class _Abstraction:
    """`formula` has a model if the one that it is made from has."""

    def __init__(self, formula: Term) -> None:
        real = z3.RealSort(formula.ctx)
        self._times, self._over = (z3.FreshFunction(real, real, real) for _ in range(2))
        self.products: list[Term] = []
        formula, facts = z3.simplify(formula), []
        replaced: list[tuple[Term, Term]] = []
        for term in _curved_terms(formula):
            first, *others = (z3.substitute(each, *replaced) for each in term.children())
            if z3.is_div(term):
                result = self._over(first, others[0])
                facts.append(z3.Or(others[0] == 0, self._product([result, others[0]]) == first))
            else:
                result = self._product([first, *others])
            replaced.append((term, result))
        self.formula = z3.And(z3.substitute(formula, *replaced), *facts)

    def _product(self, factors: list[Term]) -> Term:
        result, *others = (each for each in factors if not _is_number(each))
        for factor in others:
            self.products.append(result := self._times(result, factor))
        return z3.Product(*filter(_is_number, factors), result)


def _around(value: Fraction, grid: int, is_exact: bool) -> list[Fraction]:
    ends = {Fraction(floor(value * grid), grid), Fraction(ceil(value * grid), grid)}
    return [value] if is_exact and value.denominator <= _PLAIN_DENOMINATOR else sorted(ends)


def _corrections(model: z3.ModelRef, term: Term) -> list[Term]:
    """Facts about a product that the model breaks, from the coarsest grid that has any."""
    x, y = term.children()
    a, b, claimed = (Fraction(model.eval(each, True).as_string()) for each in (x, y, term))
    for grid in _GRIDS if claimed != a * b else ():
        corners = product(*(_around(each, grid, grid > _GRIDS[1]) for each in (a, b)))
        points = ([z3.RealVal(str(each), term.ctx) for each in corner] for corner in corners)
        facts = [fact for point in points for fact in plane_facts(x, y, term, *point)]
        if not all(z3.is_true(model.eval(fact, True)) for fact in facts):
            return facts
    return []


class PlaneSolver:
    """Gives a formula to an empty `solver`. After `sat`, its model satisfies the formula itself."""

    def __init__(self, solver: z3.Solver, formula: Term) -> None:
        self._solver, self._formula, self._abstraction = solver, formula, _Abstraction(formula)
        solver.add(self._abstraction.formula)

    def _work(self) -> int:
        """Z3's count of its steps so far."""
        return int(dict(iter(self._solver.statistics())).get("rlimit count", 0))

    def check(self, *linear_conditions: Term) -> z3.CheckSatResult:
        end = self._work() + _MOST_WORK
        for _ in range(_MOST_STEPS):
            if (answer := self._solver.check(*linear_conditions)) != z3.sat:
                return answer
            model = self._solver.model()
            if z3.is_true(model.eval(self._formula, True)):
                return answer
            facts = [f for term in self._abstraction.products for f in _corrections(model, term)]
            if not facts or self._work() > end:
                break
            self._solver.add(*facts)
        return z3.unknown
