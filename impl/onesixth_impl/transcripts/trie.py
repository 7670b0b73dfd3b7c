"""Transcripts as nodes of one shared binary tree, so that equal transcripts are equal integers.

Each node has a jump pointer in the skew-binary pattern, which finds any ancestor in a logarithmic
number of steps and costs constant work when the node is made.
"""

from typing import Final, NamedTuple

from onesixth_impl.alphabet import REWIND, STAY
from onesixth_impl.compiling import Array, Record, bit_length, kernel, layout
from onesixth_impl.mixing import MASK, draw

ROOT: Final = 0

NODE: Final = layout(
    "parent depth zero one jump packed digest", next_bit="i2", checked="i2", broken="i2"
)
"""`packed` is a 1 and then the transcript, cut to 62 bits. The rest is explained in `inputs`."""

TREE_STATE: Final = layout("count n0 is_random wanted truth")


class Tree(NamedTuple):
    nodes: Array
    state: Record


@kernel
def child(tree: Tree, node: int, bit: int) -> int:
    """The transcript one bit longer. The caller has made sure that there is room for it."""
    nodes, parent = tree.nodes, tree.nodes[node]
    known = int(parent.one if bit else parent.zero)
    if known != ROOT:
        return known
    made = int(tree.state.count)
    tree.state.count = made + 1
    if bit:
        parent.one = made
    else:
        parent.zero = made
    new, above = nodes[made], nodes[parent.jump]
    equal_jumps = parent.depth - above.depth == above.depth - nodes[above.jump].depth
    new.jump = above.jump if equal_jumps else node
    new.parent = node
    new.depth = parent.depth + 1
    new.packed = (2 * int(parent.packed) + bit) & MASK
    new.digest = draw(parent.digest, bit)
    new.next_bit = -1
    return made


@kernel
def move(tree: Tree, node: int, edge: int) -> int:
    """An edge of the transcript graph with no cap (Definition 6.1). The root is its own parent."""
    if edge == STAY:
        return node
    if edge == REWIND:
        return int(tree.nodes[node].parent)
    return child(tree, node, edge)


@kernel
def ancestor(nodes: Array, node: int, depth: int) -> int:
    """The prefix of this length."""
    while nodes[node].depth > depth:
        jump = nodes[node].jump
        node = jump if nodes[jump].depth >= depth else nodes[node].parent
    return int(node)


@kernel
def nodes_within(nodes: Array, first: int, second: int, steps: int) -> bool:
    """Whether at most `steps` edges lead from one transcript to the other."""
    first_depth, second_depth = nodes[first].depth, nodes[second].depth
    if abs(first_depth - second_depth) > steps:
        return False
    shared = (first_depth + second_depth - steps + 1) >> 1
    return shared <= 0 or ancestor(nodes, first, shared) == ancestor(nodes, second, shared)


@kernel
def packed_within(first: int, second: int, steps: int) -> bool:
    """`nodes_within` for packed transcripts, where a prefix is one shift away."""
    first_depth, second_depth = bit_length(first) - 1, bit_length(second) - 1
    if abs(first_depth - second_depth) > steps:
        return False
    shared = (first_depth + second_depth - steps + 1) >> 1
    return shared <= 0 or first >> (first_depth - shared) == second >> (second_depth - shared)


@kernel
def unpack(tree: Tree, packed: int) -> int:
    node = ROOT
    for shift in range(bit_length(packed) - 2, -1, -1):
        node = child(tree, node, packed >> shift & 1)
    return node
