"""The Python side of the trie: its memory, its nodes as text, and the bits that kernels ask for."""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

import numpy as np
from attrs import field, frozen

from onesixth_impl.alphabet import EDGES, NOTHING
from onesixth_impl.compiling import new_record
from onesixth_impl.mixing import draw
from onesixth_impl.transcripts.trie import NODE, ROOT, TREE_STATE, Tree, move

NextBit: TypeAlias = Callable[[str], int]
Result = TypeVar("Result")

SPARE_NODES = 512
"""More nodes than the handling of one message can make."""

_MILESTONE = 32
_KEPT_AT_ONCE = 16
_REMEMBERED_TEXTS = 64
_REMEMBERED_DIGESTS = 4096
_EVERY_ROLE = 0b111


@frozen
class RandomBits:
    """Both parties of a random protocol. Kernels compute the same bits without calling Python."""

    key: int
    _digests: dict[str, int] = field(factory=dict, init=False, eq=False, repr=False)

    def __call__(self, transcript: str) -> int:
        if not transcript:
            return 1
        if len(self._digests) > _REMEMBERED_DIGESTS:
            self._digests.clear()
        known = len(transcript)
        while known and transcript[:known] not in self._digests:
            known -= 1
        digest = self._digests.get(transcript[:known], self.key)
        for bit in transcript[known:]:
            digest = draw(digest, int(bit))
        self._digests[transcript] = digest
        return digest & 1


class Transcripts:
    """A trie for one noiseless protocol. Each party's function is called once at most per node."""

    def __init__(self, n0: int, alice: NextBit, bob: NextBit) -> None:
        self._functions = (alice, bob)
        self._texts: dict[int, str] = {}
        key = alice.key if isinstance(alice, RandomBits) and alice == bob else None
        state = new_record(TREE_STATE, count=1, n0=n0, is_random=key is not None, wanted=NOTHING)
        self.tree = Tree(np.zeros(2 * SPARE_NODES, NODE), state)
        root = self.tree.nodes[ROOT]
        root.packed, root.digest, root.next_bit, root.checked = 1, key or 0, 1, _EVERY_ROLE

    def reserve(self, count: int) -> None:
        """Make room for `count` new nodes and the spare ones. This may replace `tree`."""
        nodes, state = self.tree
        needed = int(state["count"]) + count + SPARE_NODES
        if needed > len(nodes):
            larger = np.zeros(max(needed, 2 * len(nodes)), NODE)
            larger[: len(nodes)] = nodes
            self.tree = Tree(larger, state)

    def node(self, updates: str, start: int = ROOT) -> int:
        """The end of a path, such as a transcript."""
        self.reserve(len(updates))
        for edge in updates:
            start = move(self.tree, start, EDGES.index(edge))
        return start

    def text(self, node: int) -> str:
        """Nearby nodes share a milestone, a prefix whose text is remembered for a while."""
        parents, packed = self.tree.nodes["parent"], self.tree.nodes["packed"]
        depth = self.tree.nodes["depth"].item(node)
        pieces, passed = [], []
        while depth and node not in self._texts:
            length = (depth - 1) % _MILESTONE + 1
            pieces.append(bin(packed.item(node) | 1 << length)[-length:])
            if length == _MILESTONE:
                passed.append((node, depth))
            for _ in range(length):
                node = parents.item(node)
            depth -= length
        known = self._texts.pop(node, "")
        text = known + "".join(reversed(pieces))
        self._texts[node] = known
        # The latest few, so that a party that rewinds seldom has to start from the root.
        self._texts.update((milestone, text[:size]) for milestone, size in passed[:_KEPT_AT_ONCE])
        while len(self._texts) > _REMEMBERED_TEXTS:
            del self._texts[next(iter(self._texts))]
        return text

    def supply_bit(self) -> bool:
        """Give the kernels the bit that they lack, if there is one."""
        node = int(self.tree.state["wanted"])
        if node == NOTHING:
            return False
        self.tree.state["wanted"] = NOTHING
        transcript = self.text(node)
        bit = self._functions[len(transcript) % 2](transcript)
        if bit not in (0, 1):
            raise ValueError(f"a party's next bit must be 0 or 1, not {bit!r:.40}")
        self.tree.nodes["next_bit"][node] = bit
        return True

    def complete(self, compute: Callable[[Tree], Result]) -> Result:
        """The result of a kernel, once it has every bit that it asks for."""
        while True:
            self.reserve(0)
            result = compute(self.tree)
            if not self.supply_bit():
                return result
