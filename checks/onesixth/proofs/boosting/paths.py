"""What follows from the definitions of consistent transcripts, and of the common path."""

from functools import cache

import z3

from onesixth.core.kernel import Theorem, induction
from onesixth.core.model.boosting.events import deepest_shared, is_shared, shared_number
from onesixth.core.model.boosting.transcripts import (
    COUNT,
    LENGTH,
    N0,
    NODE,
    NUMBER,
    ProtocolNode,
    ancestor,
    consistent,
    true_prefix,
)
from onesixth.core.model.boosting.vocabulary import BOOSTED_RUN, ITERATION
from onesixth_spec.noiseless import Role


def at_node(theorem: Theorem, node: ProtocolNode) -> Theorem:
    """A theorem about `NODE`, at another."""
    return theorem.at(*zip(NODE.parts, node.parts, strict=True))


@cache
def prefixes_are_consistent(role: Role) -> Theorem:
    """If `NODE` is consistent, so it is without its last `COUNT` bits."""
    shorter = ProtocolNode(LENGTH - COUNT, ancestor(COUNT, NUMBER))
    parent = ProtocolNode(LENGTH - 1, NUMBER / 2)
    return induction(
        f"{role}-prefixes-are-consistent",
        COUNT,
        z3.Implies(z3.And(NODE.fits(role), COUNT <= LENGTH), shorter.fits(role)),
        base=[ancestor.unfold(0, NUMBER)],
        step=lambda so_far: [
            at_node(so_far, parent),
            ancestor.unfold(COUNT + 1, NUMBER),
            consistent[role].equation,
        ],
        over=NODE.parts,
    )


@cache
def shared_nodes_are_true() -> Theorem:
    """If `NODE` is consistent with both inputs, it is a prefix of the true transcript."""
    return induction(
        "shared-nodes-are-true",
        LENGTH,
        z3.Implies(z3.And([NODE.fits(role) for role in Role]), true_prefix(LENGTH) == NUMBER),
        base=[true_prefix.unfold(0), consistent[Role.ALICE].unfold(0, NUMBER)],
        step=lambda so_far: [
            so_far.at((NUMBER, NUMBER / 2)),
            true_prefix.unfold(LENGTH + 1),
            *(consistent[role].unfold(LENGTH + 1, NUMBER) for role in Role),
        ],
        over=[NUMBER],
    )


@cache
def common_path_is_longest() -> Theorem:
    """If `NODE` is in both trees and at most n0 long, the common path is in both and no shorter."""
    place = BOOSTED_RUN, ITERATION
    length = deepest_shared(COUNT, *place)
    deepest = ProtocolNode(length, shared_number(length, *place))
    within = z3.And(is_shared(ITERATION, NODE), LENGTH >= 0, LENGTH <= COUNT)
    return induction(
        "common-path-is-longest",
        COUNT,
        z3.Implies(within, z3.And(is_shared(ITERATION, deepest), length >= LENGTH)),
        base=[deepest_shared.unfold(0, *place), shared_number.unfold(0, *place, NUMBER)],
        step=lambda so_far: [
            so_far,
            deepest_shared.unfold(COUNT + 1, *place),
            shared_number.unfold(COUNT + 1, *place, NUMBER),
        ],
    ).at((COUNT, N0))
