"""The spec's tree intersection at large sizes: its path, its hash, and its keys."""

from collections.abc import Iterator
from fractions import Fraction
from hashlib import sha256
from random import Random
from typing import Annotated

from attrs import asdict, frozen

from onesixth.cases.large_sizes import drawn_cases, judging, spread
from onesixth.cases.tree_pairs import TreePair, random_bits
from onesixth.claims.catalog.tree_intersection import NO_COLLISION, OWN, SAFE_HASH_LENGTH
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Request, Verdict
from onesixth.evidence.records import Epsilon, Seed, record, whole
from onesixth.files.located import Located
from onesixth_spec.boosting.intersection import intersect, tree_of
from onesixth_spec.boosting.parameters import Parameters, paper_parameters
from onesixth_spec.boosting.protocol import boosted
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.readings import REPAIRED
from onesixth_spec.scaling import Output
from onesixth_spec.symbols import BITS, Transcript

MOST_DEPTH, MOST_BRANCHES, MOST_ITERATIONS = 5000, 6000, 4200
MOST_EDGES = 400_000
MOST_N0, LEAST_EPSILON = 2**200, Fraction(1, 2500)
SHA256_BITS = 256


@frozen
class PlantedPath:
    """Two trees that are grown from the seed, around a common path that is drawn first."""

    depth: Annotated[int, whole(1, MOST_DEPTH)]
    """Of the common path."""
    branches: Annotated[int, whole(0, MOST_BRANCHES)]
    seed: Seed

    def grown(self) -> tuple[Transcript, TreePair]:
        """Each edge that leaves the common path belongs to one party, with all below it."""
        random = Random(self.seed)
        common = random_bits(random, self.depth)
        turns = [(at, BITS[bit == "0"]) for at, bit in enumerate(common)]
        turns += [(self.depth, bit) for bit in BITS]
        owners = random_bits(random, len(turns))
        trees = {bit: [common] for bit in BITS}
        for number in random.choices(range(len(turns)), k=self.branches):
            at, bit = turns[number]
            trees[owners[number]].append(common[:at] + bit + random_bits(random, 14))
        alice, bob = map(tuple, trees.values())
        return common, TreePair(alice, bob, SAFE_HASH_LENGTH, self.seed)


def read_planted_path(node: Located) -> PlantedPath:
    case = record(PlantedPath)(node)
    if case.depth * case.branches > MOST_EDGES:
        node.fail(f"the depth times the branches may be at most {MOST_EDGES:,}")
    return case


def path_promises(case: PlantedPath) -> dict[str, bool]:
    common, pair = case.grown()
    transcript, paths = pair.converse()
    return {
        "both parties end with the common path": paths == [common, common],
        "they send the announced number of bits": len(transcript) == pair.search.length,
    }


