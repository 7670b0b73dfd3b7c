"""The scaling part of Theorem 4.3: a run breaks its clause only if many iterations fail."""

from functools import cache

import z3

from onesixth.core.axioms.exponential import exp
from onesixth.core.kernel import Theorem, define_choice, prove
from onesixth.core.model.coins import RUN, event
from onesixth.proofs.boosting.failures import STATED_EXPONENT, failed_so_far, failure_lemma
from onesixth.proofs.boosting.memories import confidences_are_in_range, outputs_are_consistent
from onesixth.proofs.boosting.runs import BoostedRuns
from onesixth.proofs.boosting.vocabulary import BETA, BOOSTED_RUN, SIZES
from onesixth.proofs.boosting.votes import vote_lemma
from onesixth.proofs.theorem.concentration import union_bound


@cache
def protocol_scales(runs: BoostedRuns) -> Theorem:
    """All of Definition 4.2, with 4ε for ε and exp(−ε²β/10) for μ."""
    votes, failures = vote_lemma(runs), failure_lemma(runs)
    # The coins say only which iterations fail. They count as bad if any run with that many failures
    # breaks its clause, so their probability is at least that of the runs that do.
    breaks = z3.And(votes.failed == failed_so_far(RUN, BETA), z3.Not(votes.scales))
    worst = (BOOSTED_RUN, define_choice("breaking_run", [RUN], BOOSTED_RUN, breaks)(RUN))
    broken = event("clause_broken", z3.substitute(breaks, worst), BETA)
    within = union_bound(
        broken, [failures.many_fail], given=[BETA >= 1], by=[votes.theorem.at(worst)]
    )
    always = outputs_are_consistent(runs), confidences_are_in_range(runs)
    return prove(
        "protocol-2-scales",
        z3.And(broken.probability <= exp(STATED_EXPONENT), *(each.formula for each in always)),
        by=[SIZES, within, failures.theorem, *always],
    ).as_claim("theorem-4.3-scaling")
