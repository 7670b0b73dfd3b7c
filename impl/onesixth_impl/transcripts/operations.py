"""op_r, op_T' and ⊗ (Definitions 6.2 to 6.4), on nodes of the trie."""

from onesixth_impl.alphabet import REWIND, STAY
from onesixth_impl.compiling import kernel
from onesixth_impl.transcripts.inputs import is_consistent, next_bit, speaks_after
from onesixth_impl.transcripts.trie import Tree, ancestor, child


@kernel
def op_input(tree: Tree, role: int, node: int) -> int:
    if not is_consistent(tree, role, node):
        return REWIND
    if speaks_after(tree, role, int(tree.nodes[node].depth)):
        return next_bit(tree, role, node)
    return 1


@kernel
def op_target(tree: Tree, target: int, node: int) -> int:
    if node == target:
        return 1
    following = tree.nodes[ancestor(tree.nodes, target, tree.nodes[node].depth + 1)]
    if following.depth > 0 and following.parent == node:
        return int(following.packed) & 1
    return REWIND


@kernel
def otimes(tree: Tree, role: int, node: int, weight: int, instruction: int) -> tuple[int, int, int]:
    """The two edges that are appended to U, and the new weight."""
    length = int(tree.nodes[node].depth)
    if instruction == STAY:
        return STAY, STAY, weight
    if instruction == REWIND:
        if weight > 0:
            return STAY, STAY, weight - 1
        return REWIND, REWIND if speaks_after(tree, role, length - 1) else STAY, weight
    if length == tree.state.n0:
        return STAY, STAY, weight + 1
    if speaks_after(tree, role, length):
        return STAY, op_input(tree, role, node), 0
    if length + 1 < tree.state.n0:
        return instruction, op_input(tree, role, child(tree, node, instruction)), 0
    return instruction, STAY, 0
