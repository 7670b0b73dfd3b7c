"""The best right-hand side of Lemma 6.12 that can be proved for a variant.

A drift of at least gain − corruption_cost·α makes Ψ grow while the share of flipped bits is under
gain/corruption_cost. As ε goes to 0, that is the resilience that the proof of Theorem 6.6 gives.
So the best bound is the line under all points (α, drift) that crosses zero furthest to the right.
Each line is put to the proof, and each counter-model adds the worst points that lie around it.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product
from math import ceil

import z3
from attrs import astuple, evolve, frozen

from onesixth.core.evaluated import CodeFailure
from onesixth.core.model.any_round import AnyRound
from onesixth.core.products import PlaneSolver
from onesixth.core.solver import Query, UnprovedError, new_solver
from onesixth.core.statements.round_lemmas import round_lemma
from onesixth.core.symbolic.terms import Term, any_of, lift, value_in
from onesixth.core.verdict import rule_on
from onesixth.proofs.round_lemmas import lemma
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

_CLAIM, _MOST_STEPS, _EFFORT = "lemma-6.12", 60, 2_000_000
_STEEP = Fraction(10**4)
"""A cost of ε at which the worst point has ε = 0."""
_TILT, _PRECISION, _FINEST, _LOWEST = Fraction(1, 10**4), Fraction(1, 10**21), 10**6, Fraction(-100)
"""A slightly tilted line meets one corner first, and not a whole edge."""


class NoBestBoundError(Exception):
    """Its text says why, for the user."""


@frozen
class _Point:
    epsilon: Fraction
    corruption: Fraction
    drift: Fraction


_FAR_ABOVE = (_Point(*map(Fraction, (0, 0, 10))), _Point(*map(Fraction, (0, 1, 0))))
"""They give a first line to try."""


def _is_curved(term: Term, seen: set[int]) -> bool:
    if term.get_id() in seen:
        return False
    seen.add(term.get_id())
    unknown = [each for each in term.children() if not z3.is_rational_value(each)]
    is_product = z3.is_mul(term) and len(unknown) > 1
    is_other = z3.is_div(term) or z3.is_app_of(term, z3.Z3_OP_POWER)
    return is_product or is_other or any(_is_curved(each, seen) for each in unknown)


def _zero_or_far(distance: z3.FuncDeclRef) -> Term:
    """The distances of an uncorrupted word, in the same order, but large enough for every ε."""
    value = distance(*(z3.Var(at, distance.domain(at)) for at in range(distance.arity())))
    return z3.If(value == 0, value, (value + 2) / 3)


class _Neighbourhood:
    """The rounds that differ from a counter-model only in ε and in the word's distances."""

    def __init__(self, any_round: AnyRound, query: Query, model: z3.ModelRef) -> None:
        free = (any_round.epsilon.decl(), any_round.corruption.decl(), any_round.received.table)
        fixed, far = z3.Model(), []
        for symbol in model.decls():
            if not any(map(symbol.eq, free)):
                fixed.update_value(symbol, model[symbol])
                far += [(symbol, _zero_or_far(symbol))] if symbol.range() == z3.RealSort() else []
        drift, context = z3.Real("either_drift"), z3.Context()
        either = any_of(*(drift == any_round.facts.drift[role] for role in Role))
        whole = z3.substitute_funs(z3.And(*query.hypothesis, either), *far)
        if any(_is_curved(fixed.eval(lift(side.chance)), set()) for side in any_round.sides):
            raise NoBestBoundError("it is sought only where the probabilities are linear")
        self._solver = new_solver(context, rlimit=_EFFORT)
        self._planes = PlaneSolver(self._solver, fixed.eval(whole).translate(context))
        self._unknowns = [
            x.translate(context) for x in (any_round.epsilon, any_round.corruption, drift)
        ]

    def _point_where(self, condition: Term) -> _Point | None:
        if (answer := self._planes.check(condition)) == z3.unknown:
            raise NoBestBoundError("Z3 gave no answer")
        if answer == z3.unsat:
            return None
        return _Point(*(value_in(self._solver.model(), each) for each in self._unknowns))

    def below(self, bound: Constants, epsilon_cost: Fraction) -> _Point | None:
        """A corner that lies furthest under a line. It may be a limit, so it is rounded to."""

        def height(point: _Point, tilt: Fraction = _TILT) -> Term:
            costs = (bound.corruption_cost + tilt) * point.corruption
            return point.drift + costs + (epsilon_cost + tilt**2) * point.epsilon

        unknown = _Point(*self._unknowns)
        if not (point := self._point_where(height(unknown, Fraction(0)) < bound.gain)):
            return None
        floor = _LOWEST
        while height(point) - floor > _PRECISION:
            # A short fraction in the middle third, so that the numbers stay small.
            gap = height(point) - floor
            middle = (floor + gap / 2).limit_denominator(ceil(6 / gap))
            lower = self._point_where(height(unknown) <= middle)
            point, floor = (lower, floor) if lower else (point, middle)
        corner = _Point(*(each.limit_denominator(_FINEST) for each in astuple(point)))
        return corner if height(corner, Fraction(0)) < bound.gain else None


def _best_line(constants: Constants, points: Iterable[_Point]) -> Constants:
    points = list(points)
    limits = [each for each in (*points, *_FAR_ABOVE) if each.epsilon == 0]
    rising, falling = [p for p in limits if p.drift > 0], [p for p in limits if p.drift <= 0]
    crossings = (
        (left.drift * right.corruption - right.drift * left.corruption) / (left.drift - right.drift)
        for left, right in product(rising, falling)
        if left.corruption < right.corruption
    )
    zero = min(*crossings, *(each.corruption for each in falling))
    if zero <= 0:
        raise NoBestBoundError("no bound with a positive gain could be proved")
    cost = min(each.drift / (zero - each.corruption) for each in rising if each.corruption < zero)
    short = ((cost * (zero - p.corruption) - p.drift) / p.epsilon for p in points if p.epsilon)
    epsilon_cost = max([Fraction(0), *short])
    return evolve(constants, gain=cost * zero, corruption_cost=cost, epsilon_cost=epsilon_cost)


def _prove(constants: Constants, reading: Reading, bound: Constants) -> None:
    statement = round_lemma(_CLAIM, constants, reading, bound)
    if reason := rule_on(statement, lemma(_CLAIM, constants, reading, bound)).reason:
        raise NoBestBoundError(reason)


def best_constants(constants: Constants, reading: Reading) -> Constants:
    """The variant with the best bound, which has been proved. Raises `NoBestBoundError`."""
    points: list[_Point] = []
    nearby: list[_Neighbourhood] = []
    failed: set[Constants] = set()
    for _ in range(_MOST_STEPS):
        bound = _best_line(constants, points)
        costs = (_STEEP, bound.epsilon_cost)
        found = (each.below(bound, cost) for each, cost in product(reversed(nearby), costs))
        if point := next(filter(None, found), None):
            points.append(point)
            continue
        if bound in failed:
            break
        failed.add(bound)
        try:
            _prove(constants, reading, bound)
        except UnprovedError as error:
            failure = error.failure
            on = (
                failure.transition
                if isinstance(failure, CodeFailure) and not failure.cause
                else None
            )
            if not (failure.model and failure.query and isinstance(on, AnyRound)):
                raise NoBestBoundError("no bound could be proved") from None
            nearby.append(_Neighbourhood(on, failure.query, failure.model))
        else:
            return bound
    raise NoBestBoundError("the search for one did not settle")
