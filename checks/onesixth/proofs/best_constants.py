"""The best right-hand side of Lemma 6.12 that can be proved for a variant.

A drift of at least gain − corruption_cost·α makes Ψ grow while the share of flipped bits is under
gain/corruption_cost. As ε goes to 0, that is the resilience that the proof of Theorem 6.6 gives.
So the best bound is the line under all points (α, drift) that crosses zero furthest to the right.
Each line is put to the proof, and each counter-model adds the worst points that lie around it.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

import z3
from attrs import evolve, frozen

from onesixth.proofs.evaluated import CodeUnprovedError
from onesixth.proofs.induction import any_round
from onesixth.proofs.queries import EFFORT
from onesixth.proofs.round_lemmas import statement, statement_in
from onesixth.smt.any_round import AnyRound
from onesixth.symbolic.terms import Term, any_of, lift
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

_CLAIM, _MOST_STEPS = "lemma-6.12", 30
_NUDGE, _STEEP = Fraction(1, 10**9), Fraction(10**4)


class NoBestBoundError(Exception):
    """Its text says why, for the user."""


@frozen
class _Point:
    epsilon: Fraction
    corruption: Fraction
    drift: Fraction


_FAR_ABOVE = (_Point(*map(Fraction, (0, 0, 100))), _Point(*map(Fraction, (0, 1, 0))))
"""They give a first line to try."""


class _Neighbourhood:
    """The rounds that differ from a counter-model only in ε and in the word's distances."""

    def __init__(self, general: AnyRound, error: CodeUnprovedError) -> None:
        fixed = z3.Model()
        for symbol in error.model.decls():
            if symbol.range() != z3.RealSort():
                fixed.update_value(symbol, error.model[symbol])
        self._epsilon, self._corruption = general.epsilon, general.corruption
        self._drift = z3.Real("either_drift")
        either = any_of(*(self._drift == general.facts.drift[role] for role in Role))
        self._formula = fixed.eval(z3.And(*error.query.hypothesis, either))

    def _infimum(self, corruption_cost: Fraction, epsilon_cost: Fraction) -> Fraction:
        optimiser = z3.Optimize()
        optimiser.set(rlimit=EFFORT, ctrl_c=False)
        optimiser.add(self._formula)
        costs = corruption_cost * self._corruption + epsilon_cost * self._epsilon
        objective = optimiser.minimize(self._drift + costs)
        if optimiser.check() != z3.sat:
            raise NoBestBoundError("Z3 gave no answer")
        infinite, value, _ = (Fraction(each.as_string()) for each in objective.lower_values())
        if infinite:
            raise NoBestBoundError("the drift has no lower bound")
        return value

    def below(self, bound: Constants, epsilon_cost: Fraction) -> _Point | None:
        """The point furthest under a line. It may be a limit, which the slopes of the infimum give."""
        cost = bound.corruption_cost
        if (least := self._infimum(cost, epsilon_cost)) >= bound.gain:
            return None
        nudged = self._infimum(cost + _NUDGE, epsilon_cost)
        corruption = (nudged - least) / _NUDGE
        epsilon = (self._infimum(cost + _NUDGE, epsilon_cost + _NUDGE**2) - nudged) / _NUDGE**2
        return _Point(epsilon, corruption, least - cost * corruption - epsilon_cost * epsilon)


def _best_line(constants: Constants, points: Iterable[_Point]) -> Constants:
    points = list(points)
    limits = [each for each in (*points, *_FAR_ABOVE) if each.epsilon == 0]
    rising, falling = [p for p in limits if p.drift > 0], [p for p in limits if p.drift <= 0]
    crossings = (
        left.corruption
        + left.drift * (right.corruption - left.corruption) / (left.drift - right.drift)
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


def _is_curved(term: Term, seen: set[int]) -> bool:
    if term.get_id() in seen:
        return False
    seen.add(term.get_id())
    if z3.is_app_of(term, z3.Z3_OP_ITE):
        return any(_is_curved(each, seen) for each in term.children()[1:])
    if z3.is_app_of(term, z3.Z3_OP_UNINTERPRETED):
        return False
    unknown = [each for each in term.children() if not z3.is_rational_value(z3.simplify(each))]
    divides = z3.is_div(term) and any(term.arg(1).eq(each) for each in unknown)
    here = divides or (z3.is_mul(term) and len(unknown) > 1)
    return here or any(_is_curved(each, seen) for each in unknown)


def _prove(constants: Constants, reading: Reading, bound: Constants) -> None:
    if bound == constants:
        statement(_CLAIM, constants, reading)
    else:
        for sender in Role:
            statement_in(_CLAIM, bound, any_round(constants, reading, sender))


def best_constants(constants: Constants, reading: Reading) -> Constants:
    """The variant with the best bound, which has been proved. Raises `NoBestBoundError`."""
    points: list[_Point] = []
    nearby: list[_Neighbourhood] = []
    for _ in range(_MOST_STEPS):
        bound = _best_line(constants, points)
        costs = (_STEEP, bound.epsilon_cost)
        found = (each.below(bound, cost) for each, cost in product(reversed(nearby), costs))
        if point := next(filter(None, found), None):
            points.append(point)
            continue
        try:
            _prove(constants, reading, bound)
        except CodeUnprovedError as error:
            if not (error.model and isinstance(error.transition, AnyRound)) or error.cause:
                raise NoBestBoundError("no bound could be proved") from None
            if any(_is_curved(lift(side.chance), set()) for side in error.transition.sides):
                raise NoBestBoundError("it is sought only for linear probabilities") from None
            nearby.append(_Neighbourhood(error.transition, error))
        else:
            return bound
    raise NoBestBoundError("the search for one did not settle")
