"""Layered codes small enough to write out as tables: all of them, or random ones."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cache
from itertools import permutations, product
from random import Random
from string import digits
from typing import TypeAlias

from attrs import frozen

from onesixth.files.located import Located
from onesixth.files.writing import Document
from onesixth_spec.layered import LayeredCode, LayeredGraph

Rows: TypeAlias = tuple[tuple[int, ...], ...]
"""One layer: a row for each vertex, with a number for each edge that leaves it."""

MOST_DEPTH = 8
MOST_LAYER_EDGES = 8
MOST_PATHS = 256
MOST_SYMBOLS = 2**32


@frozen
class SmallCode:
    """Vertices are numbered from 0 in each layer, and the input symbols are `0`, `1` and so on."""

    children: tuple[Rows, ...]
    labels: tuple[Rows, ...]
    size: int

    @property
    def depth(self) -> int:
        return len(self.children)

    @property
    def code(self) -> LayeredCode[int]:
        children, labels = self.children, self.labels
        alphabet = tuple(digits[: len(children[0][0])])
        graph = LayeredGraph(0, alphabet, lambda layer, at, edge: children[layer][at][int(edge)])
        return LayeredCode(graph, self.size, lambda layer, at, edge: labels[layer][at][int(edge)])

    def symbols(self, layer: int) -> list[int]:
        return sorted(set(_flat(self.labels[layer])))


def _flat(rows: Sequence[Sequence[int]]) -> tuple[int, ...]:
    return tuple(number for row in rows for number in row)


def _paired(numbers: Sequence[int]) -> Rows:
    return tuple(zip(numbers[::2], numbers[1::2], strict=True))


def _renamed(numbers: Sequence[int]) -> tuple[int, ...]:
    """The same pattern of equal numbers, with names given in order of first use."""
    names = list(dict.fromkeys(numbers))
    return tuple(map(names.index, numbers))


def _partitions(count: int, most_parts: int) -> list[tuple[int, ...]]:
    """Each way to split `count` things into parts, as the number of each one's part."""
    if count == 1:
        return [(0,)]
    shorter = _partitions(count - 1, most_parts)
    return [(*parts, last) for parts in shorter for last in range(min(max(parts) + 2, most_parts))]


class Labels(Enum):
    """How much of a labelling a claim can see."""

    NONE = auto()
    MATCHES = auto()
    """Only which edges match the word: those with the label 0, where the others have 1."""
    ALL = auto()


@cache
def _layers(vertices: int, width: int, seen: Labels) -> list[tuple[Rows, Rows]]:
    """The children and labels of every binary layer, up to the order of each vertex's edges."""
    edges = 2 * vertices
    if seen is Labels.MATCHES:
        labellings = list(product((0, 1), repeat=edges))
    else:
        labellings = _partitions(edges, edges if seen is Labels.ALL else 1)
    orders = [_flat(o) for o in product(*(permutations(pair) for pair in _paired(range(edges))))]

    def reordered(
        children: Sequence[int], labels: Sequence[int], order: Sequence[int]
    ) -> tuple[Rows, Rows]:
        moved = [labels[edge] for edge in order]
        heads = _renamed([children[edge] for edge in order])
        return _paired(heads), _paired(moved if seen is Labels.MATCHES else _renamed(moved))

    layers = product(_partitions(edges, width), labellings)
    return sorted({min(reordered(*layer, order) for order in orders) for layer in layers})


def all_codes(depth: int, width: int, seen: Labels = Labels.ALL) -> Iterator[SmallCode]:
    """Every code on a binary graph with up to `width` vertices a layer, up to the names of its
    vertices, edges and symbols. The last symbol of each code labels no edge."""

    def extended(children: tuple[Rows, ...], labels: tuple[Rows, ...]) -> Iterator[SmallCode]:
        if len(children) == depth:
            yield SmallCode(children, labels, 2 + max(max(_flat(rows)) for rows in labels))
            return
        vertices = 1 + max(_flat(children[-1])) if children else 1
        for heads, marks in _layers(vertices, width, seen):
            yield from extended((*children, heads), (*labels, marks))

    return extended((), ())


def random_code(random: Random, depth: int, width: int, size: int) -> SmallCode:
    """A random binary graph with up to `width` vertices a layer, labelled uniformly."""
    children, vertices = [], 1
    for _ in range(depth):
        heads = _renamed([random.randrange(width) for _ in range(2 * vertices)])
        children.append(_paired(heads))
        vertices = 1 + max(heads)
    return relabelled(random, tuple(children), size)


def relabelled(random: Random, children: tuple[Rows, ...], size: int) -> SmallCode:
    """A uniformly random code on the graph that `children` gives."""
    labels = tuple(
        tuple(tuple(random.randrange(size) for _ in row) for row in rows) for rows in children
    )
    return SmallCode(children, labels, size)


def code_document(code: SmallCode) -> Document:
    return {"size": code.size, "children": code.children, "labels": code.labels}


def read_code(node: Located) -> SmallCode:
    fields = node.fields(["size", "children", "labels"])
    size, layers = fields["size"].integer(1, MOST_SYMBOLS), fields["children"].items()
    if not 1 <= len(layers) <= MOST_DEPTH:
        fields["children"].fail(f"must have from 1 to {MOST_DEPTH} layers, not {len(layers)}")
    letters = len(layers[0].items(1)[0].items())
    if not letters or letters ** len(layers) > MOST_PATHS:
        fields["children"].fail(f"the graph must have from 1 to {MOST_PATHS} full paths")

    def rows(layer: Located, vertices: int, most: int) -> Rows:
        return tuple(
            tuple(entry.integer(0, most) for entry in row.items(letters))
            for row in layer.items(vertices)
        )

    children, labels, vertices = [], [], 1
    for heads, marks in zip(layers, fields["labels"].items(len(layers)), strict=True):
        if vertices * letters > MOST_LAYER_EDGES:
            heads.fail(f"a layer may have at most {MOST_LAYER_EDGES} edges")
        children.append(rows(heads, vertices, MOST_LAYER_EDGES - 1))
        labels.append(rows(marks, vertices, size - 1))
        vertices = 1 + max(_flat(children[-1]))
    return SmallCode(tuple(children), tuple(labels), size)
