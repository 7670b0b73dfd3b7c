"""L_i on the transcript graph, from the edges that match the word and no others.

The deficit table has 2^n0 rows, too many to replay a run with n0 in the hundreds. But a listed
vertex ends a matching edge, and between two matching edges every step that does not match adds ε.
So the least deficit after a matching edge follows from those after earlier ones.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TypeAlias

from attrs import frozen

from onesixth_spec.layered import LayeredGraph, Word
from onesixth_spec.symbols import Transcript
from onesixth_spec.transcript_graph import tree_distance

Preimages: TypeAlias = Callable[[int, int], Iterable[tuple[Transcript, str]]]
"""For a layer and a symbol, every (transcript, edge) that leaves the layer with that label."""


@frozen
class Match:
    """The end of a matching edge, with the least deficit of a path that ends with that edge."""

    layer: int
    transcript: Transcript
    deficit: Fraction


ROOT = Match(0, "", Fraction(-1))


def carried_deficit(
    matches: Iterable[Match], epsilon: Fraction, layer: int, transcript: Transcript
) -> Fraction:
    """The least deficit that a path carries into a vertex, counting a negative one as 0."""
    return min(
        max(match.deficit, Fraction(0)) + (layer - match.layer) * epsilon
        for match in matches
        if tree_distance(match.transcript, transcript) <= layer - match.layer
    )


def next_matches(
    graph: LayeredGraph[Transcript],
    preimages: Preimages,
    epsilon: Fraction,
    matches: tuple[Match, ...],
    layer: int,
    symbol: int,
) -> tuple[Match, ...]:
    """`matches`, extended by the edges out of `layer` that carry `symbol`."""
    return matches + tuple(
        Match(
            layer + 1,
            graph.move(layer, transcript, edge),
            carried_deficit(matches, epsilon, layer, transcript) - (1 - epsilon),
        )
        for transcript, edge in preimages(layer, symbol)
    )


def listed_matches(matches: Iterable[Match], layer: int) -> set[Transcript]:
    return {match.transcript for match in matches if match.layer == layer and match.deficit < 0}


def list_by_matches(
    graph: LayeredGraph[Transcript], preimages: Preimages, word: Word, epsilon: Fraction
) -> set[Transcript]:
    """L_i, for i the length of `word`."""
    matches: tuple[Match, ...] = (ROOT,)
    for layer, symbol in enumerate(word):
        matches = next_matches(graph, preimages, epsilon, matches, layer, symbol)
    return listed_matches(matches, len(word))
