"""Lemma 4.4: an iteration fails only if its inner scheme or its tree intersection does."""

from functools import cache

import z3

from onesixth.core.axioms.boosting import as_read, search_stays_ended
from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.boosting.events import (
    COMMON,
    EXTENDED,
    SEARCH_IS_PLAYED,
    SEARCH_SUCCEEDS,
    SHARED_ARE_TRUE,
    SHARED_OF_LENGTH_ARE_TRUE,
    events_of,
    extends_rightly,
    is_shared,
)
from onesixth.core.model.boosting.runs import BoostedRuns, PartyRun
from onesixth.core.model.boosting.transcripts import (
    COUNT,
    N0,
    PLACE,
    ROOT,
    WORD,
    joined,
    on_true_path,
    true_prefix,
)
from onesixth.core.model.boosting.vocabulary import (
    ITERATION,
    NAMES,
    SEARCH_LENGTH,
    SIZES,
    noiseless,
)
from onesixth.core.statements import boosting as statements
from onesixth.proofs.boosting.clauses import meaning
from onesixth.proofs.boosting.memories import nodes_are_consistent
from onesixth.proofs.boosting.paths import at_node, common_path_is_longest, shared_nodes_are_true
from onesixth.proofs.boosting.steps import compare_masses, prove_claim
from onesixth_spec.noiseless import Role


@cache
def common_path_is_true(runs: BoostedRuns) -> Theorem:
    on_path = z3.And(on_true_path(COMMON.length) == COMMON, COMMON.length >= 0, COMMON.length <= N0)
    return prove(
        "common-path-is-true",
        z3.And(on_path, is_shared(ITERATION, COMMON)),
        given=[ITERATION >= 0],
        by=[
            SIZES,
            *(at_node(nodes_are_consistent(party), COMMON) for party in runs.parties.values()),
            at_node(common_path_is_longest(), ROOT),
            at_node(shared_nodes_are_true(), COMMON),
        ],
    )


def _search_is_played(runs: BoostedRuns) -> Theorem:
    """Until a party's search ends, the inner protocol carries the bits of that search."""
    played = as_read(runs.played).at(SEARCH_IS_PLAYED.counterexample)
    return prove("search-is-played", SEARCH_IS_PLAYED.holds, by=[SIZES, played])


def _trees_share_only_a_path(runs: BoostedRuns) -> Theorem:
    facts = (*map(nodes_are_consistent, runs.parties.values()), shared_nodes_are_true())
    number, length = SHARED_OF_LENGTH_ARE_TRUE.counterexample, SHARED_ARE_TRUE.counterexample
    return prove(
        "trees-share-only-a-path",
        SHARED_ARE_TRUE.holds,
        given=[ITERATION >= 0],
        by=[each.at(number).at(length) for each in facts],
    )


def _searches_stay_ended(place: Formula) -> list[Theorem]:
    """A successful search has the same result after `place` bits of the noiseless transcript."""
    pairs = (WORD, noiseless(ITERATION)), (COUNT, SEARCH_LENGTH), (PLACE, place)
    return [search_stays_ended(role).at(*pairs) for role in Role]


def _noiseless_transcript_extends(runs: BoostedRuns, party: PartyRun) -> Theorem:
    """A party that hears the noiseless transcript of a successful search has the event E_i."""
    loop, word, played = party.new_edges, noiseless(ITERATION), as_read(runs.played)
    heard = NAMES[party.role].heard(ITERATION) == word
    given = [ITERATION >= 0, SEARCH_SUCCEEDS, heard]
    start = z3.Int("chunk_start")
    facts = [SIZES, common_path_is_true(runs), played, *_searches_stay_ended(runs.inner_length)]
    so_far_true = on_true_path(COMMON.length + COUNT)
    statement = z3.And(
        loop.path(COUNT) == so_far_true,
        z3.Not(loop.has_stopped(COUNT)),
        joined(COUNT, COMMON.number, word, start) == so_far_true.number,
    )
    within = z3.And(*given, start == loop.items.start, EXTENDED.length - COMMON.length >= COUNT)
    followed = induction(
        f"{party.role}-follows-the-truth",
        COUNT,
        z3.Implies(within, statement),
        base=[*facts, as_read(loop.starts), joined.unfold(0, COMMON.number, word, start)],
        step=lambda so_far: [
            *(so_far, *facts, as_read(loop.goes_on)),
            *(played.at((PLACE, start + COUNT)), *_searches_stay_ended(start + COUNT)),
            joined.unfold(COUNT + 1, COMMON.number, word, start),
            true_prefix.unfold(COMMON.length + COUNT + 1),
        ],
    )
    return prove(
        f"{party.role}-extends-rightly",
        extends_rightly(party),
        given=given,
        by=[*facts, followed.at((COUNT, loop.passes), (start, loop.items.start))],
    )


@cache
def iteration_seldom_fails(runs: BoostedRuns) -> Theorem:
    events, risks = events_of(runs), statements.risks_of(runs)
    covered = prove(
        "failure-has-a-cause",
        events.succeeds,
        given=[ITERATION >= 0, events.inner_scales, SEARCH_SUCCEEDS],
        by=[
            *(meaning(runs.clauses, each) for each in (events.inner_scales, events.succeeds)),
            *(_noiseless_transcript_extends(runs, party) for party in runs.parties.values()),
        ],
    )
    union = compare_masses(
        "union-of-causes",
        [(events.fails,), (events.inner_fails,), (events.search_fails,)],
        lambda fails, inner, search: z3.Implies(ITERATION >= 0, fails <= inner + search),
        by=[covered, _search_is_played(runs), _trees_share_only_a_path(runs)],
    )
    facts = [union, risks.inner_scheme, risks.search]
    return prove_claim("iteration-seldom-fails", statements.lemma_4_4(), facts)
