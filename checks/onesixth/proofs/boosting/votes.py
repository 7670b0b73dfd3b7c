"""The count of votes in the proof of Theorem 4.3, by induction over the iterations of a run."""

from collections.abc import Callable
from functools import cache

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, Theorem, define_recursively, induction, prove
from onesixth.proofs.boosting.clauses import JudgedOutput, is_light, load, loads_add
from onesixth.proofs.boosting.iterations import (
    COMMON,
    COMMON_IS_LONGEST,
    EXTENDED,
    common_path_is_true,
    iteration_clause,
)
from onesixth.proofs.boosting.memories import at_end, found, weights_are_bounded
from onesixth.proofs.boosting.runs import BoostedRuns, PartyRun
from onesixth.proofs.boosting.sizes import size_lemma
from onesixth.proofs.boosting.transcripts import COUNT, N0, TRUTH, ancestor, at_node
from onesixth.proofs.boosting.vocabulary import (
    BETA,
    BOOSTED_RUN,
    CHUNK,
    EPSILON,
    INNER_RANGES,
    ITERATION,
    NAMES,
    SCALE,
    SIZES,
    common,
    corruption,
)

LOSS = 4
"""The boosted scheme scales with 4ε in the place of ε."""

ALLOWED_FAILURES = 1
"""Lemma 4.5 lets this many times εβ iterations fail."""


class _RunningSum:
    """The sum of `term`, a formula about `ITERATION`, over the iterations before a given one."""

    def __init__(self, name: str, term: Formula) -> None:
        last = z3.substitute(term, (ITERATION, ITERATION - 1))
        sums = define_recursively(
            name,
            [ITERATION, BOOSTED_RUN],
            term.sort().cast(0),
            lambda earlier: earlier(BOOSTED_RUN) + last,
        )
        self.before: Callable[[Formula], Formula] = lambda iteration: sums(iteration, BOOSTED_RUN)
        self.starts = sums.unfold(0, BOOSTED_RUN)
        self.goes_on = sums.unfold(ITERATION + 1, BOOSTED_RUN)


def _lead(party: PartyRun, iteration: Formula) -> Formula:
    """The true leaf's weight, less that of all other leaves."""
    names = NAMES[party.role]
    return 2 * names.weight(iteration, *TRUTH.parts) - names.total(iteration)


class _VoteCount:
    def __init__(self, runs: BoostedRuns) -> None:
        self._runs, self._clause = runs, iteration_clause(runs)
        self._delta = corruption(ITERATION)
        self._grows = z3.And(self._clause.holds, is_light(EPSILON, self._delta), COMMON.length < N0)
        self.failed = _RunningSum("failed", z3.If(self._clause.holds, 0, 1))
        self.growing = _RunningSum("growing", z3.If(self._grows, 1, 0))
        """Iterations of Γ that came too early to vote."""
        self.spent = _RunningSum("spent", self._delta)

    def path_grows(self) -> Theorem:
        """Each growing iteration but the last adds a whole chunk to the common path."""
        runs, later = self._runs, common(ITERATION + 1)
        learned = [
            at_node(party.learns, node)
            for party in runs.parties.values()
            for node in (COMMON, EXTENDED)
        ]
        longest = COMMON_IS_LONGEST.at((ITERATION, ITERATION + 1))
        one = prove(
            "common-path-grows",
            later.length >= z3.If(self._grows, EXTENDED.length, COMMON.length),
            given=[ITERATION >= 0],
            by=[
                *(SIZES, common_path_is_true(runs), self._clause.meaning, *learned),
                *(at_node(longest, node) for node in (COMMON, EXTENDED)),
                ancestor.unfold(0, EXTENDED.number),
            ],
        )
        covered = self.growing.before(ITERATION) * CHUNK
        return induction(
            "few-iterations-grow",
            ITERATION,
            z3.And(covered - CHUNK < N0, z3.Or(COMMON.length >= N0, COMMON.length >= covered)),
            base=[SIZES, self.growing.starts, common_path_is_true(runs).at((ITERATION, 0))],
            step=lambda so_far: [so_far, SIZES, one, self.growing.goes_on],
        )

    def promised(self, iteration: Formula) -> Formula:
        failed, growing = self.failed.before(iteration), self.growing.before(iteration)
        spent = load(self.spent.before(iteration))
        return (1 - EPSILON) * (iteration - failed) - spent - failed - growing

    def lead_keeps_up(self, party: PartyRun) -> Theorem:
        """After any iterations, the lead is at least what they promise."""
        worth = z3.If(self._clause.holds, 1 - EPSILON - z3.If(self._grows, 1, 0), -1)
        one = prove(
            f"{party.role}-one-vote",
            _lead(party, ITERATION + 1) >= _lead(party, ITERATION) + worth - load(self._delta),
            given=[ITERATION >= 0],
            by=[
                *(SCALE, INNER_RANGES, self._clause.meaning, common_path_is_true(self._runs)),
                *(at_node(party.learns, TRUTH), loads_add(0, self._delta)),
                at_node(weights_are_bounded(party), found(party.role)),
            ],
        )
        sums = self.failed, self.growing, self.spent
        return induction(
            f"{party.role}-lead-keeps-up",
            ITERATION,
            _lead(party, ITERATION) >= self.promised(ITERATION),
            base=[at_node(party.starts, TRUTH), loads_add(0, 0), *(each.starts for each in sums)],
            step=lambda so_far: [
                *(so_far, one, loads_add(self.spent.before(ITERATION), self._delta)),
                *(each.goes_on for each in sums),
            ],
        )


