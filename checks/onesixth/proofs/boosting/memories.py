"""What is true of a party's tree and weights after any iterations, and so of its output."""

from functools import cache

import z3

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.symbolic.terms import larger
from onesixth.proofs.boosting.loops import PathLoop
from onesixth.proofs.boosting.runs import BoostedRuns, PartyRun
from onesixth.proofs.boosting.transcripts import (
    COUNT,
    LENGTH,
    N0,
    NODE,
    ROOT,
    WORD,
    ProtocolNode,
    at_node,
    consistent,
    prefixes_are_consistent,
    size_of,
)
from onesixth.proofs.boosting.vocabulary import (
    BETA,
    BOOSTED_RUN,
    INNER_RANGES,
    ITERATION,
    NAMES,
    SIZES,
)
from onesixth.proofs.trusting import axiom
from onesixth_spec.noiseless import Role

OWN_TREE = (
    "Whatever a party hears, tree intersection ends at a node of its own tree, as step 2 of "
    "Protocol 2 says."
)

OTHER = ProtocolNode(*z3.Ints("other_length other_number"))
"""Any second transcript."""


def _what_was_heard(role: Role) -> tuple[Formula, ...]:
    word = NAMES[role].heard(ITERATION)
    return ITERATION, word, larger(size_of(word), 0)


def finished(role: Role) -> Formula:
    """The party's search ends within the transcript that the inner scheme gives it."""
    return NAMES[role].finishes(*_what_was_heard(role))


def found(role: Role) -> ProtocolNode:
    return NAMES[role].finds(*_what_was_heard(role))


def _stays_consistent(
    role: Role, name: str, loop: PathLoop, given: Formula, *, may_stop: bool
) -> Theorem:
    """If `given`, the loop ends with a consistent path. Each pass adds a bit, until it stops."""
    path, most = loop.path(COUNT), loop.path(0).length + COUNT
    grows = z3.If(
        loop.has_stopped(COUNT), z3.And(may_stop, path.length <= most), path.length == most
    )
    return induction(
        f"{role}-{name}-is-consistent",
        COUNT,
        z3.Implies(z3.And(given, loop.passes >= COUNT), z3.And(path.fits(role), grows)),
        base=[SIZES, loop.starts, consistent[role].unfold(0, 0)],
        step=lambda so_far: [
            *(so_far, SIZES, loop.starts, loop.goes_on),
            consistent[role].unfold(*loop.path(COUNT + 1).parts),
        ],
    ).at((COUNT, loop.passes))


@cache
def nodes_are_consistent(party: PartyRun) -> Theorem:
    """The tree holds the root, and `NODE` only if it is consistent. So it is with the keys of the
    weights, which are also complete."""
    role, names = party.role, NAMES[party.role]
    own_node = names.holds(ITERATION, *names.finds(ITERATION, WORD, COUNT).parts)
    own_tree = axiom(
        OWN_TREE,
        z3.Implies(z3.And(ITERATION >= 0, names.finishes(ITERATION, WORD, COUNT)), own_node),
        [BOOSTED_RUN, ITERATION, WORD, COUNT],
    ).at(*zip((ITERATION, WORD, COUNT), _what_was_heard(role), strict=True))
    sound_start = z3.And(finished(role), found(role).fits(role))
    grown = party.new_edges.end
    prefixes = prefixes_are_consistent(role).at(
        (COUNT, grown.length - LENGTH), *zip(NODE.parts, grown.parts, strict=True)
    )
    root_fits = consistent[role].unfold(0, 0)
    extended = _stays_consistent(role, "grown-path", party.new_edges, sound_start, may_stop=True)
    return induction(
        f"{role}-nodes-are-consistent",
        ITERATION,
        z3.And(
            names.holds(ITERATION, *ROOT.parts),
            z3.Implies(names.holds(ITERATION, *NODE.parts), NODE.fits(role)),
            z3.Implies(names.has(ITERATION, *NODE.parts), z3.And(NODE.fits(role), LENGTH == N0)),
        ),
        base=[SIZES, party.starts, at_node(party.starts, ROOT), root_fits],
        step=lambda so_far: [
            *(SIZES, so_far, at_node(so_far, found(role)), own_tree, extended, prefixes, root_fits),
            *(party.learns, at_node(party.learns, ROOT)),
        ],
        over=NODE.parts,
    )


@cache
def weights_are_bounded(party: PartyRun) -> Theorem:
    """No weight is negative, two leaves weigh at most the total, and a vote is at most 1."""
    names = NAMES[party.role]
    one, other = (names.weight(ITERATION, *node.parts) for node in (NODE, OTHER))
    total = names.total(ITERATION)
    return induction(
        f"{party.role}-weights-are-bounded",
        ITERATION,
        z3.And(
            z3.Or(names.has(ITERATION, *NODE.parts), one == 0),
            *(one >= 0, one <= total, total <= ITERATION),
            z3.Or(NODE == OTHER, one + other <= total),
        ),
        base=[party.starts, at_node(party.starts, OTHER)],
        step=lambda so_far: [
            *(so_far, at_node(so_far, found(party.role)), INNER_RANGES),
            *(party.learns, at_node(party.learns, OTHER)),
        ],
        over=NODE.parts,
    )


def at_end(theorem: Theorem, node: ProtocolNode, other: ProtocolNode = OTHER) -> Theorem:
    """A theorem about `NODE` and `OTHER`, at these two after the last iteration."""
    nodes = zip((*NODE.parts, *OTHER.parts), (*node.parts, *other.parts), strict=True)
    return theorem.at((ITERATION, BETA), *nodes)


@cache
def outputs_are_consistent(runs: BoostedRuns) -> Theorem:
    goals, facts = [], [SIZES, runs.never_raises]
    for role, party in runs.parties.items():
        goals += [party.transcript.fits(role), party.transcript.length == N0]
        facts += [
            at_node(party.chooses, party.first_leaf.end),
            at_end(nodes_are_consistent(party), party.transcript),
            _stays_consistent(role, "first-leaf", party.first_leaf, True, may_stop=False),
            party.first_leaf.starts,
        ]
    return prove("outputs-are-consistent", z3.And(goals), by=facts).as_claim(
        "theorem-4.3-consistency"
    )


@cache
def confidences_are_in_range(runs: BoostedRuns) -> Theorem:
    goals, facts = [], [SIZES, runs.never_raises]
    for party in runs.parties.values():
        goals += [party.confidence >= 0, party.confidence <= 1]
        facts += [
            at_end(weights_are_bounded(party), node)
            for node in (party.transcript, party.first_leaf.end)
        ]
    return prove("confidences-are-in-range", z3.And(goals), by=facts).as_claim(
        "theorem-4.3-confidence"
    )
