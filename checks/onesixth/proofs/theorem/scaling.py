"""Theorem 6.6: Protocol 3 is (1/6, loss·ε, 2·exp(−ε·n0/spread))-scaling."""

from math import isqrt

import z3

from onesixth.core.axioms.exponential import above_tangent
from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.runs import ADAPTIVE, ROUND, ROUNDS, spent, weight
from onesixth.core.model.setting import EPSILON, HALF
from onesixth.core.promises import PROMISES
from onesixth.core.statements.scaling import SIZES, ScalingStatement, code_fits, is_consistent
from onesixth.proofs.theorem import endings, every_round
from onesixth.proofs.theorem.charged_rounds import INJECTIVE_COUNT, PRINTED_COUNT, SHARP_COUNT
from onesixth.proofs.theorem.concentration import at_most_one
from onesixth.proofs.theorem.endings import ENOUGH_ROUNDS, SHARE, SLACK
from onesixth.proofs.theorem.every_round import ALLOWANCES
from onesixth.proofs.theorem.shortfall import Analysis, unlikely
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

COUNTS = {
    "theorem-6.6": PRINTED_COUNT,
    "theorem-6.6-sharp": SHARP_COUNT,
    "theorem-6.6-injective": INJECTIVE_COUNT,
}
"""The form of Lemma 6.9 that each theorem uses."""


def scaling_theorem(constants: Constants, reading: Reading, statement: ScalingStatement) -> Theorem:
    promise, limit = PROMISES[statement.claim_id], COUNTS[statement.claim_id]
    allowances, failure = ALLOWANCES[limit.kind], statement.failure
    analysis = Analysis(constants=constants, reading=reading, limit=limit, allowances=allowances)
    n0, rounds = 2 * z3.ToReal(HALF), z3.ToReal(ROUNDS)
    setting = [*SIZES, *ENOUGH_ROUNDS, *code_fits(promise.code)]

    share, slack = spent(ROUNDS, RUN) / rounds, promise.loss * EPSILON
    level = n0 + allowances.ceiling + rounds / 2 - promise.loss * EPSILON * rounds / 2
    fixed, verdicts = analysis.ending()
    high_standing_scales = prove(
        "a-high-standing-scales",
        z3.Not(failure.holds),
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
        is_consistent(RUN, ROUNDS, ROUNDS),
        given=setting,
        by=[verdicts, _weights_are_bounded(analysis, setting)],
    )
    for_enough_rounds = prove(
        "scaling-for-enough-rounds",
        statement.conclusion,
        given=setting,
        by=[consistent, rare, at_most_one(failure), above_tangent(exponent)],
    )
    by = [for_enough_rounds, endings.rounded_up(constants)]
    return prove("scaling", statement.conclusion, given=statement.given, by=by)


def _weights_are_bounded(analysis: Analysis, setting: list[Formula]) -> Theorem:
    """Each party ends with a weight of at most the number of messages that it got."""
    most = {Role.ALICE: STEP / 2, Role.BOB: (STEP + 1) / 2}
    bounded = z3.And([weight[role](RUN, STEP) <= most[role] for role in Role])
    return induction(
        "weights-are-bounded",
        STEP,
        z3.Implies(z3.And(*setting, STEP <= ROUNDS), bounded),
        base=[every_round.opens_well(analysis.constants, analysis.allowances)],
        step=lambda so_far: [so_far, analysis.rises(), ADAPTIVE.at((ROUND, 0))],
    ).at((STEP, ROUNDS))
