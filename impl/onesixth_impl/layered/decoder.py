"""CDec (Definition 5.10), one symbol at a time.

A vertex is listed when a matching edge ends there with a negative deficit. Deficits are whole
numbers: a symbol that does not match adds `miss`, and one that does takes away `hit`.
"""

from fractions import Fraction
from typing import Final, NamedTuple

import numpy as np

from onesixth_impl.alphabet import NOTHING
from onesixth_impl.compiling import Array, Record, kernel, layout, new_record
from onesixth_impl.layered.chain import ANCHOR, add_anchor, best_anchor, settle
from onesixth_impl.layered.codes import INTERNED, MATCH, TABULATED, Code, matching_edges
from onesixth_impl.layered.dense import UNREACHED, advance_table
from onesixth_impl.transcripts.trie import Tree, unpack

DECODER_STATE: Final = layout("dense interned miss hit layer matched count oldest settled")


class Decoder(NamedTuple):
    state: Record
    matches: Array
    """The first `state.matched` are the edges that match the last symbol."""
    anchors: Array
    table: Array


def rounded_down(epsilon: Fraction, longest: int) -> Fraction:
    """The greatest fraction up to ε whose denominator is at most `longest`.

    A suffix of at most that length has a share of matches over one exactly when it is over the
    other. So the lists stay the same, and the deficits fit in 64 bits.
    """
    closest = epsilon.limit_denominator(longest)
    if closest <= epsilon:
        return closest
    # Its left neighbour a/b in the Farey sequence has numerator · b − a · denominator = 1.
    numerator, denominator = closest.as_integer_ratio()
    below = longest - (longest - pow(numerator, -1, denominator)) % denominator
    return Fraction((numerator * below - 1) // denominator, below)


def most_matches(code: Code) -> int:
    """How many edges of one layer can share a label."""
    if code.shape.kind == TABULATED:
        return 8 << int(code.shape.cap)
    return 1 if code.shape.kind == INTERNED else 1 << int(code.shape.width - code.shape.bits)


def new_decoder(code: Code, epsilon: Fraction, longest: int, dense: bool) -> Decoder:
    """A decoder for words of up to `longest` symbols."""
    miss, whole = rounded_down(epsilon, max(longest, 1)).as_integer_ratio()
    cap, matches = int(code.shape.cap), most_matches(code)
    # The root is an anchor with the key 0, and it reaches every vertex that a layer has.
    state = new_record(
        DECODER_STATE, dense=dense, interned=code.shape.kind == INTERNED, miss=miss, settled=0
    )
    state.hit = whole - miss
    live = 1 if dense else (2 * cap + 1) * matches
    table = np.full((2, 2 << cap if dense else 2), UNREACHED)
    table[0, 1] = 0
    anchors = np.zeros(1 << (live - 1).bit_length(), ANCHOR)
    return Decoder(state, np.zeros(matches, MATCH), anchors, table)


@kernel
def feed(tree: Tree, code: Code, decoder: Decoder, symbol: int) -> None:
    state, matches = decoder.state, decoder.matches
    layer, cap = int(state.layer), int(code.shape.cap)
    count = matching_edges(tree, code, layer, symbol, matches)
    newest_tip = state.count - 1
    for index in range(count):
        match = matches[index]
        if state.dense:
            match.deficit = decoder.table[layer & 1, match.source] - state.hit
        else:
            carried, anchor = best_anchor(
                tree.nodes, state, decoder.anchors, newest_tip, match.source
            )
            match.deficit = carried - state.hit
            add_anchor(state, decoder.anchors, match, anchor)
    state.matched = count
    state.layer = layer + 1
    if state.dense:
        advance_table(decoder.table, layer, cap, state.miss, matches, count)
    else:
        settle(state, decoder.anchors, cap)


@kernel
def decoded_node(tree: Tree, decoder: Decoder) -> int:
    """The one listed vertex, or else NOTHING."""
    vertex = NOTHING
    for index in range(decoder.state.matched):
        match = decoder.matches[index]
        if match.deficit < 0:
            if vertex != NOTHING and vertex != match.end:
                return NOTHING
            vertex = int(match.end)
    return vertex if vertex == NOTHING or decoder.state.interned else unpack(tree, vertex)


def listed_vertices(decoder: Decoder) -> set[int]:
    """L_i, after at least one symbol."""
    matches = decoder.matches[: decoder.state.matched]
    return set(matches["end"][matches["deficit"] < 0].tolist())
