"""A concrete layered code, as a table of its edges."""

from collections.abc import Iterator
from typing import TypeAlias

from onesixth.errors import InputError, quoted
from onesixth_spec.layered import LayeredCode, Vertex

MOST_EDGES = 20_000

Arc: TypeAlias = tuple[int, str, int, int]
"""An edge: the number of its tail, its input symbol, the number of its head, and its label."""


def arcs_by_layer(code: LayeredCode[Vertex], depth: int) -> Iterator[list[Arc]]:
    """The edges that can be reached, with the vertices of each layer numbered from 0."""
    graph, tails = code.graph, [code.graph.root]
    for layer in range(depth):
        heads: dict[Vertex, int] = {}
        yield [
            (
                number,
                edge,
                heads.setdefault(graph.move(layer, tail, edge), len(heads)),
                code.label(layer, tail, edge),
            )
            for number, tail in enumerate(tails)
            for edge in graph.alphabet
        ]
        tails = list(heads)


def tabulated(code: LayeredCode[Vertex], depth: int) -> list[list[Arc]]:
    """The first `depth` layers of a user's code, which must be well formed and small."""
    if not isinstance(depth, int) or depth < 1:
        raise InputError(f"depth must be a whole number from 1 up, not {quoted(depth)}")
    if not code.graph.alphabet or any(len(edge) != 1 for edge in code.graph.alphabet):
        raise InputError("the graph needs input symbols, each of them one character")
    layers, edges = [], 0
    for arcs in arcs_by_layer(code, depth):
        layers.append(arcs)
        edges += len(arcs)
        if edges > MOST_EDGES:
            raise InputError(f"the graph has over {MOST_EDGES:,} edges by depth {len(layers)}")
        if strays := [label for *_, label in arcs if not 0 <= label < code.size]:
            raise InputError(f"the label {quoted(strays[0])} is not in range({code.size})")
    return layers
