"""Lemma 4.4: an iteration fails only if its inner scheme or its tree intersection does."""

from functools import cache

import z3

from onesixth.core.axioms.exponential import exp
from onesixth.core.kernel import (
    Definition,
    Formula,
    Theorem,
    assume,
    define_recursively,
    induction,
    prove,
)
from onesixth.core.model.coins import RUN, STEP, Run
from onesixth.core.symbolic.terms import smaller
from onesixth.proofs.boosting.clauses import Clause, JudgedOutput
from onesixth.proofs.boosting.equations import as_read
from onesixth.proofs.boosting.memories import finished, found, nodes_are_consistent
from onesixth.proofs.boosting.runs import BoostedRuns, PartyRun
from onesixth.proofs.boosting.transcripts import (
    COUNT,
    INT,
    LENGTH,
    N0,
    NODE,
    PLACE,
    REAL,
    ROOT,
    ProtocolNode,
    at_node,
    bit_at,
    is_turn_of,
    joined,
    on_true_path,
    shared_nodes_are_true,
    true_prefix,
)
from onesixth.proofs.boosting.vocabulary import (
    BOOSTED_RUN,
    CHUNK,
    EPSILON,
    ITERATION,
    NAMES,
    SEARCH_LENGTH,
    SIZES,
    common,
    corruption,
    noiseless,
    search_succeeds,
)
from onesixth.proofs.trusting import axiom
from onesixth_spec.noiseless import Role

THEOREM_4_1 = (
    "Theorem 4.1, which the paper cites: without noise, tree intersection finds the path that the "
    "two trees share, except with probability 2^(−c·log⁴ n0), whatever came before."
)

MU, STRENGTH, LOG_FOURTH, LN_2 = z3.Reals("mu c log_fourth ln_2")
SEARCH_FAILURE = exp(-STRENGTH * LOG_FOURTH * LN_2)
"""2^(−c·log⁴ n0)."""

_RUNS = z3.Int("runs")
_MASS = z3.Function("mass", Run, INT, INT, REAL)
"""The probability of a run, given the outcomes in `RUN` of the iterations before `STEP`."""
DISTRIBUTION = assume(
    "there are finitely many runs, and none has a negative probability",
    z3.And(_RUNS >= 0, _MASS(RUN, STEP, BOOSTED_RUN) >= 0),
    [RUN, STEP, BOOSTED_RUN],
)


def is_shared(iteration: Formula, node: ProtocolNode) -> Formula:
    return z3.And([NAMES[role].holds(iteration, *node.parts) for role in Role])


COMMON = common(ITERATION)
COMMON_IS_LONGEST = as_read(
    z3.Implies(
        z3.And(ITERATION >= 0, is_shared(ITERATION, NODE)),
        z3.And(is_shared(ITERATION, COMMON), COMMON.length >= LENGTH),
    )
)
EXTENDED = on_true_path(smaller(N0, COMMON.length + CHUNK))
"""The common path, and the next ℓ bits of the true transcript."""


@cache
def common_path_is_true(runs: BoostedRuns) -> Theorem:
    on_path = z3.And(on_true_path(COMMON.length) == COMMON, COMMON.length >= 0, COMMON.length <= N0)
    return prove(
        "common-path-is-true",
        z3.And(on_path, is_shared(ITERATION, COMMON)),
        given=[ITERATION >= 0],
        by=[
            *(at_node(nodes_are_consistent(party), COMMON) for party in runs.parties.values()),
            at_node(COMMON_IS_LONGEST, ROOT),
            at_node(shared_nodes_are_true(), COMMON),
        ],
    )


def extends_rightly(party: PartyRun) -> Formula:
    """E_i: from what it heard, the party finds the common path and extends it truly."""
    return z3.And(
        finished(party.role), found(party.role) == COMMON, party.new_edges.end == EXTENDED
    )


def inner_clause(runs: BoostedRuns) -> Clause:
    """Definition 4.2, for the inner scheme in `ITERATION`."""
    outputs = [
        JudgedOutput(names.heard(ITERATION) == noiseless(ITERATION), names.confidence(ITERATION))
        for names in NAMES.values()
    ]
    return runs.clauses.at(EPSILON, corruption(ITERATION), outputs)


def iteration_clause(runs: BoostedRuns) -> Clause:
    """The same with E_i for a right output: one of the two conditions of Lemma 4.5."""
    outputs = [
        JudgedOutput(extends_rightly(party), NAMES[role].confidence(ITERATION))
        for role, party in runs.parties.items()
    ]
    return runs.clauses.at(EPSILON, corruption(ITERATION), outputs)


