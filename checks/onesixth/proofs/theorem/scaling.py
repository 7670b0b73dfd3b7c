"""Theorem 6.6: Protocol 3 is (1/6, loss·ε, 2·exp(−ε·n0/spread))-scaling."""

from math import isqrt

import z3
from attrs import frozen

from onesixth.core.axioms.exponential import above_tangent, exp
from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.coins import RUN, STEP, event
from onesixth.core.model.setting import EPSILON, HALF
from onesixth.proofs.theorem import endings, every_round
from onesixth.proofs.theorem.charged_rounds import code_fits
from onesixth.proofs.theorem.concentration import at_most_one
from onesixth.proofs.theorem.endings import ENOUGH_ROUNDS, SHARE, SLACK
from onesixth.proofs.theorem.runs import ADAPTIVE, ROUND, ROUNDS, spent, weight
from onesixth.proofs.theorem.shortfall import Analysis, unlikely
from onesixth_spec.noiseless import Role

SIZES = (HALF >= 1, EPSILON > 0, 6 * EPSILON < 1)


@frozen
class Promise:
    loss: int
    spread: int


def scaling_theorem(analysis: Analysis, promise: Promise) -> Theorem:
    """All three clauses of Definition 4.2, for every even n0, 0 < ε < 1/6 and the spec's K."""
    constants, reading, allowances = analysis.constants, analysis.reading, analysis.allowances
    n0, rounds, code = 2 * z3.ToReal(HALF), z3.ToReal(ROUNDS), code_fits(analysis.limit.kind)
    setting = [*SIZES, *ENOUGH_ROUNDS, code]

    share, slack = spent(ROUNDS, RUN) / rounds, promise.loss * EPSILON
    good = endings.meets_its_clause(RUN, slack, share)
    failure = event("scaling_fails", z3.Not(good), ROUNDS)

    level = n0 + allowances.ceiling + rounds / 2 - promise.loss * EPSILON * rounds / 2
    fixed = every_round.lemma("lemma-6.10", constants, reading).at((STEP, ROUNDS))
    verdicts = endings.verdicts(constants, allowances.ceiling)
    high_standing_scales = prove(
        "a-high-standing-scales",
        good,
        given=[*setting, *(analysis.standing(role, RUN, ROUNDS) >= level for role in Role)],
        by=[fixed, verdicts.at((SLACK, slack), (SHARE, share))],
    )

    # Up to this point the bound is at least 1, and past it n0 outweighs the additive constants.
    exponent = -EPSILON * n0 / promise.spread
    large = 2 * exponent < -1
    rate = EPSILON * (2 / (allowances.gap * (isqrt(promise.spread - 1) + 1)))
    rare = unlikely(
        analysis,
        failure,
        level=level,
        rate=rate,
        exponent=exponent,
        given=[*setting, large],
        by=[high_standing_scales],
    )
    consistent = prove(
        "consistency",
        endings.ends_consistent,
        given=setting,
        by=[verdicts, _weights_are_bounded(analysis, setting)],
    )
    statement = z3.And(endings.ends_consistent, failure.probability <= 2 * exp(exponent))
    for_enough_rounds = prove(
        "scaling-for-enough-rounds",
        statement,
        given=setting,
        by=[consistent, rare, at_most_one(failure), above_tangent(exponent)],
    )
    counted, rounded = endings.spec_rounds()
    given = [*SIZES, counted, code]
    return prove("scaling", statement, given=given, by=[for_enough_rounds, rounded])


def _weights_are_bounded(analysis: Analysis, setting: list[Formula]) -> Theorem:
    """Each party ends with a weight of at most the number of messages that it got."""
    most = {Role.ALICE: STEP / 2, Role.BOB: (STEP + 1) / 2}
    bounded = z3.And([weight[role](RUN, STEP) <= most[role] for role in Role])
    return induction(
        "weights-are-bounded",
        STEP,
        z3.Implies(z3.And(*setting, STEP <= ROUNDS), bounded),
        base=[every_round.opens_well(analysis.constants)],
        step=lambda so_far: [so_far, analysis.rises(), ADAPTIVE.at((ROUND, 0))],
    ).at((STEP, ROUNDS))
