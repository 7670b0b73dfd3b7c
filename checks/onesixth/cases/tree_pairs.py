"""Pairs of trees that share only a path, and the spec's tree intersection played on them."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import product
from random import Random
from typing import Annotated, TypeAlias

from attrs import asdict, frozen

from onesixth.cases.cached_search import RunningSearch
from onesixth.evidence.records import Seed, letters, record, up_to
from onesixth.files.located import Located
from onesixth_spec.boosting.intersection import Search, intersect, leaves_of, tree_of
from onesixth_spec.boosting.protocol import Coins
from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import BITS, Transcript

MOST_DEPTH = 200
MOST_PATHS = 200
MOST_HASH_LENGTH = 256

Paths: TypeAlias = Annotated[
    tuple[Transcript, ...], up_to(MOST_PATHS, "paths", letters(BITS, MOST_DEPTH, "edges"))
]


def random_bits(random: Random, count: int) -> str:
    return format(random.getrandbits(count) | 1 << count, "b")[1:]


def seeded_coins(seed: int) -> Coins:
    random = Random(f"{seed}:hash keys")
    return lambda count: random_bits(random, count)


def read_hash_length(node: Located) -> int:
    length = node.integer(2, MOST_HASH_LENGTH)
    if length % 2:
        node.fail(f"must be even, not {length}")
    return length


@frozen
class TreePair:
    """Each tree is given by paths that cover it. The seed fixes the hash key."""

    alice: Paths
    bob: Paths
    hash_length: Annotated[int, read_hash_length]
    seed: Seed

    @property
    def search(self) -> Search:
        """The tightest bounds that both trees meet."""
        leaves = max(len(leaves_of(tree_of(*paths))) for paths in (self.alice, self.bob))
        return Search(max(map(len, ("0", *self.alice, *self.bob))), leaves, self.hash_length)

    @property
    def common_path(self) -> Transcript | None:
        """`None` if the trees share more than a path."""
        ends = leaves_of(tree_of(*self.alice) & tree_of(*self.bob))
        return ends[0] if len(ends) == 1 else None

    def converse(self) -> tuple[Transcript, list[Transcript | None]]:
        """The transcript without noise, and the path with which each party ends."""
        search, coins = self.search, seeded_coins(self.seed)
        alice, bob = (
            RunningSearch(partial(intersect, search, role, tree_of(*paths), coins(search.coins)))
            for role, paths in zip(Role, (self.alice, self.bob), strict=True)
        )
        transcript = ""
        while exchange := list(zip(alice.unsent(transcript), bob.unsent(transcript), strict=True)):
            transcript += "".join(hers + his for hers, his in exchange)
        return transcript, [alice.path, bob.path]


read_tree_pair = record(TreePair)
tree_pair_document = asdict


def smaller_pairs(pair: TreePair) -> Iterator[TreePair]:
    for index in range(len(pair.alice)):
        rest = pair.alice[:index] + pair.alice[index + 1 :]
        yield TreePair(rest, pair.bob, pair.hash_length, pair.seed)
    for index in range(len(pair.bob)):
        rest = pair.bob[:index] + pair.bob[index + 1 :]
        yield TreePair(pair.alice, rest, pair.hash_length, pair.seed)


@cache
def all_trees(depth: int) -> tuple[tuple[Transcript, ...], ...]:
    """Every tree of at most this depth, by its leaves."""
    if depth == 0:
        return (("",),)
    below = ((), *all_trees(depth - 1))
    return tuple(
        (*("0" + leaf for leaf in left), *("1" + leaf for leaf in right)) or ("",)
        for left, right in product(below, below)
    )


def random_pair(random: Random, depth: int, branches: int, hash_length: int) -> TreePair:
    """Each edge that leaves the common path goes to one party, and grows a tree of its own."""
    common = random_bits(random, random.randint(0, depth))
    trees: tuple[list[Transcript], list[Transcript]] = [common], [common]
    owners: dict[Transcript, int] = {}
    for _ in range(branches):
        stem = random.choice(random.choice(trees))
        stem = stem[: random.randint(0, len(stem))]
        path = stem + random_bits(random, random.randint(0, depth - len(stem)))
        exits = (path[:end] for end in range(len(path) + 1) if not common.startswith(path[:end]))
        trees[owners.setdefault(next(exits, ""), random.getrandbits(1))].append(path)
    return TreePair(tuple(trees[0]), tuple(trees[1]), hash_length, random.getrandbits(32))
