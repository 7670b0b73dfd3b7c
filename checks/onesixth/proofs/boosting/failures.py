"""Lemma 4.5: few iterations fail, though the adversary adapts and they are not independent.

By Lemma 4.4 an iteration fails with probability at most ε/2, however many failed before. So many
failures are no likelier than as many heads of coins with that bias. The concentration bound of the
main theorem applies to those coins.
"""

from functools import cache

import z3

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.boosting.events import FAILURES, events_of
from onesixth.core.model.boosting.runs import BoostedRuns
from onesixth.core.model.boosting.sums import DISTRIBUTION, EVERY_RUN, RUNS, RunningSum, mass_of
from onesixth.core.model.boosting.vocabulary import BETA, EPSILON, ITERATION, SCALE, SIZES
from onesixth.core.model.coins import RUN, STEP, SetOfRuns, chance, event, heads, tails
from onesixth.core.statements import boosting as statements
from onesixth.core.statements.boosting import ETA, MU, REFERENCE_COINS, heads_so_far
from onesixth.proofs.boosting.iterations import iteration_seldom_fails
from onesixth.proofs.boosting.steps import MassAt, compare_masses, first_sum, next_sum, prove_claim
from onesixth.proofs.theorem.concentration import is_probability, tail_bound, tail_exponent
from onesixth.proofs.theorem.exponential import increasing, mixture

_LIMIT = z3.Real("failure_limit")


def _few_heads(many: SetOfRuns) -> Theorem:
    """The coins show more than εβ heads with probability at most the lemma's bound."""

    def score(run: Formula, step: Formula) -> Formula:
        return EPSILON * step / 2 - heads_so_far(run, step)

    floor, stated = -EPSILON * BETA / 2, statements.RISK.arg(0)
    facts = [SIZES, SCALE, REFERENCE_COINS]
    tail = tail_bound(many, score, floor=floor, gap=1, rate=EPSILON, given=[BETA >= 1], by=facts)
    reached = tail_exponent(EPSILON, z3.RealVal(1), floor, score(RUN, 0), z3.ToReal(BETA))
    lower = prove("the-exponent-is-low", reached <= stated, by=[SIZES, REFERENCE_COINS])
    return prove(
        "few-heads",
        many.probability <= statements.RISK,
        by=[SIZES, tail, lower, increasing(reached, stated)],
    )


def _one_more_iteration(runs: BoostedRuns, over: RunningSum) -> Theorem:
    """To pass `_LIMIT` in `ITERATION`, a run must be less than 1 short of it, and then fail."""
    events, p = events_of(runs), EPSILON / 2
    masses: list[MassAt] = [
        (over, ITERATION + 1, _LIMIT),
        (over, ITERATION, _LIMIT),
        (over, ITERATION, _LIMIT - 1),
        (events.fails,),
        (events.all_runs,),
    ]
    is_floor = z3.And(ITERATION >= 0, FAILURES <= _LIMIT, _LIMIT < FAILURES + 1)
    split = compare_masses(
        "runs-at-the-limit",
        masses,
        lambda later, now, nearly, failing, at_limit: z3.Implies(
            is_floor, z3.And(later == now + failing, nearly == now + at_limit, at_limit >= 0)
        ),
        by=[next_sum(events.failed)],
    )
    values = [total.before(RUNS, *others) for total, *others in masses]
    # The algebra is done on plain unknowns, which keeps the sums out of the non-linear query.
    unknowns = later, now, nearly, failing, at_limit = z3.Reals("later now nearly failing at_limit")
    parts = [later == now + failing, nearly == now + at_limit, at_limit >= 0]
    mixed = prove(
        "failures-mix-like-a-coin",
        later <= p * nearly + (1 - p) * now,
        given=[*parts, failing <= (MU + ETA) * at_limit],
        by=[statements.SMALL_RISKS],
    ).at(*zip(unknowns, values, strict=True))
    floor = FAILURES, z3.ToInt(_LIMIT)
    return prove(
        "one-more-iteration",
        values[0] <= p * values[2] + (1 - p) * values[1],
        given=[ITERATION >= 0, ITERATION < BETA],
        by=[each.at(floor) for each in (split, iteration_seldom_fails(runs), mixed)],
    )


def _no_likelier_than_heads(runs: BoostedRuns, over: RunningSum, many: SetOfRuns) -> Theorem:
    """Put `ITERATION` iterations in the place of the last coins: passing εβ gets no likelier."""

    def passes(iterations: Formula, run: Formula) -> Formula:
        limit = statements.ALLOWED_FAILURES - heads_so_far(run, BETA - iterations)
        return over.before(RUNS, iterations, limit)

    at_first = compare_masses(
        "nothing-has-failed-at-first",
        [(over, z3.IntVal(0), _LIMIT), (EVERY_RUN,)],
        lambda passed, every: passed == z3.If(_LIMIT < 0, every, 0),
        by=[first_sum(events_of(runs).failed)],
    )
    tossed = BETA - (ITERATION + 1)
    sides = heads(RUN, tossed), tails(RUN, tossed)
    bounds = [
        each
        for side in sides
        for each in (passes(ITERATION, side), many.remaining(ITERATION, side))
    ]
    one_more = _one_more_iteration(runs, over)
    return induction(
        "no-likelier-than-heads",
        ITERATION,
        z3.Implies(ITERATION <= BETA, passes(ITERATION, RUN) <= many.remaining(ITERATION, RUN)),
        base=[
            *(DISTRIBUTION, many.remaining.unfold(0, RUN)),
            at_first.at((_LIMIT, statements.ALLOWED_FAILURES - heads_so_far(RUN, BETA))),
        ],
        step=lambda so_far: [
            *(so_far.at((RUN, side)) for side in sides),
            *(each.at((STEP, tossed)) for each in (REFERENCE_COINS, is_probability())),
            many.remaining.unfold(ITERATION + 1, RUN),
            one_more.at((_LIMIT, statements.ALLOWED_FAILURES - heads_so_far(RUN, tossed))),
            mixture(chance(RUN, tossed), *bounds),
        ],
        over=[RUN],
    )


@cache
def few_iterations_fail(runs: BoostedRuns) -> Theorem:
    failed, allowed = events_of(runs).failed, statements.ALLOWED_FAILURES
    over = mass_of("over_the_limit", failed.before(ITERATION) > _LIMIT, ITERATION, _LIMIT)
    many = event("many_heads", heads_so_far(RUN, BETA) > allowed, BETA)
    at_last = compare_masses(
        "the-limit-is-the-lemmas",
        [(statements.risks_of(runs).many_fail,), (over, BETA, allowed)],
        lambda stated, passed: stated == passed,
        by=[],
    )
    compared = _no_likelier_than_heads(runs, over, many).at((ITERATION, BETA))
    facts = [SIZES, REFERENCE_COINS, _few_heads(many), compared, at_last]
    return prove_claim("few-iterations-fail", statements.lemma_4_5(), facts)
