"""What is true of a party's tree and weights after any iterations, and so of its output."""

from functools import cache

import z3

from onesixth.core.axioms.boosting import as_read, ends_in_own_tree
from onesixth.core.kernel import Formula, Theorem, induction
from onesixth.core.model.boosting.loops import PathLoop
from onesixth.core.model.boosting.runs import BoostedRuns, PartyRun
from onesixth.core.model.boosting.transcripts import (
    COUNT,
    LENGTH,
    N0,
    NODE,
    ROOT,
    ProtocolNode,
    consistent,
)
from onesixth.core.model.boosting.vocabulary import (
    BETA,
    INNER_RANGES,
    ITERATION,
    NAMES,
    SIZES,
    finished,
    found,
)
from onesixth.core.statements import boosting as statements
from onesixth.proofs.boosting.paths import at_node, prefixes_are_consistent
from onesixth.proofs.boosting.steps import prove_claim
from onesixth_spec.noiseless import Role

OTHER = ProtocolNode(*z3.Ints("other_length other_number"))
"""Any second transcript."""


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
        base=[SIZES, as_read(loop.starts), consistent[role].unfold(0, 0)],
        step=lambda so_far: [
            *(so_far, SIZES, as_read(loop.starts), as_read(loop.goes_on)),
            consistent[role].unfold(*loop.path(COUNT + 1).parts),
        ],
    ).at((COUNT, loop.passes))


@cache
def nodes_are_consistent(party: PartyRun) -> Theorem:
    """The tree holds the root. `NODE` is in the tree only if it is consistent, and is a key of the
    weights only if it is consistent and complete."""
    role, names = party.role, NAMES[party.role]
    own_tree = ends_in_own_tree(role)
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
        base=[SIZES, as_read(party.starts), at_node(as_read(party.starts), ROOT), root_fits],
        step=lambda so_far: [
            *(SIZES, so_far, at_node(so_far, found(role)), own_tree, extended, prefixes, root_fits),
            *(as_read(party.learns), at_node(as_read(party.learns), ROOT)),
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
        base=[as_read(party.starts), at_node(as_read(party.starts), OTHER)],
        step=lambda so_far: [
            *(so_far, at_node(so_far, found(party.role)), INNER_RANGES),
            *(as_read(party.learns), at_node(as_read(party.learns), OTHER)),
        ],
        over=NODE.parts,
    )


def at_end(theorem: Theorem, node: ProtocolNode, other: ProtocolNode = OTHER) -> Theorem:
    """A theorem about `NODE` and `OTHER`, at these two after the last iteration."""
    nodes = zip((*NODE.parts, *OTHER.parts), (*node.parts, *other.parts), strict=True)
    return theorem.at((ITERATION, BETA), *nodes)


@cache
def outputs_are_consistent(runs: BoostedRuns) -> Theorem:
    facts = [SIZES]
    for role, party in runs.parties.items():
        facts += [
            at_node(as_read(party.chooses), party.first_leaf.end),
            at_end(nodes_are_consistent(party), party.transcript),
            _stays_consistent(role, "first-leaf", party.first_leaf, True, may_stop=False),
            as_read(party.first_leaf.starts),
        ]
    return prove_claim("outputs-are-consistent", statements.consistency(), facts)


@cache
def confidences_are_in_range(runs: BoostedRuns) -> Theorem:
    facts = [SIZES]
    for party in runs.parties.values():
        facts += [
            at_end(weights_are_bounded(party), node)
            for node in (party.transcript, party.first_leaf.end)
        ]
    return prove_claim("confidences-are-in-range", statements.confidence(), facts)