def _planted_paths(random: Random) -> Iterator[PlantedPath]:
    sizes = [(depth, random.randint(2, 4)) for depth in spread(random, 32, MOST_DEPTH // 3, 3)]
    sizes += [
        (random.randint(10, 40), count) for count in spread(random, 32, MOST_BRANCHES // 6, 4)
    ]
    for depth, branches in (*sizes, (200, 200), (12, MOST_BRANCHES), (MOST_DEPTH, 1)):
        yield PlantedPath(depth, branches, random.getrandbits(32))


@frozen
class HashedPath:
    """The paper's sizes for n0 and ε. The seed draws the parties' coins, and a leaf."""

    n0: Annotated[int, whole(2, MOST_N0)]
    epsilon: Epsilon
    seed: Seed


def _toeplitz_hash(key: str, width: int, path: Transcript) -> str:
    """Column by column, where the spec goes row by row."""
    digest, product, number = bytes(32), 0, int(key, 2)
    for bit in path:
        digest = sha256(digest + bit.encode()).digest()
    for column in range(SHA256_BITS):
        product ^= number >> column if int.from_bytes(digest) >> column & 1 else 0
    return "".join(str(product >> row & 1) for row in range(width))


def hash_promises(case: HashedPath) -> dict[str, bool]:
    sizes, random = paper_parameters(case.n0, case.epsilon, REPAIRED), Random(case.seed)
    search, leaf = sizes.search, random_bits(random, min(case.n0, random.randint(1, 300)))
    coins = [random_bits(random, search.coins) for _ in Role]
    talks = [
        intersect(search, role, tree_of(leaf), own) for role, own in zip(Role, coins, strict=True)
    ]
    hers, his = map(next, talks)
    sent = "".join(talk.send((hers, his)) for talk in talks)
    # The first test is at the greatest power of two up to n0.
    tested, key = leaf[: 1 << case.n0.bit_length() - 1], "".join(coins)
    tests = (2 * max(1, sizes.iterations - 1).bit_length() - 1) * case.n0.bit_length()
    spare = len(sent) - (tests - 1).bit_length()
    return {
        "a hash has the announced width": len(sent) == sizes.hash_length,
        "the hash is wide enough for a failure chance of 2^(−1/ε)": spare * case.epsilon >= 1,
        "the key has a bit for each diagonal of the matrix": len(key)
        >= SHA256_BITS + len(sent) - 1,
        "a hash is the digest times the Toeplitz matrix of both parties' coins": (
            sent == _toeplitz_hash(key, len(sent), tested)
        ),
    }


def _hashed_paths(random: Random) -> Iterator[HashedPath]:
    inverses = list(spread(random, 2, LEAST_EPSILON.denominator))
    for number, n0 in enumerate(spread(random, 2, MOST_N0, factor=8)):
        epsilon = Fraction(1, inverses[number % len(inverses)])
        yield HashedPath(n0, epsilon, random.getrandbits(32))


@frozen
class KeyedRun:
    """A run of Protocol 2 whose inner scheme only looks at the keys, and teaches nothing."""

    iterations: Annotated[int, whole(1, MOST_ITERATIONS)]
    hash_bytes: Annotated[int, whole(1, 256)]
    seed: Seed


def key_promises(case: KeyedRun) -> dict[str, bool]:
    random, drawn, seen = Random(case.seed), list[str](), list[dict[int, int]]()
    sizes = Parameters(n0=4, chunk=2, hash_length=8 * case.hash_bytes, iterations=case.iterations)
    count = (SHA256_BITS + sizes.hash_length) // 2

    def coins(wanted: int) -> str:
        drawn.append(random_bits(random, wanted))
        return drawn[-1]

    def inner(alice: Party, bob: Party) -> tuple[Output, Output]:
        """Each party sends a 1 and then its coins. All are read in the last iteration."""
        is_last = len(seen) == 2 * case.iterations - 2
        for turn, party in enumerate((alice, bob)):
            places = range(count) if is_last else random.choices(range(count), k=2)
            seen.append({at: party.next_bit("1" * (2 * at + 2 + turn)) for at in places})
        return Output("", Fraction(0)), Output("", Fraction(0))

    boosted(inner, sizes, REPAIRED, coins)(*(Party(role, 4, lambda _: 1) for role in Role))
    are_enough = [*map(len, drawn)] == [count] * len(seen) and len(seen) == 2 * case.iterations
    return {
        "each party draws half a key for each iteration": are_enough,
        "each party sends the coins that were drawn for that iteration": all(
            own[at : at + 1] == str(bit)
            for own, bits in zip(drawn, seen, strict=False)
            for at, bit in bits.items()
        ),
    }


def _keyed_runs(random: Random) -> Iterator[KeyedRun]:
    for iterations in spread(random, 2, MOST_ITERATIONS, factor=50):
        yield KeyedRun(
            iterations, random.randint(1, max(1, 256 // iterations)), random.getrandbits(32)
        )


PATHS = CaseTest("theorem-4.1-large", read_planted_path, asdict, judging(path_promises))
HASHES = CaseTest("theorem-4.1-hash", record(HashedPath), asdict, judging(hash_promises))
KEYS = CaseTest("theorem-4.1-keys", record(KeyedRun), asdict, judging(key_promises))


def check_paths(request: Request) -> Finding:
    scope = (
        f"drawn trees around a common path of up to {MOST_DEPTH:,} edges, or with up to "
        f"{MOST_BRANCHES:,} branches"
    )
    cases = drawn_cases(_planted_paths, request)
    return PATHS.search(
        cases, request, scope, verdict=Verdict.SAMPLED, assumptions=(OWN, NO_COLLISION)
    )


def check_hashes(request: Request) -> Finding:
    scope = f"the first hash of a search, at drawn n0 up to 2^200 and ε down to {LEAST_EPSILON}"
    cases = drawn_cases(_hashed_paths, request)
    return HASHES.search(cases, request, scope, verdict=Verdict.SAMPLED, assumptions=(OWN,))


def check_keys(request: Request) -> Finding:
    scope = f"drawn bits of each key, in runs of up to {MOST_ITERATIONS:,} iterations"
    cases = drawn_cases(_keyed_runs, request)
    return KEYS.search(cases, request, scope, verdict=Verdict.SAMPLED, assumptions=(OWN,))


CLAIMS = (
    Claim(
        id=PATHS.claim_id,
        title="The spec's tree intersection finds the common path of large trees",
        hypothesis="two rooted trees share exactly a rooted path, and no hash collides",
        conclusion="both parties end with that path, after the announced number of bits",
        check=check_paths,
        expected=Verdict.SAMPLED,
        judge=PATHS.judge,
        effort=2,
    ),
    Claim(
        id=HASHES.claim_id,
        title="The spec's tree intersection sends a universal hash that is wide enough",
        hypothesis="the search has the sizes that Protocol 2 gives it for n0 and ε",
        conclusion="it sends the Toeplitz hash under both parties' coins, and "
        "tests·2^(−hash length) is at most 2^(−1/ε)",
        check=check_hashes,
        expected=Verdict.SAMPLED,
        judge=HASHES.judge,
        effort=0.2,
    ),
    Claim(
        id=KEYS.claim_id,
        title="Each search of Protocol 2 has a key of its own",
        hypothesis="the source of coins gives fresh bits at each call",
        conclusion="each party's half of each iteration's key is a separate draw",
        check=check_keys,
        expected=Verdict.SAMPLED,
        judge=KEYS.judge,
        effort=0.5,
    ),
)
