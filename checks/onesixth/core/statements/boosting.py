"""Lemmas 4.4 and 4.5, and the parts of Theorem 4.3, for the spec's Protocol 2.

A formula about `BOOSTED_RUN` is claimed for every run. A probability is a sum over the runs that
can happen for one pair of inputs, one inner scheme and one adversary, who may adapt.
"""

from functools import cache

import z3
from attrs import frozen

from onesixth.core.axioms.exponential import exp
from onesixth.core.kernel import Formula, Theorem, assume
from onesixth.core.model.boosting.clauses import JudgedOutput
from onesixth.core.model.boosting.events import DELTA, FAILURES, events_of, lead
from onesixth.core.model.boosting.runs import BoostedRuns, boosted_runs
from onesixth.core.model.boosting.sums import DISTRIBUTION, RUNS, RunningSum, mass_of
from onesixth.core.model.boosting.transcripts import INT, N0, TRUTH
from onesixth.core.model.boosting.vocabulary import (
    BETA,
    EPSILON,
    INNER_RANGES,
    ITERATION,
    RHO,
    SCALE,
    SIZES,
)
from onesixth.core.model.coins import RUN, STEP, Run, chance, heads, tails
from onesixth.core.statement import Statement
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import REPAIRED

LOSS = 4
"""The boosted scheme scales with 4ε in the place of ε."""

ALLOWED_FAILURES = EPSILON * BETA
RISK = exp(-EPSILON * EPSILON * BETA / 10)

MU, ETA = z3.Reals("mu eta")
"""Bounds on the chance that the inner scheme fails, and that tree intersection does. For η the
paper has 2^(−c·log⁴ n0), from Theorem 4.1. The spec's own search has `Search.failure_bound`."""

SMALL_RISKS = assume("μ ≤ ε/4 and η ≤ ε/4", z3.And(4 * MU <= EPSILON, 4 * ETA <= EPSILON))

heads_so_far = z3.Function("heads_so_far", Run, INT, INT)
REFERENCE_COINS = assume(
    "the coins with which the proof compares the iterations show heads with probability ε/2, and "
    "their heads are counted (this says nothing of Protocol 2)",
    z3.And(
        chance(RUN, STEP) == EPSILON / 2,
        heads_so_far(RUN, 0) == 0,
        z3.Implies(
            STEP >= 0,
            z3.And(
                heads_so_far(heads(RUN, STEP), STEP + 1) == heads_so_far(RUN, STEP) + 1,
                heads_so_far(tails(RUN, STEP), STEP + 1) == heads_so_far(RUN, STEP),
            ),
        ),
    ),
    [RUN, STEP],
)

_IS_AN_ITERATION = ITERATION >= 0, ITERATION < BETA


def _chance_is_at_most(runs: BoostedRuns, event: RunningSum, bound: Formula) -> Formula:
    """Pr[`event` | `FAILURES` of the iterations before `ITERATION` failed] ≤ `bound`."""
    return event.before(RUNS) <= bound * events_of(runs).all_runs.before(RUNS)


def outputs_scale(runs: BoostedRuns) -> Formula:
    """Both outputs meet their clause of Definition 4.2, with 4ε for ε."""
    outputs = (JudgedOutput(p.transcript == TRUTH, p.confidence) for p in runs.parties.values())
    return runs.clauses.hold(LOSS * EPSILON, DELTA, outputs)


@frozen(eq=False)
class Risks:
    """The hypotheses on what fails in an iteration, and the events that then seldom happen."""

    inner_scheme: Theorem
    search: Theorem
    many_fail: RunningSum
    clause_is_broken: RunningSum


@cache
def risks_of(runs: BoostedRuns) -> Risks:
    events = events_of(runs)

    def seldom(sentence: str, event: RunningSum, bound: Formula) -> Theorem:
        formula = z3.Implies(z3.And(*_IS_AN_ITERATION), _chance_is_at_most(runs, event, bound))
        return assume(
            f"however many earlier iterations failed, {sentence}", formula, [ITERATION, FAILURES]
        )

    return Risks(
        seldom(
            "the inner scheme breaks its clause with probability at most μ", events.inner_fails, MU
        ),
        seldom(
            "tree intersection, played without noise on trees that share only a path, misses that "
            "path with probability at most η (the paper has this from Theorem 4.1, which it cites)",
            events.search_fails,
            ETA,
        ),
        many_fail=mass_of("many_fail", events.failed.before(BETA) > ALLOWED_FAILURES),
        clause_is_broken=mass_of("clause_is_broken", z3.Not(outputs_scale(runs))),
    )


def consistency() -> Statement:
    """Each output is a complete transcript that agrees with its party's input."""
    parties = boosted_runs().parties.values()
    return Statement(
        claim_id="theorem-4.3-consistency",
        hypotheses=(SIZES,),
        conclusion=z3.And(
            [z3.And(p.transcript.fits(p.role), p.transcript.length == N0) for p in parties]
        ),
        reading=REPAIRED,
    )


def confidence() -> Statement:
    """Each confidence lies in [0, 1]."""
    parties = boosted_runs().parties.values()
    return Statement(
        claim_id="theorem-4.3-confidence",
        hypotheses=(SIZES, INNER_RANGES),
        conclusion=z3.And([z3.And(p.confidence >= 0, p.confidence <= 1) for p in parties]),
        reading=REPAIRED,
    )


def votes() -> Statement:
    """In a run where at most εβ iterations fail, the true leaf leads, and the outputs scale."""
    runs = boosted_runs()
    promised = (1 - DELTA / RHO - LOSS * EPSILON) * BETA
    return Statement(
        claim_id="theorem-4.3-votes",
        hypotheses=(SIZES, SCALE, INNER_RANGES, runs.sizes.hypothesis),
        given=(events_of(runs).failed.before(BETA) <= ALLOWED_FAILURES,),
        conclusion=z3.And(*(lead(role, BETA) >= promised for role in Role), outputs_scale(runs)),
    )


def lemma_4_4() -> Statement:
    """However many iterations failed before it, one fails with probability at most μ + η."""
    runs = boosted_runs()
    risks = risks_of(runs)
    return Statement(
        claim_id="lemma-4.4",
        hypotheses=(SIZES, SCALE, DISTRIBUTION, risks.inner_scheme, risks.search),
        given=_IS_AN_ITERATION,
        conclusion=_chance_is_at_most(runs, events_of(runs).fails, MU + ETA),
    )


def lemma_4_5() -> Statement:
    """More than εβ iterations fail with probability at most exp(−ε²β/10)."""
    return Statement(
        claim_id="lemma-4.5",
        hypotheses=(*lemma_4_4().hypotheses, SMALL_RISKS, REFERENCE_COINS),
        conclusion=risks_of(boosted_runs()).many_fail.before(RUNS) <= RISK,
    )


def scaling() -> Statement:
    """All of Definition 4.2, with 4ε for ε and exp(−ε²β/10) for μ."""
    seldom_broken = risks_of(boosted_runs()).clause_is_broken.before(RUNS) <= RISK
    return Statement(
        claim_id="theorem-4.3-scaling",
        hypotheses=tuple(dict.fromkeys((*votes().hypotheses, *lemma_4_5().hypotheses))),
        conclusion=z3.And(consistency().conclusion, confidence().conclusion, seldom_broken),
        reading=REPAIRED,
    )
