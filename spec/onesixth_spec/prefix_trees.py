"""Prefix trees, agreement and sensitivity (Section 5.2, Definition 5.6), by enumeration."""

from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from itertools import chain, combinations, product
from typing import TypeAlias

from onesixth_spec.decoding import close_paths, list_by_paths
from onesixth_spec.layered import LayeredCode, LayeredGraph, Path, Vertex, Word

Edge: TypeAlias = tuple[int, Vertex, str]
"""An edge of the graph: the layer and vertex that it leaves, and its input symbol."""

Place: TypeAlias = tuple[int, Vertex]
"""A vertex together with its layer."""


def edges_of(graph: LayeredGraph[Vertex], paths: Iterable[Path]) -> frozenset[Edge[Vertex]]:
    """The union of some rooted paths."""
    return frozenset(
        (layer, graph.end(path[:layer]), edge) for path in paths for layer, edge in enumerate(path)
    )


def is_tree(graph: LayeredGraph[Vertex], edges: Collection[Edge[Vertex]]) -> bool:
    """Whether a union of rooted paths enters no vertex by two edges."""
    heads = {(layer + 1, graph.move(layer, vertex, edge)) for layer, vertex, edge in edges}
    return len(heads) == len(edges)


def all_listed(code: LayeredCode[Vertex], word: Word, epsilon: Fraction) -> set[Place[Vertex]]:
    """L: the union of L_1 to L_n."""
    return {
        (layer, vertex)
        for layer in range(1, len(word) + 1)
        for vertex in list_by_paths(code, word[:layer], epsilon)
    }


def prefix_trees_of(
    code: LayeredCode[Vertex], word: Word, epsilon: Fraction, subset: Iterable[Place[Vertex]]
) -> Iterator[frozenset[Edge[Vertex]]]:
    """The prefix trees of a subset of L: one close path to each vertex, where they form a tree."""
    choices = [
        [path for path in close_paths(code, word[:layer], epsilon) if code.graph.end(path) == end]
        for layer, end in subset
    ]
    unions = (edges_of(code.graph, paths) for paths in product(*choices))
    return (edges for edges in unions if is_tree(code.graph, edges))


def prefix_trees(
    code: LayeredCode[Vertex], word: Word, epsilon: Fraction
) -> set[frozenset[Edge[Vertex]]]:
    """𝒫𝒯: the prefix trees of all subsets of L, the empty one included."""
    places = all_listed(code, word, epsilon)
    subsets = chain.from_iterable(combinations(places, size) for size in range(len(places) + 1))
    return {tree for subset in subsets for tree in prefix_trees_of(code, word, epsilon, subset)}


def agreement(code: LayeredCode[Vertex], word: Word, edges: Iterable[Edge[Vertex]]) -> int:
    """agr(C(H), w(H))."""
    return sum(code.label(layer, vertex, edge) == word[layer] for layer, vertex, edge in edges)


def is_sensitive(code: LayeredCode[Vertex], depth: int, epsilon: Fraction) -> bool:
    """Definition 5.6."""
    return all(
        agreement(code, word, tree) <= (1 + epsilon) * depth
        for word in product(range(code.size), repeat=depth)
        for tree in prefix_trees(code, word, epsilon)
    )
