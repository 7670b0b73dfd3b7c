"""The best right-hand side of Lemma 6.12 that can be proved for a variant.

A drift of at least gain − corruption_cost·α makes Ψ grow while the share of flipped bits is under
gain/corruption_cost. As ε goes to 0, that is the resilience that the proof of Theorem 6.6 gives.
So the best bound is the line under all points (α, drift) that crosses zero furthest to the right.
"""

from fractions import Fraction

import z3
from attrs import evolve, frozen

from onesixth.evidence.claim import Verdict
from onesixth.proofs.induction_by_hand import EPSILON, any_round, statement_obligations
from onesixth.proofs.obligations import discharge
from onesixth.smt.by_hand.terms import lift, value_in
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

_MOST_STEPS = 40


@frozen
class _Point:
    epsilon: Fraction
    corruption: Fraction
    drift: Fraction


class _Rounds:
    """Finds the round that is worst for a linear measure. The potential treats the two parties
    alike, so Alice's messages suggest the bound, and the proof at the end covers both."""

    def __init__(self, constants: Constants, reading: Reading) -> None:
        general = any_round(constants, reading, Role.ALICE, closed=True)
        facts, self._drift = general.round.facts(), z3.Real("drift")
        self.corruption = facts.corruption
        either = z3.Or([self._drift == facts.drift[role] for role in Role])
        self._hypothesis = [*general.hypothesis, lift(facts.window_outside), either]

    def worst(self, corruption_cost: Fraction, epsilon_cost: Fraction, *limits: object) -> _Point:
        optimiser = z3.Optimize()
        optimiser.add(*self._hypothesis, *limits)
        optimiser.minimize(self._drift + corruption_cost * self.corruption + epsilon_cost * EPSILON)
        if optimiser.check() != z3.sat:
            raise LookupError
        model = optimiser.model()
        return _Point(*(value_in(model, term) for term in (EPSILON, self.corruption, self._drift)))


def best_constants(constants: Constants, reading: Reading) -> Constants | None:
    """The variant with the best bound, which has been proved; or `None` if none has a gain."""
    rounds, zero = _Rounds(constants, reading), Fraction(0)
    try:
        left = rounds.worst(zero, zero, EPSILON == 0, rounds.corruption == 0)
        right = rounds.worst(zero, zero, EPSILON == 0)
        if left.drift <= 0 or right.drift > 0:
            return None
        for _ in range(_MOST_STEPS):
            if right.corruption <= left.corruption:
                return None
            cost = (left.drift - right.drift) / (right.corruption - left.corruption)
            gain = left.drift + cost * left.corruption
            point = rounds.worst(cost, zero, EPSILON == 0)
            if point.drift >= gain - cost * point.corruption:
                break
            left, right = (point, right) if point.drift > 0 else (left, point)
        best = evolve(constants, gain=gain, corruption_cost=cost, epsilon_cost=zero)
        for _ in range(_MOST_STEPS):
            point = rounds.worst(cost, best.epsilon_cost)
            shortfall = best.drift_bound(point.epsilon, point.corruption) - point.drift
            if shortfall <= 0 or point.epsilon == 0:
                break
            best = evolve(best, epsilon_cost=best.epsilon_cost + shortfall / point.epsilon)
    except LookupError:
        return None
    proof = discharge(statement_obligations("lemma-6.12", best, reading))
    return best if proof.verdict is Verdict.PROVED else None
