"""Protocol 2. Roles are 0 for Alice and 1 for Bob, and a party is a function of the transcript."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from onesixth_impl.boosting.search import Searcher
from onesixth_impl.boosting.sizes import Sizes
from onesixth_impl.boosting.tree import Run, VoteTree
from onesixth_impl.values import Output

NextBit: TypeAlias = Callable[[str], int]
Scheme: TypeAlias = Callable[[NextBit, NextBit], tuple[Output, Output]]
Coins: TypeAlias = Callable[[int], str]


class Repairs(NamedTuple):
    clipped_confidence: bool = True
    consistent_output: bool = True


REPAIRED = Repairs()


class Side:
    """All that one party knows."""

    def __init__(self, sizes: Sizes, role: int, next_bit: NextBit) -> None:
        self.sizes, self.role, self.next_bit = sizes, role, next_bit
        self.tree = VoteTree()
        self.weights: dict[Run, Fraction] = defaultdict(Fraction)
        """Keyed by the run that ends in the leaf."""

    def output(self, repairs: Repairs = REPAIRED) -> Output:
        heaviest = max(self.weights.values(), default=Fraction(0))
        n0 = self.sizes.n0
        if heaviest > 0:
            best = min(run.path(n0) for run, weight in self.weights.items() if weight == heaviest)
        else:
            weights = {run.path(n0): weight for run, weight in self.weights.items()}
            weights.setdefault(self._first_leaf(repairs.consistent_output), Fraction(0))
            best = min(weights, key=lambda leaf: (-weights[leaf], leaf))
            heaviest = weights[best]
        lead = 2 * heaviest - sum(self.weights.values())
        if repairs.clipped_confidence and lead < 0:
            lead = Fraction(0)
        return Output(best, lead / self.sizes.iterations)

    def _first_leaf(self, consistent: bool) -> str:
        leaf = ""
        for depth in range(self.sizes.n0):
            leaf += "01"[consistent and depth & 1 == self.role and self.next_bit(leaf)]
        return leaf


class Iteration:
    """One party in one iteration. Its tree must not change until `learn`, which ends it."""

    def __init__(self, side: Side, coins: str) -> None:
        self._side, self._sizes = side, side.sizes
        self.reach = Searcher(side.sizes, side.role, side.tree, coins).reach
        path = lru_cache(maxsize=4)(Run.path)
        # `learn` needs again the bits that the inner scheme asked for, and a party may be slow.
        self._says = cache(lambda leaf, depth, more: side.next_bit(path(leaf, depth) + more))

    def inner_bit(self, transcript: str) -> int:
        now = self.reach(transcript)
        if now.own:
            return 1 if now.own[len(transcript) - now.start >> 1] == "1" else 0
        start = now.start + (now.depth & 1)
        if 0 <= len(transcript) - start < min(self._sizes.chunk, self._sizes.n0 - now.depth):
            return self._says(now.leaf, now.depth, transcript[start:])
        return 0

    def learn(self, simulated: Output) -> None:
        now, side = self.reach(simulated.transcript), self._side
        if now.own:
            return
        leaf, depth = now.leaf, now.depth
        if depth == self._sizes.n0:
            side.weights[leaf] += simulated.confidence
            return
        start = now.start + (depth & 1)
        bits = simulated.transcript[start : start + min(self._sizes.chunk, self._sizes.n0 - depth)]

        def allows(count: int) -> bool:
            is_others = (depth + count) & 1 != side.role
            return is_others or self._says(leaf, depth, bits[:count]) == int(bits[count])

        side.tree.grow(leaf, depth, bits, allows)


def iterate(inner: Scheme, coins: Coins, alice: Side, bob: Side) -> None:
    sizes = alice.sizes
    for _ in range(sizes.iterations):
        hers, his = Iteration(alice, coins(sizes.coins)), Iteration(bob, coins(sizes.coins))
        her_output, his_output = inner(hers.inner_bit, his.inner_bit)
        hers.learn(her_output)
        his.learn(his_output)


def boosted(inner: Scheme, sizes: Sizes, coins: Coins, repairs: Repairs = REPAIRED) -> Scheme:
    """`inner` must simulate protocols of length `sizes.inner_length`. It may itself be boosted."""

    def scheme(alices_bit: NextBit, bobs_bit: NextBit) -> tuple[Output, Output]:
        alice, bob = Side(sizes, 0, alices_bit), Side(sizes, 1, bobs_bit)
        iterate(inner, coins, alice, bob)
        return alice.output(repairs), bob.output(repairs)

    return scheme
