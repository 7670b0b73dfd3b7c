"""Layered codes on the transcript graph: an edge's label, and the edges that carry a label.

An edge's number is 4 · (its packed transcript) + (its index in `EDGES`).
"""

from typing import Final, NamedTuple

from onesixth_impl.alphabet import REWIND, STAY
from onesixth_impl.compiling import Array, Record, kernel, layout
from onesixth_impl.mixing import BITS, draw
from onesixth_impl.transcripts.trie import Tree, move

INTERNED: Final = 0
"""An injective keyed code, whose symbols are never computed. 4 · (node + 1) + edge stands for the
label of that edge, and any number below 4 for a symbol that labels nothing. Vertices are nodes."""
KEYED: Final = 1
"""The top bits of a keyed permutation of the edge's number. Vertices are packed transcripts."""
TABULATED: Final = 2
"""Any code, by a row of `labels` for each recent layer. Vertices are packed transcripts."""

WIDEST: Final = BITS
"""The most bits in a symbol or an edge's number that a kernel computes."""

CODE_SHAPE: Final = layout("kind cap key width bits window")
MATCH: Final = layout("source end deficit")


class Code(NamedTuple):
    shape: Record
    labels: Array


@kernel
def _multipliers(key: int, layer: int) -> tuple[int, int]:
    return draw(key, 2 * layer) | 1, draw(key, 2 * layer + 1) | 1


@kernel
def _inverse(odd: int, mask: int) -> int:
    """Newton's iteration modulo a power of two. Each step doubles the bits that are right."""
    inverse = odd & mask
    while odd * inverse & mask != 1:
        inverse = inverse * (2 - (odd * inverse & mask)) & mask
    return inverse


@kernel
def _shuffle(value: int, first: int, second: int, width: int) -> int:
    """A permutation of `width` bits. With the multipliers inverted and swapped, its inverse."""
    mask = (1 << width) - 1
    value = value * first & mask
    return (value ^ value >> ((width + 1) >> 1)) * second & mask


@kernel
def permute(key: int, width: int, layer: int, number: int) -> int:
    first, second = _multipliers(key, layer)
    return _shuffle(number, first, second, width)


@kernel
def inverse_multipliers(key: int, width: int, layer: int) -> tuple[int, int]:
    first, second = _multipliers(key, layer)
    return _inverse(second, (1 << width) - 1), _inverse(first, (1 << width) - 1)


@kernel
def unpermute(key: int, width: int, layer: int, value: int) -> int:
    first, second = inverse_multipliers(key, width, layer)
    return _shuffle(value, first, second, width)


@kernel
def label(tree: Tree, code: Code, layer: int, node: int, edge: int) -> int:
    shape = code.shape
    if shape.kind == INTERNED:
        return 4 * (node + 1) + edge
    number = 4 * int(tree.nodes[node].packed) + edge
    if shape.kind == TABULATED:
        return int(code.labels[layer % shape.window, number])
    width = int(shape.width)
    return permute(shape.key, width, layer, number) >> (width - int(shape.bits))


@kernel
def token(
    tree: Tree, code: Code, layer: int, node: int, first: int, second: int
) -> tuple[int, int]:
    """The labels of two edges in a row. No party's own path meets the cap."""
    middle = move(tree, node, first)
    return label(tree, code, layer, node, first), label(tree, code, layer + 1, middle, second)


@kernel
def _note_packed(match: Record, number: int, cap: int) -> None:
    source, edge = number >> 2, number & 3
    match.source = match.end = source
    if edge == REWIND:
        match.end = max(1, source >> 1)
    elif edge != STAY and source >> cap == 0:
        match.end = 2 * source + edge


@kernel
def matching_edges(tree: Tree, code: Code, layer: int, symbol: int, matches: Array) -> int:
    """Write the edges out of `layer` that carry `symbol` to `matches`, and return how many."""
    shape, count = code.shape, 0
    cap = int(shape.cap)
    if shape.kind == INTERNED:
        source, edge = (symbol >> 2) - 1, symbol & 3
        if source < 0 or tree.nodes[source].depth > layer:
            return 0
        is_capped = edge < REWIND and tree.nodes[source].depth == cap
        matches[0].source = source
        matches[0].end = source if is_capped else move(tree, source, edge)
        return 1
    numbers = 8 << min(layer, cap)
    if shape.kind == TABULATED:
        row = layer % shape.window
        for number in range(4, numbers):
            if code.labels[row, number] == symbol:
                _note_packed(matches[count], number, cap)
                count += 1
        return count
    width = int(shape.width)
    dropped = width - int(shape.bits)
    first, second = inverse_multipliers(shape.key, width, layer)
    for low_bits in range(1 << dropped):
        number = _shuffle(symbol << dropped | low_bits, first, second, width)
        if 4 <= number < numbers:
            _note_packed(matches[count], number, cap)
            count += 1
    return count