def _search_is_played(runs: BoostedRuns) -> Theorem:
    """Until a party's search ends, the inner protocol carries the bits of that search."""
    word, goals = noiseless(ITERATION), []
    for role, names in NAMES.items():
        heard = ITERATION, word, PLACE
        searching = z3.And(is_turn_of(role, PLACE), z3.Not(names.finishes(*heard)))
        goals.append(
            z3.Implies(searching, bit_at(word, PLACE) == (names.searches_with(*heard) == 1))
        )
    inside = [PLACE >= 0, PLACE < SEARCH_LENGTH]
    return prove("search-is-played", z3.And(goals), given=inside, by=[SIZES, runs.played])


def _success_means(runs: BoostedRuns) -> Theorem:
    """Each party knows the common path from any `PLACE` bits that hold the whole search."""
    heard = ITERATION, noiseless(ITERATION), PLACE
    knows = [
        z3.And(names.finishes(*heard), names.finds(*heard) == COMMON) for names in NAMES.values()
    ]
    after_search = z3.And(ITERATION >= 0, PLACE >= SEARCH_LENGTH, runs.inner_length >= PLACE)
    formula = z3.Implies(z3.And(search_succeeds(ITERATION), after_search), z3.And(knows))
    return axiom(THEOREM_4_1, formula, [BOOSTED_RUN, ITERATION, PLACE])


def _noiseless_transcript_extends(runs: BoostedRuns, party: PartyRun) -> Theorem:
    """A party that hears the noiseless transcript of a successful search has the event E_i."""
    loop, word, success = party.new_edges, noiseless(ITERATION), _success_means(runs)
    heard = NAMES[party.role].heard(ITERATION) == word
    given = [ITERATION >= 0, search_succeeds(ITERATION), heard]
    start = z3.Int("chunk_start")
    facts = [SIZES, common_path_is_true(runs), runs.played, success.at((PLACE, runs.inner_length))]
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
        base=[*facts, loop.starts, joined.unfold(0, COMMON.number, word, start)],
        step=lambda so_far: [
            *(so_far, *facts, loop.goes_on),
            *(each.at((PLACE, start + COUNT)) for each in (runs.played, success)),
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


def _probability(name: str, holds: Formula) -> Definition:
    """The mass of the first `COUNT` runs in which `holds` is true of the iteration `STEP`."""
    in_last = z3.substitute(holds, (BOOSTED_RUN, COUNT - 1), (ITERATION, STEP))
    last = z3.If(in_last, _MASS(RUN, STEP, COUNT - 1), 0)
    return define_recursively(
        name, [COUNT, RUN, STEP], z3.RealVal(0), lambda earlier: earlier(RUN, STEP) + last
    )


class IterationLemma:
    """Lemma 4.4, for the iteration `STEP` after any outcomes of the iterations before it."""

    def __init__(self, runs: BoostedRuns) -> None:
        inner, whole = inner_clause(runs), iteration_clause(runs)
        covered = prove(
            "failure-has-a-cause",
            whole.holds,
            given=[ITERATION >= 0, inner.holds, search_succeeds(ITERATION)],
            by=[
                *(inner.meaning, whole.meaning, runs.never_raises),
                *(_noiseless_transcript_extends(runs, party) for party in runs.parties.values()),
            ],
        )
        sums = fails, inner_fails, search_fails = (
            _probability("iteration_fails", z3.Not(whole.holds)),
            _probability("inner_scheme_fails", z3.Not(inner.holds)),
            _probability("search_fails", z3.Not(search_succeeds(ITERATION))),
        )
        first = COUNT, RUN, STEP
        union = induction(
            "union-of-causes",
            COUNT,
            z3.Implies(STEP >= 0, fails(*first) <= inner_fails(*first) + search_fails(*first)),
            base=[each.unfold(0, RUN, STEP) for each in sums],
            step=lambda so_far: [
                so_far,
                covered.at((BOOSTED_RUN, COUNT), (ITERATION, STEP)),
                DISTRIBUTION.at((BOOSTED_RUN, COUNT)),
                *(each.unfold(COUNT + 1, RUN, STEP) for each in sums),
            ],
        )
        every = _RUNS, RUN, STEP
        self.inner_scheme_scales = assume(
            "whatever came before, the inner scheme breaks its clause with probability at most μ",
            inner_fails(*every) <= MU,
            [RUN, STEP],
        )
        # That the theorem applies is proved: the trees share just a path, and its bits are sent.
        cited = axiom(
            THEOREM_4_1,
            z3.Implies(STEP >= 0, search_fails(*every) <= SEARCH_FAILURE),
            [RUN, STEP],
            because=[common_path_is_true(runs), _search_is_played(runs)],
        )
        self.failure = fails(*every)
        self.theorem = prove(
            "iteration-seldom-fails",
            self.failure <= MU + SEARCH_FAILURE,
            given=[STEP >= 0],
            by=[union.at((COUNT, _RUNS)), DISTRIBUTION, self.inner_scheme_scales, cited],
        ).as_claim("lemma-4.4")


@cache
def iteration_lemma(runs: BoostedRuns) -> IterationLemma:
    return IterationLemma(runs)
