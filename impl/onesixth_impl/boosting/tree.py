"""A party's tree ℰ, stored as the runs of edges in which it grew.

A node is named by a depth and any run at or below it.
"""

from collections.abc import Callable
from hashlib import sha256

from onesixth_impl.boosting.ranking import Ranking

DIGEST_BYTES = 32


class Run:
    """Edges added together, from depth `start` to depth `end`. The root is an empty run."""

    __slots__ = ("bits", "branches", "digests", "end", "jump", "level", "parent", "start")

    def __init__(self, parent: "Run | None" = None, start: int = 0, bits: str = "") -> None:
        self.start, self.end, self.bits = start, start + len(bits), bits
        self.branches: dict[tuple[int, str], Run] = {}
        self.parent: Run = parent or self
        self.level: int = parent.level + 1 if parent else 0
        self.jump: Run = self.parent
        # Skew-binary jumps: any ancestor is a logarithmic number of steps away.
        if parent and parent.level + parent.jump.jump.level == 2 * parent.jump.level:
            self.jump = parent.jump.jump
        chain = [parent.digest(start) if parent else bytes(DIGEST_BYTES)]
        for bit in bits:
            chain.append(sha256(chain[-1] + (b"1" if bit == "1" else b"0")).digest())
        self.digests = b"".join(chain)

    def holder(self, depth: int) -> "Run":
        """The run on the way to this one that holds the edge into `depth`."""
        run = self
        while run.start >= depth and run.level:
            run = run.jump if run.jump.start >= depth else run.parent
        return run

    def digest(self, depth: int) -> bytes:
        run = self.holder(depth)
        offset = (depth - run.start) * DIGEST_BYTES
        return run.digests[offset : offset + DIGEST_BYTES]

    def bit_after(self, depth: int) -> str:
        """The edge out of `depth` on the way to this run's end, or "" at that end."""
        run = self.holder(depth + 1)
        return run.bits[depth - run.start : depth - run.start + 1]

    def child(self, depth: int, bit: str) -> "Run | None":
        """The run that holds the edge `bit` out of the node at `depth`, if the tree has it."""
        run = self.holder(depth)
        if depth < run.end and run.bits[depth - run.start] == bit:
            return run
        return run.branches.get((depth, bit))

    def path(self, depth: int) -> str:
        """The node as a transcript. This alone takes time linear in the depth."""
        run, pieces = self.holder(depth), []
        while run.level:
            pieces.append(run.bits[: depth - run.start])
            run, depth = run.parent, run.start
        return "".join(reversed(pieces))

    def side_of(self, leaf: "Run") -> int:
        """−1 or 1 as this run's end sorts before or after `leaf`, and 0 if it extends `leaf`."""
        shared, most = 0, min(self.end, leaf.end)
        while shared < most:
            depth = (shared + most + 1) // 2
            if self.digest(depth) == leaf.digest(depth):
                shared = depth
            else:
                most = depth - 1
        if shared == leaf.end:
            return 0
        return 1 if self.bit_after(shared) == "1" else -1


class VoteTree:
    def __init__(self) -> None:
        self.root = Run()
        self.leaves = Ranking(self.root)
        """The runs that end in a leaf, in dictionary order."""

    def grow(
        self, run: Run, depth: int, bits: str, allows: Callable[[int], bool] = lambda _count: True
    ) -> None:
        """Add `bits` below a node. A new edge after `count` of them is added only if `allows`."""
        known = 0
        while known < len(bits) and (below := run.child(depth + known, bits[known])):
            run, known = below, known + 1
        usable = next((count for count in range(known, len(bits)) if not allows(count)), len(bits))
        if usable > known:
            start = depth + known
            parent = run.holder(start)
            new = parent.branches[start, bits[known]] = Run(parent, start, bits[known:usable])
            self.leaves = self.leaves.placed(new, new.side_of)
