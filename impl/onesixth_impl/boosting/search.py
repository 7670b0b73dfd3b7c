"""One party's side of tree intersection, for a caller that extends and rewinds the transcript.

The state at the start of each exchange is kept, so the next bit usually costs one comparison.
"""

from bisect import bisect_left
from enum import Enum, auto
from typing import NamedTuple

from onesixth_impl.boosting.sizes import Sizes
from onesixth_impl.boosting.tree import Run, VoteTree


class Kind(Enum):
    KEY = auto()
    HASH = auto()
    VERDICT = auto()
    CHILDREN = auto()
    DONE = auto()


class Exchange(NamedTuple):
    kind: Kind
    start: int
    own: str
    """The bits that this party sends."""
    expected: str
    """The half of the hash that the other party should send."""
    key: int
    low: int
    high: int
    """The leaves still in question have the ranks from `low` up to, and without, `high`."""
    leaf: Run
    depth: int
    stride: int


class Searcher:
    def __init__(self, sizes: Sizes, role: int, tree: VoteTree, coins: str) -> None:
        self._sizes, self._role, self._leaves = sizes, role, tree.leaves
        opening = Exchange(Kind.KEY, 0, "1" + coins, "", 0, 0, tree.leaves.size, tree.root, 0, 0)
        self._exchanges = [opening]
        self._heard = ""

    def reach(self, transcript: str) -> Exchange:
        """The exchange in which `transcript` ends. Once DONE, its leaf and depth are the result."""
        exchanges, heard = self._exchanges, self._heard
        if not transcript.startswith(heard):
            lost = bisect_left(
                exchanges, True, key=lambda known: not transcript.startswith(heard[: known.start])
            )
            del exchanges[lost:]
            self._heard = heard[: exchanges[-1].start]
        now = exchanges[-1]
        while now.own and len(transcript) >= (end := now.start + 2 * len(now.own)):
            now = self._after(
                now, end, transcript[now.start : end : 2], transcript[now.start + 1 : end : 2]
            )
            exchanges.append(now)
            self._heard = transcript[:end]
        return now

    def _after(self, now: Exchange, end: int, alices: str, bobs: str) -> Exchange:
        kind, _, _, expected, key, low, high, leaf, depth, stride = now
        if kind is Kind.KEY:
            return self._stage(end, int(alices[1:] + bobs[1:], 2), low, high)
        if kind is Kind.HASH:
            content = (alices if self._role else bobs) == expected and depth + stride <= leaf.end
            own = "01"[content]
            return Exchange(Kind.VERDICT, end, own, "", key, low, high, leaf, depth, stride)
        if kind is Kind.VERDICT:
            if alices == bobs == "1":
                depth += stride
            return self._test(end, key, low, high, leaf, depth, stride >> 1)
        if end == self._sizes.search_length:
            return Exchange(Kind.DONE, end, "", "", key, low, high, leaf, depth, 0)
        if shared := int(alices, 2) & int(bobs, 2):
            onward, turn = "0" if shared & 2 else "1", leaf.bit_after(depth)
            middle = (low + high) // 2
            if onward < turn and low < middle:
                high = middle
            elif onward > turn and middle + 1 < high:
                low = middle + 1
        return self._stage(end, key, low, high)

    def _stage(self, start: int, key: int, low: int, high: int) -> Exchange:
        leaf = self._leaves.at((low + high) // 2)
        return self._test(start, key, low, high, leaf, 0, 1 << self._sizes.n0.bit_length() - 1)

    def _test(
        self, start: int, key: int, low: int, high: int, leaf: Run, depth: int, stride: int
    ) -> Exchange:
        """The next equality test of a stage or, with no stride left, its closing exchange."""
        if not stride:
            depth = min(depth, leaf.end)
            own = "01"[bool(leaf.child(depth, "0"))] + "01"[bool(leaf.child(depth, "1"))]
            return Exchange(Kind.CHILDREN, start, own, "", key, low, high, leaf, depth, 0)
        digest = int.from_bytes(leaf.digest(min(depth + stride, leaf.end)), "big")
        length = self._sizes.hash_length
        bits = "".join(["01"[(digest << row & key).bit_count() & 1] for row in range(length)])
        halves = bits[: length // 2], bits[length // 2 :]
        own, expected = halves[self._role], halves[1 - self._role]
        return Exchange(Kind.HASH, start, own, expected, key, low, high, leaf, depth, stride)
