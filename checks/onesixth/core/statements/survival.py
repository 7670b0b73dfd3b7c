"""The bound behind the lower number of `resilience`: for every size, on an injective code."""

from fractions import Fraction

import z3
from attrs import frozen

from onesixth.core.axioms.exponential import exp
from onesixth.core.kernel import Formula
from onesixth.core.model.coins import RUN, SetOfRuns, event
from onesixth.core.model.runs import ADAPTIVE, INJECTIVE, ROUNDS, spent
from onesixth.core.model.setting import EPSILON, HALF, any_size, clean_words_are_heard
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.statement import Statement
from onesixth.core.statements.scaling import is_right
from onesixth.core.symbolic.terms import lift
from onesixth_spec.constants import Constants

BUDGET, RATE = z3.Reals("any_budget any_rate")
_SMALL_EPSILON = Fraction(1, 10**40)


@frozen(eq=False, kw_only=True)
class SurvivalStatement(Statement):
    failure: SetOfRuns
    """The runs that keep to `BUDGET` and end with a wrong transcript."""
    exponent: Formula
    resilience: Fraction
    """Under this budget, small ε and `RATE` send the exponent to −∞ as K grows."""


def survival(
    constants: Constants,
    *,
    gain: Fraction,
    corruption_cost: Fraction,
    epsilon_cost: Fraction,
    bit_cost: Fraction,
    fixed_cost: Fraction,
    gap: Fraction,
) -> SurvivalStatement:
    """Pr[the budget is kept and a party is wrong] ≤ 2·exp(−λ·t + K·(λ·gap)²/4), for 0 ≤ λ ≤ 1/gap.

    Here t = K·(gain − corruption_cost·budget − epsilon_cost·ε) − bit_cost·n0 − fixed_cost.
    """
    if corruption_cost <= 0:
        raise UnprovedError(ProofFailure("the bound has no positive corruption_cost"))
    # The limit is one of small ε, which some radii leave out of the scope.
    if not all(clean_words_are_heard(constants, each) for each in (Fraction(0), _SMALL_EPSILON)):
        raise UnprovedError(ProofFailure("with these radii, a clean word can be misheard"))
    rounds, n0 = z3.ToReal(ROUNDS), 2 * z3.ToReal(HALF)
    per_round = gain - corruption_cost * BUDGET - epsilon_cost * EPSILON
    margin = rounds * per_round - bit_cost * n0 - fixed_cost
    exponent = -RATE * margin + rounds * (RATE * gap) * (RATE * gap) / 4
    within, wrong = spent(ROUNDS, RUN) <= BUDGET * rounds, z3.Not(is_right(RUN, ROUNDS, ROUNDS))
    failure = event("wrong_within_any_budget", z3.And(within, wrong), ROUNDS)
    return SurvivalStatement(
        claim_id="resilience",
        given=(lift(any_size(constants)), ROUNDS >= 2, ROUNDS % 2 == 0, RATE >= 0, RATE * gap <= 1),
        conclusion=failure.probability <= 2 * exp(exponent),
        hypotheses=(INJECTIVE, ADAPTIVE),
        rules=constants,
        failure=failure,
        exponent=exponent,
        resilience=gain / corruption_cost,
    )
