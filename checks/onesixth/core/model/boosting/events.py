"""What Lemmas 4.4 and 4.5 and Theorem 4.3 speak of, defined from the names for a run."""

from collections.abc import Callable
from functools import cache

import z3
from attrs import frozen

from onesixth.core.kernel import Definition, Formula, define_choice, define_recursively
from onesixth.core.model.boosting.clauses import JudgedOutput
from onesixth.core.model.boosting.runs import BoostedRuns, PartyRun
from onesixth.core.model.boosting.sums import RunningSum, mass_of, running_sum
from onesixth.core.model.boosting.transcripts import (
    LENGTH,
    N0,
    NODE,
    NUMBER,
    PLACE,
    TRUTH,
    ProtocolNode,
    bit_at,
    is_turn_of,
    on_true_path,
)
from onesixth.core.model.boosting.vocabulary import (
    BETA,
    BOOSTED_RUN,
    CHUNK,
    EPSILON,
    ITERATION,
    NAMES,
    SEARCH_LENGTH,
    corruption,
    finished,
    found,
    noiseless,
)
from onesixth.core.symbolic.terms import smaller
from onesixth_spec.noiseless import Role

FAILURES = z3.Int("failures")
"""Any number of earlier iterations that failed."""

_WHERE = BOOSTED_RUN, ITERATION


def is_shared(iteration: Formula, node: ProtocolNode) -> Formula:
    """Both trees hold the node before the iteration."""
    return z3.And([NAMES[role].holds(iteration, *node.parts) for role in Role])


shared_number = define_choice(
    "shared_number", [LENGTH, *_WHERE], NUMBER, is_shared(ITERATION, NODE)
)
"""The bits of a node of that length in both trees, if there is one."""


def _deepest(shorter: Callable[..., Formula]) -> Formula:
    node = ProtocolNode(LENGTH, shared_number(LENGTH, *_WHERE))
    return z3.If(is_shared(ITERATION, node), LENGTH, shorter(*_WHERE))


deepest_shared = define_recursively("deepest_shared", [LENGTH, *_WHERE], z3.IntVal(0), _deepest)
"""The greatest length, up to the given one, of a node in both trees."""


def common(iteration: Formula) -> ProtocolNode:
    """ℰ_A ∩ ℰ_B: the longest path in both trees, before the iteration."""
    length = deepest_shared(N0, BOOSTED_RUN, iteration)
    return ProtocolNode(length, shared_number(length, BOOSTED_RUN, iteration))


COMMON = common(ITERATION)
EXTENDED = on_true_path(smaller(N0, COMMON.length + CHUNK))
"""The true transcript, up to ℓ bits past the common path."""


def extends_rightly(party: PartyRun) -> Formula:
    """E_i: from what it heard, the party finds the common path and extends it truly."""
    role = party.role
    return z3.And(finished(role), found(role) == COMMON, party.new_edges.end == EXTENDED)


@frozen(eq=False)
class ForAll:
    """A condition at a counterexample, if it has one. So `holds` says that it always holds."""

    holds: Formula
    choice: Definition

    @property
    def counterexample(self) -> tuple[Formula, Formula]:
        """The constant that the condition is about, and its value at the counterexample."""
        *others, constant = self.choice.parameters
        return constant, self.choice(*others)


def _for_all(name: str, constant: Formula, condition: Formula, *others: Formula) -> ForAll:
    choice = define_choice(name, others, constant, z3.Not(condition))
    return ForAll(z3.substitute(condition, (constant, choice(*others))), choice)


def _carries_search(role: Role) -> Formula:
    """If it is the party's turn at `PLACE`, and its search goes on, the bit is that search's."""
    names, word = NAMES[role], noiseless(ITERATION)
    searching = z3.And(is_turn_of(role, PLACE), z3.Not(names.finishes(ITERATION, word, PLACE)))
    sent = bit_at(word, PLACE) == names.searches_with(ITERATION, word, PLACE)
    return z3.Implies(z3.And(PLACE >= 0, PLACE < SEARCH_LENGTH, searching), sent)


def _finds_common_path(role: Role) -> Formula:
    whole_search = ITERATION, noiseless(ITERATION), SEARCH_LENGTH
    return z3.And(NAMES[role].finishes(*whole_search), NAMES[role].finds(*whole_search) == COMMON)


SEARCH_IS_PLAYED = _for_all("misplayed", PLACE, z3.And([*map(_carries_search, Role)]), *_WHERE)
_IS_TRUE_IF_SHARED = z3.Implies(is_shared(ITERATION, NODE), on_true_path(LENGTH) == NODE)
SHARED_OF_LENGTH_ARE_TRUE = _for_all("stray_number", NUMBER, _IS_TRUE_IF_SHARED, LENGTH, *_WHERE)
SHARED_ARE_TRUE = _for_all("stray_length", LENGTH, SHARED_OF_LENGTH_ARE_TRUE.holds, *_WHERE)

SEARCH_SUCCEEDS = z3.And([*map(_finds_common_path, Role)])
"""Without noise, both parties would find the common path in `ITERATION`."""


def lead(role: Role, iteration: Formula) -> Formula:
    """The true leaf's weight, less that of all other leaves."""
    return 2 * NAMES[role].weight(iteration, *TRUTH.parts) - NAMES[role].total(iteration)


SPENT = running_sum("spent", corruption(ITERATION), ITERATION, BOOSTED_RUN)
DELTA = SPENT.before(BETA) / BETA
"""δ: the corruption of the whole run, whose iterations are equally long."""


@frozen(eq=False)
class IterationEvents:
    """The events of `ITERATION`. Each mass is of runs in which `FAILURES` earlier ones failed."""

    inner_scales: Formula
    """The inner scheme meets its clause of Definition 4.2."""
    succeeds: Formula
    """The same with E_i for a right output: one of the two conditions of Lemma 4.5."""
    failed: RunningSum
    """How many iterations do not succeed."""
    all_runs: RunningSum
    fails: RunningSum
    inner_fails: RunningSum
    search_fails: RunningSum
    """The conditions of Theorem 4.1 are met, and yet the search does not succeed."""


@cache
def events_of(runs: BoostedRuns) -> IterationEvents:
    def clause(is_right: Callable[[Role], Formula]) -> Formula:
        outputs = (JudgedOutput(is_right(role), NAMES[role].confidence(ITERATION)) for role in Role)
        return runs.clauses.hold(EPSILON, corruption(ITERATION), outputs)

    inner_scales = clause(lambda role: NAMES[role].heard(ITERATION) == noiseless(ITERATION))
    succeeds = clause(lambda role: extends_rightly(runs.parties[role]))
    search_fails = z3.And(SHARED_ARE_TRUE.holds, SEARCH_IS_PLAYED.holds, z3.Not(SEARCH_SUCCEEDS))
    failed = running_sum("failed", z3.If(succeeds, 0, 1), ITERATION, BOOSTED_RUN)

    def mass(name: str, holds: Formula) -> RunningSum:
        after_failures = z3.And(failed.before(ITERATION) == FAILURES, holds)
        return mass_of(name, after_failures, ITERATION, FAILURES)

    return IterationEvents(
        inner_scales,
        succeeds,
        failed,
        all_runs=mass("so_many_failed", z3.BoolVal(True)),
        fails=mass("iteration_fails", z3.Not(succeeds)),
        inner_fails=mass("inner_scheme_fails", z3.Not(inner_scales)),
        search_fails=mass("search_fails", search_fails),
    )
