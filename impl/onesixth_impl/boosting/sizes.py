"""The sizes of a boosted run, and where each part lies in the inner transcript."""

from functools import cached_property

from attrs import frozen

from onesixth_impl.boosting.tree import DIGEST_BYTES


@frozen(kw_only=True)
class Sizes:
    n0: int
    chunk: int
    hash_length: int
    iterations: int

    @cached_property
    def coins(self) -> int:
        """Each party's share of the hash key."""
        return 4 * DIGEST_BYTES + self.hash_length // 2

    @cached_property
    def search_length(self) -> int:
        halvings = max(1, self.iterations - 1).bit_length() - 1
        stage = self.n0.bit_length() * (self.hash_length + 2) + 4
        return 2 + 2 * self.coins + (2 * halvings + 1) * stage

    @cached_property
    def inner_length(self) -> int:
        return self.search_length + (self.chunk + 2 & ~1)