def _output_follows_lead(party: PartyRun) -> Theorem:
    """A leader is output with its lead as confidence. A wrong output has at most the deficit."""
    lead, scaled = _lead(party, BETA), party.confidence * BETA
    right = party.transcript == TRUTH
    bounded = weights_are_bounded(party)
    return prove(
        f"{party.role}-output-follows-the-lead",
        z3.If(right, scaled >= lead, z3.And(lead <= 0, scaled <= -lead)),
        by=[
            SIZES,
            *(at_node(party.chooses, node) for node in (TRUTH, party.first_leaf.end)),
            *(at_end(bounded, node, TRUTH) for node in (party.transcript, TRUTH)),
            at_end(bounded, party.first_leaf.end),
        ],
    )


@frozen(eq=False)
class VoteLemma:
    theorem: Theorem
    paper_sizes: Theorem
    """The hypothesis on ℓ and β."""
    failed: Formula
    """How many iterations of `BOOSTED_RUN` fail."""
    scales: Formula
    """Its outputs meet the scaling clause that applies."""


@cache
def vote_lemma(runs: BoostedRuns) -> VoteLemma:
    """If few iterations fail, the true leaf leads, and both outputs meet their scaling clause."""
    count, sizes = _VoteCount(runs), size_lemma()
    failed, growing, spent = (e.before(BETA) for e in (count.failed, count.growing, count.spent))
    delta, few_fail = spent / BETA, failed <= ALLOWED_FAILURES * EPSILON * BETA
    margin = 1 - load(delta) - LOSS * EPSILON
    mean = prove(
        "mean-load",
        load(delta) * BETA == load(spent),
        by=[SIZES, SCALE, load.unfold(delta), load.unfold(spent)],
    )
    few_grow = prove(
        "growing-is-brief",
        growing <= (EPSILON + EPSILON * EPSILON) * BETA,
        by=[SIZES, count.path_grows().at((ITERATION, BETA)), sizes.theorem.at((COUNT, growing))],
    )
    total = prove(
        "the-promises-add-up",
        count.promised(BETA) >= margin * BETA,
        given=[few_fail],
        by=[SIZES, SCALE, mean, few_grow],
    )
    lead, confidence, least = z3.Reals("lead confidence least")
    right, scaled = z3.Bool("right"), confidence * BETA
    follows = z3.If(right, scaled >= lead, z3.And(lead <= 0, scaled <= -lead))
    divided = prove(
        "dividing-by-beta",
        z3.If(right, confidence >= least, z3.And(least <= 0, confidence <= -least)),
        given=[follows, lead >= least * BETA],
        by=[SIZES],
    )
    outputs, leads, facts = [], [], [SIZES, total, runs.never_raises]
    for party in runs.parties.values():
        output, own = JudgedOutput(party.transcript == TRUTH, party.confidence), _lead(party, BETA)
        outputs.append(output)
        leads.append(own >= margin * BETA)
        facts += [
            count.lead_keeps_up(party).at((ITERATION, BETA)),
            _output_follows_lead(party),
            divided.at(
                (lead, own),
                (confidence, party.confidence),
                (least, margin),
                (right, output.is_right),
            ),
        ]
    clause = runs.clauses.at(LOSS * EPSILON, delta, outputs)
    theorem = prove(
        "boosted-outputs-scale",
        z3.And(*leads, clause.holds),
        given=[few_fail],
        by=[*facts, clause.meaning],
    )
    return VoteLemma(theorem.as_claim("theorem-4.3-votes"), sizes.paper_sizes, failed, clause.holds)
