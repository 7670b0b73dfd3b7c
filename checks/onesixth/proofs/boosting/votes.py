"""The count of votes in the proof of Theorem 4.3, by induction over the iterations of a run."""

from functools import cache

import z3

from onesixth.core.axioms.boosting import as_read
from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.boosting.events import (
    COMMON,
    DELTA,
    EXTENDED,
    SPENT,
    common,
    events_of,
    lead,
)
from onesixth.core.model.boosting.runs import BoostedRuns, PartyRun
from onesixth.core.model.boosting.sums import running_sum
from onesixth.core.model.boosting.transcripts import COUNT, N0, TRUTH, ancestor
from onesixth.core.model.boosting.vocabulary import (
    BETA,
    BOOSTED_RUN,
    CHUNK,
    EPSILON,
    INNER_RANGES,
    ITERATION,
    RHO,
    SCALE,
    SIZES,
    corruption,
    found,
)
from onesixth.core.statements import boosting as statements
from onesixth.proofs.boosting.clauses import is_light, load, loads_add, meaning
from onesixth.proofs.boosting.iterations import common_path_is_true
from onesixth.proofs.boosting.memories import at_end, weights_are_bounded
from onesixth.proofs.boosting.paths import at_node, common_path_is_longest
from onesixth.proofs.boosting.sizes import iterations_suffice
from onesixth.proofs.boosting.steps import first_sum, next_sum, prove_claim


class _VoteCount:
    def __init__(self, runs: BoostedRuns) -> None:
        events = events_of(runs)
        self._runs, self._succeeds, self._failed = runs, events.succeeds, events.failed
        self._meaning, self._delta = meaning(runs.clauses, events.succeeds), corruption(ITERATION)
        self._grows = z3.And(self._succeeds, is_light(EPSILON, self._delta), COMMON.length < N0)
        self.growing = running_sum("growing", z3.If(self._grows, 1, 0), ITERATION, BOOSTED_RUN)
        """Counts the iterations of the paper's Γ that came before the common path was complete."""

    def path_grows(self) -> Theorem:
        """Each growing iteration but the last adds a whole chunk to the common path."""
        runs, later = self._runs, common(ITERATION + 1)
        learned = [
            at_node(as_read(party.learns), node)
            for party in runs.parties.values()
            for node in (COMMON, EXTENDED)
        ]
        longest = common_path_is_longest().at((ITERATION, ITERATION + 1))
        one = prove(
            "common-path-grows",
            later.length >= z3.If(self._grows, EXTENDED.length, COMMON.length),
            given=[ITERATION >= 0],
            by=[
                *(SIZES, common_path_is_true(runs), self._meaning, *learned),
                *(at_node(longest, node) for node in (COMMON, EXTENDED)),
                ancestor.unfold(0, EXTENDED.number),
            ],
        )
        covered = self.growing.before(ITERATION) * CHUNK
        return induction(
            "few-iterations-grow",
            ITERATION,
            z3.And(covered - CHUNK < N0, z3.Or(COMMON.length >= N0, COMMON.length >= covered)),
            base=[SIZES, first_sum(self.growing), common_path_is_true(runs).at((ITERATION, 0))],
            step=lambda so_far: [so_far, SIZES, one, next_sum(self.growing)],
        )

    def promised(self, iteration: Formula) -> Formula:
        failed, growing = self._failed.before(iteration), self.growing.before(iteration)
        spent = load(SPENT.before(iteration))
        return (1 - EPSILON) * (iteration - failed) - spent - failed - growing

    def lead_keeps_up(self, party: PartyRun) -> Theorem:
        """After any iterations, the lead is at least what they promise."""
        worth = z3.If(self._succeeds, 1 - EPSILON - z3.If(self._grows, 1, 0), -1)
        one = prove(
            f"{party.role}-one-vote",
            lead(party.role, ITERATION + 1)
            >= lead(party.role, ITERATION) + worth - load(self._delta),
            given=[ITERATION >= 0],
            by=[
                *(SCALE, INNER_RANGES, self._meaning, common_path_is_true(self._runs)),
                *(at_node(as_read(party.learns), TRUTH), loads_add(0, self._delta)),
                at_node(weights_are_bounded(party), found(party.role)),
            ],
        )
        sums = self._failed, self.growing, SPENT
        return induction(
            f"{party.role}-lead-keeps-up",
            ITERATION,
            lead(party.role, ITERATION) >= self.promised(ITERATION),
            base=[at_node(as_read(party.starts), TRUTH), loads_add(0, 0), *map(first_sum, sums)],
            step=lambda so_far: [
                *(so_far, one, loads_add(SPENT.before(ITERATION), self._delta)),
                *map(next_sum, sums),
            ],
        )


def _output_follows_lead(party: PartyRun) -> Theorem:
    """A leader is output with its lead as confidence. A wrong output has at most the deficit."""
    ahead, scaled = lead(party.role, BETA), party.confidence * BETA
    right = party.transcript == TRUTH
    bounded = weights_are_bounded(party)
    return prove(
        f"{party.role}-output-follows-the-lead",
        z3.If(right, scaled >= ahead, z3.And(ahead <= 0, scaled <= -ahead)),
        by=[
            SIZES,
            *(at_node(as_read(party.chooses), node) for node in (TRUTH, party.first_leaf.end)),
            *(at_end(bounded, node, TRUTH) for node in (party.transcript, TRUTH)),
            at_end(bounded, party.first_leaf.end),
        ],
    )


@cache
def true_leaf_wins(runs: BoostedRuns) -> Theorem:
    """If few iterations fail, the true leaf leads, and both outputs meet their scaling clause."""
    count, statement, loss = _VoteCount(runs), statements.votes(), statements.LOSS * EPSILON
    growing, spent, margin = count.growing.before(BETA), SPENT.before(BETA), 1 - load(DELTA) - loss
    mean = prove(
        "mean-load",
        load(DELTA) * BETA == load(spent),
        by=[SIZES, SCALE, load.unfold(DELTA), load.unfold(spent)],
    )
    suffice = iterations_suffice(runs.sizes).at((COUNT, growing))
    few_grow = prove(
        "growing-is-brief",
        growing <= (EPSILON + EPSILON * EPSILON) * BETA,
        by=[SIZES, count.path_grows().at((ITERATION, BETA)), suffice],
    )
    total = prove(
        "the-promises-add-up",
        count.promised(BETA) >= margin * BETA,
        given=statement.given,
        by=[SIZES, SCALE, mean, few_grow],
    )
    as_stated = prove(
        "the-margin-is-the-papers",
        margin * BETA == (1 - DELTA / RHO - loss) * BETA,
        by=[load.unfold(DELTA)],
    )
    ahead, confidence, least = z3.Reals("lead confidence least")
    right, scaled = z3.Bool("right"), confidence * BETA
    follows = z3.If(right, scaled >= ahead, z3.And(ahead <= 0, scaled <= -ahead))
    divided = prove(
        "dividing-by-beta",
        z3.If(right, confidence >= least, z3.And(least <= 0, confidence <= -least)),
        given=[follows, ahead >= least * BETA],
        by=[SIZES],
    )
    facts = [SIZES, total, as_stated, meaning(runs.clauses, statements.outputs_scale(runs))]
    for role, party in runs.parties.items():
        facts += [
            count.lead_keeps_up(party).at((ITERATION, BETA)),
            _output_follows_lead(party),
            divided.at(
                (ahead, lead(role, BETA)),
                (confidence, party.confidence),
                (least, margin),
                (right, party.transcript == TRUTH),
            ),
        ]
    return prove_claim("boosted-outputs-scale", statement, facts)
