"""Lemma 4.5: few iterations fail, though the adversary adapts and they are not independent.

Whether an iteration fails is a coin, and Lemma 4.4 bounds its bias after any earlier coins. The
concentration bound of the main theorem then applies.
"""

from functools import cache

import z3
from attrs import frozen

from onesixth.core.axioms.exponential import above_tangent, below_parabola, exp, product
from onesixth.core.kernel import Formula, Theorem, assume, prove
from onesixth.core.model.coins import RUN, STEP, Run, SetOfRuns, chance, event, heads, tails
from onesixth.proofs.boosting.iterations import (
    LN_2,
    LOG_FOURTH,
    MU,
    SEARCH_FAILURE,
    STRENGTH,
    iteration_lemma,
)
from onesixth.proofs.boosting.runs import BoostedRuns
from onesixth.proofs.boosting.transcripts import INT
from onesixth.proofs.boosting.vocabulary import BETA, EPSILON, SCALE, SIZES
from onesixth.proofs.theorem.concentration import tail_bound, tail_exponent
from onesixth.proofs.theorem.exponential import increasing, never_negative

STATED_EXPONENT = -EPSILON * EPSILON * BETA / 10
"""The lemma's bound is exp of this."""

SMALL_RISKS = assume(
    "μ ≤ ε/4, c ≥ 1/ε and log⁴ n0 ≥ 1",
    z3.And(4 * MU <= EPSILON, STRENGTH * EPSILON >= 1, LOG_FOURTH >= 1, exp(LN_2) == 2),
)

failed_so_far = z3.Function("failed_iterations", Run, INT, INT)
"""How many of the first coins of a run show heads."""


def _search_seldom_fails() -> Theorem:
    """2^(−c·log⁴ n0) ≤ ε/4, because 2^y ≥ 4y from y = 4 on."""
    y, large, small = z3.Reals("power large small")
    quarter = z3.RealVal("1/4")
    ln_2 = prove(
        "ln-2-is-over-a-quarter",
        quarter < LN_2,
        by=[SMALL_RISKS, increasing(LN_2, quarter), below_parabola(quarter)],
    )
    twice, rest = 2 * LN_2, (y - 4) * LN_2
    sixteen = prove(
        "two-to-the-fourth",
        exp(4 * LN_2) == 16,
        by=[SMALL_RISKS, product(LN_2, LN_2), product(twice, twice)],
    )
    grows = prove(
        "powers-of-two-grow",
        exp(y * LN_2) >= 4 * y,
        given=[y >= 4],
        by=[ln_2, sixteen, product(4 * LN_2, rest), above_tangent(rest)],
    )
    one = prove("exp-of-0", exp(0) == 1, by=[above_tangent(0), below_parabola(0)])
    power = STRENGTH * LOG_FOURTH
    enough = prove(
        "the-power-is-large", z3.And(power >= 4, power * EPSILON >= 1), by=[SCALE, SMALL_RISKS]
    )
    inverse = prove(
        "inverses-shrink",
        4 * small <= EPSILON,
        given=[y >= 4, y * EPSILON >= 1, large >= 4 * y, small >= 0, large * small == 1],
    )
    up, down = power * LN_2, SEARCH_FAILURE.arg(0)
    return prove(
        "search-seldom-fails",
        4 * SEARCH_FAILURE <= EPSILON,
        by=[
            *(one, enough, grows.at((y, power)), product(up, down), never_negative(down)),
            inverse.at((y, power), (large, exp(up)), (small, SEARCH_FAILURE)),
        ],
    )


@frozen(eq=False)
class FailureLemma:
    theorem: Theorem
    coins_are_failures: Theorem
    """The hypothesis that says what the coins are."""
    many_fail: SetOfRuns


@cache
def failure_lemma(runs: BoostedRuns) -> FailureLemma:
    iteration, so_far = iteration_lemma(runs), failed_so_far(RUN, STEP)
    counted = z3.And(
        chance(RUN, STEP) == iteration.failure,
        failed_so_far(heads(RUN, STEP), STEP + 1) == so_far + 1,
        failed_so_far(tails(RUN, STEP), STEP + 1) == so_far,
    )
    coins = assume(
        "a coin shows heads if its iteration fails, and the heads are counted",
        z3.And(failed_so_far(RUN, 0) == 0, z3.Implies(z3.And(STEP >= 0, STEP < BETA), counted)),
        [RUN, STEP],
    )
    biased = prove(
        "an-iteration-is-a-biased-coin",
        2 * chance(RUN, STEP) <= EPSILON,
        given=[STEP >= 0, STEP < BETA],
        by=[coins, iteration.theorem, SMALL_RISKS, _search_seldom_fails()],
    )

    def score(run: Formula, step: Formula) -> Formula:
        return EPSILON * step / 2 - failed_so_far(run, step)

    many = event("many_fail", failed_so_far(RUN, BETA) > EPSILON * BETA, BETA)
    floor, stated = -EPSILON * BETA / 2, STATED_EXPONENT
    facts = [SIZES, SCALE, coins, biased]
    tail = tail_bound(many, score, floor=floor, gap=1, rate=EPSILON, given=[BETA >= 1], by=facts)
    reached = tail_exponent(EPSILON, z3.RealVal(1), floor, score(RUN, 0), z3.ToReal(BETA))
    lower = prove("the-exponent-is-low", reached <= stated, by=[SIZES, coins.at((STEP, -1))])
    theorem = prove(
        "few-iterations-fail",
        many.probability <= exp(stated),
        by=[SIZES, tail, lower, increasing(reached, stated)],
    )
    return FailureLemma(theorem.as_claim("lemma-4.5"), coins, many)
