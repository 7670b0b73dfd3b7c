"""CDec's deficits from the matching edges alone.

The end of each matching edge is an *anchor*. A path can go from an anchor to any vertex within as
many tree steps as layers have passed, and its deficit grows by `miss` a layer. So the deficit
carried into a vertex is layer · miss plus the least `key` of the anchors that reach it.

Three facts spare most of the search:

- An anchor 2·cap layers old reaches everything, so the old ones fold into one number, `settled`.
- An anchor has a smaller key than the one that it `extends`, and reaches less. So a line of anchors
  is searched from its *tip* for the first that reaches, by jump pointers as in the trie.
- Every deficit that one match makes negative is as good as any other, so the first one ends it.

With F edges to a label, each symbol costs F searches, and each search tries the tip of every line.
The built-in attacks on an injective code make a few lines, and the worst case is 2·n0·F.
"""

from typing import Final

from onesixth_impl.alphabet import NOTHING
from onesixth_impl.compiling import Array, Record, kernel, layout
from onesixth_impl.transcripts.trie import nodes_within, packed_within

ANCHOR: Final = layout("vertex layer key extends jump span older_tip extended_at")
"""Anchors are numbered in order, and live in a ring whose size is a power of two."""

NEVER: Final = 1 << 62


@kernel
def _reaches(nodes: Array, state: Record, anchor: Record, vertex: int) -> bool:
    steps = state.layer - anchor.layer
    if state.interned:
        return nodes_within(nodes, anchor.vertex, vertex, steps)
    return packed_within(anchor.vertex, vertex, steps)


@kernel
def _first_to_reach(nodes: Array, state: Record, anchors: Array, tip: int, vertex: int) -> int:
    """The latest live anchor that reaches `vertex`, in the line of a tip that does not."""
    mask = len(anchors) - 1
    while True:
        jump, extends = anchors[tip & mask].jump, int(anchors[tip & mask].extends)
        if jump >= state.oldest and not _reaches(nodes, state, anchors[jump & mask], vertex):
            tip = jump
        elif extends < state.oldest:
            return NOTHING
        elif _reaches(nodes, state, anchors[extends & mask], vertex):
            return extends
        else:
            tip = extends


@kernel
def best_anchor(
    nodes: Array, state: Record, anchors: Array, newest_tip: int, vertex: int
) -> tuple[int, int]:
    """The deficit carried into `vertex`, or any that one match makes negative; and its anchor."""
    mask, offset = len(anchors) - 1, state.layer * state.miss
    best, least = NOTHING, state.settled
    # Tips alone come first, since one of them nearly always ends the search.
    for search_lines in range(2):
        tip, newer = newest_tip, NOTHING
        while tip >= state.oldest and least + offset >= state.hit:
            anchor = anchors[tip & mask]
            if -anchor.layer * state.miss >= least:
                break
            if anchor.extended_at < state.layer and newer != NOTHING:
                anchors[newer & mask].older_tip = anchor.older_tip
            else:
                newer, found = tip, NOTHING
                if anchor.key < least:
                    if search_lines:
                        found = _first_to_reach(nodes, state, anchors, tip, vertex)
                    elif _reaches(nodes, state, anchor, vertex):
                        found = tip
                if found != NOTHING and anchors[found & mask].key < least:
                    best, least = found, anchors[found & mask].key
            tip = anchor.older_tip
    return int(least + offset), best


@kernel
def add_anchor(state: Record, anchors: Array, match: Record, extends: int) -> None:
    mask = len(anchors) - 1
    new = anchors[state.count & mask]
    new.vertex = match.end
    new.layer = state.layer + 1
    new.key = max(match.deficit, 0) - new.layer * state.miss
    new.extends = new.jump = extends
    new.span = 1
    new.older_tip = state.count - 1
    new.extended_at = NEVER
    state.count += 1
    if extends != NOTHING:
        previous = anchors[extends & mask]
        previous.extended_at = min(previous.extended_at, state.layer)
        if previous.jump >= state.oldest and anchors[previous.jump & mask].span == previous.span:
            new.jump = anchors[previous.jump & mask].jump
            new.span = 2 * previous.span + 1


@kernel
def settle(state: Record, anchors: Array, cap: int) -> None:
    """Fold the anchors that now reach every vertex."""
    mask = len(anchors) - 1
    while state.oldest < state.count:
        anchor = anchors[state.oldest & mask]
        if state.layer - anchor.layer < 2 * cap:
            return
        state.settled = min(state.settled, anchor.key)
        state.oldest += 1
