"""CDec's deficits for any code: a table with a cell for each packed transcript."""

from typing import Final

from onesixth_impl.compiling import Array, kernel

UNREACHED: Final = 1 << 62


@kernel
def advance_table(
    table: Array, layer: int, cap: int, miss: int, matches: Array, count: int
) -> None:
    """Fill in the row for layer + 1. The two rows take turns, and hold no negative deficits."""
    old, new = layer & 1, 1 - (layer & 1)
    for vertex in range(1, 2 << min(layer + 1, cap)):
        least = min(table[old, vertex], table[old, vertex >> 1])
        if vertex >> cap == 0:
            least = min(least, min(table[old, 2 * vertex], table[old, 2 * vertex + 1]))
        table[new, vertex] = least + miss
    for index in range(count):
        match = matches[index]
        table[new, match.end] = min(table[new, match.end], max(match.deficit, 0))
