"""What a party of Protocol 3 appends to U and sends, once its coin has fallen."""

from onesixth_impl.alphabet import QUESTION, STAY
from onesixth_impl.compiling import kernel
from onesixth_impl.layered.codes import Code, token
from onesixth_impl.transcripts.trie import Tree


@kernel
def awaited_token(tree: Tree, code: Code, layer: int, node: int) -> tuple[int, int]:
    """z_A, for a party whose U has `layer` edges."""
    return token(tree, code, layer, node, STAY, STAY)


@kernel
def sent_token(
    tree: Tree, code: Code, layer: int, node: int, edges: tuple[int, int], delta: int, decoded: int
) -> tuple[int, int]:
    """A question names the party's own two new edges, and an answer the asker's next two."""
    if delta == QUESTION:
        return token(tree, code, layer + 2, node, edges[0], edges[1])
    return awaited_token(tree, code, layer + 2, decoded)
