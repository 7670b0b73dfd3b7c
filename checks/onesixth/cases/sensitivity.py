"""Sensitivity (Definition 5.6) without a solver, for graphs too deep for the spec's brute force."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import TypeAlias

from onesixth.core.model.arcs import Arc
from onesixth.core.model.arcs import arcs_by_layer as arcs_by_layer
from onesixth_spec.layered import LayeredCode, Vertex

Frontier: TypeAlias = tuple[int | None, ...]
"""For each vertex of a layer, the deficit of its path in a tree, or `None` if it is not in it."""


def collision_bound(code: LayeredCode[Vertex], depth: int) -> int:
    """No tree agrees with any word on more edges, since a tree enters each vertex once."""
    bound = 0
    for arcs in arcs_by_layer(code, depth):
        heads = defaultdict(set)
        for _, _, head, label in arcs:
            heads[label].add(head)
        bound += max(map(len, heads.values()))
    return bound


def most_agreement(code: LayeredCode[Vertex], depth: int, epsilon: Fraction) -> int:
    """The greatest agreement of a prefix tree with its word. Exponential in the width alone.

    A tree is a prefix tree when the path to each leaf has a negative deficit. Deficits are counted
    in units of 1/denominator of ε, and all negative ones are alike.
    """
    best: dict[Frontier, int] = {(-1,): 0}
    for arcs in arcs_by_layer(code, depth):
        entering: dict[int, list[Arc | None]] = defaultdict(lambda: [None])
        for arc in arcs:
            entering[arc[2]].append(arc)
        following: dict[Frontier, int] = {}
        for frontier, agreed in best.items():
            for grown, gain in _growths(frontier, list(entering.values()), epsilon):
                following[grown] = max(following.get(grown, 0), agreed + gain)
        best = following
    return max(agreed for frontier, agreed in best.items() if not _unfinished(frontier))


def _unfinished(frontier: Frontier) -> set[int]:
    return {at for at, deficit in enumerate(frontier) if deficit is not None and deficit >= 0}


def _growths(
    frontier: Frontier, entering: list[list[Arc | None]], epsilon: Fraction
) -> Iterator[tuple[Frontier, int]]:
    """Each way to add a layer to a tree and a symbol to its word, with the agreement gained."""
    unit, step, unfinished = epsilon.denominator, epsilon.numerator, _unfinished(frontier)
    carried = {at: max(deficit, 0) for at, deficit in enumerate(frontier) if deficit is not None}
    usable = [[arc for arc in arcs if arc is None or arc[0] in carried] for arcs in entering]
    for chosen in product(*usable):
        taken = [arc for arc in chosen if arc]
        if not unfinished <= {arc[0] for arc in taken}:
            continue
        labels = [arc[3] for arc in taken]
        # A symbol that matches no edge of the tree is never better than one that matches some.
        for symbol in set(labels) or {0}:
            grown = tuple(
                max(carried[arc[0]] + step - unit * (arc[3] == symbol), -1) if arc else None
                for arc in chosen
            )
            yield grown, labels.count(symbol)


def decide_sensitive(code: LayeredCode[Vertex], depth: int, epsilon: Fraction) -> bool:
    allowed = (1 + epsilon) * depth
    return (
        collision_bound(code, depth) <= allowed or most_agreement(code, depth, epsilon) <= allowed
    )
