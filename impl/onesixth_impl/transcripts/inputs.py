"""The noiseless protocol as kernels see it: next bits and consistency, remembered at each node.

A kernel that lacks a bit notes the node in `wanted` and goes on with a placeholder. Its caller must
then discard the result, have Python supply the bit, and call it again.
"""

from onesixth_impl.alphabet import ALICE, IMPOSTOR, NOTHING
from onesixth_impl.compiling import kernel
from onesixth_impl.transcripts.trie import Tree, ancestor, child


@kernel
def speaks_after(tree: Tree, role: int, length: int) -> bool:
    """Whether `length` is in the set S of Definitions 6.2 and 6.4."""
    return bool(0 <= length < tree.state.n0) and (length & 1 == 0) == (role == ALICE)


@kernel
def lacks_bit(tree: Tree) -> bool:
    return bool(tree.state.wanted != NOTHING)


@kernel
def next_bit(tree: Tree, role: int, node: int) -> int:
    here = tree.nodes[node]
    if role == IMPOSTOR and here.depth > 1:
        return int(here.digest) >> 1 & 1
    bit = int(here.next_bit)
    if bit < 0:
        bit = int(here.digest) & 1
        if not tree.state.is_random and not lacks_bit(tree):
            tree.state.wanted = node
    # The impostor's first bit is the opposite of Bob's, so that their inputs surely differ.
    return 1 - bit if role == IMPOSTOR else bit


@kernel
def is_consistent(tree: Tree, role: int, node: int) -> bool:
    """Constant work for each new node. No bit is asked for below an inconsistent prefix."""
    nodes, flag = tree.nodes, 1 << role
    known = node
    while not nodes[known].checked & flag:
        known = int(nodes[known].parent)
    while known != node:
        depth = int(nodes[known].depth)
        if nodes[known].broken & flag:
            following, broken = node, True
        else:
            following = ancestor(nodes, node, depth + 1)
            said = int(nodes[following].packed) & 1
            broken = speaks_after(tree, role, depth) and next_bit(tree, role, known) != said
        if lacks_bit(tree):
            return False
        nodes[following].checked |= flag
        if broken:
            nodes[following].broken |= flag
        known = following
    return not nodes[node].broken & flag


@kernel
def extend_truth(tree: Tree) -> None:
    """Follow the run without noise to its end, or to a bit that is lacking."""
    while tree.nodes[tree.state.truth].depth < tree.state.n0:
        node = int(tree.state.truth)
        bit = next_bit(tree, int(tree.nodes[node].depth) & 1, node)
        if lacks_bit(tree):
            return
        tree.state.truth = child(tree, node, bit)
