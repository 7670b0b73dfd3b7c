"""Theorem 4.1, which the paper cites, and the protocol that this project runs in its place."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from random import Random

from attrs import evolve

from onesixth.cases import tree_pairs
from onesixth.cases.binomial import exact_interval
from onesixth.cases.tree_pairs import TreePair
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict, held
from onesixth_spec.readings import Reading

SAFE_HASH_LENGTH = 48
"""Long enough that a wrong path is a fault of the protocol, and not bad luck."""

OWN = "this is the project's own protocol; the construction that the paper cites is not checked"
NO_COLLISION = "no two nodes of the trees have the same SHA-256 digest"


def finds_path(pair: TreePair, _reading: Reading) -> Judgement | None:
    common = pair.common_path
    if common is None or pair.hash_length < SAFE_HASH_LENGTH:
        return None
    transcript, paths = pair.converse()
    text = (
        f"The common path is {common!r}. Alice found {paths[0]!r} and Bob {paths[1]!r}, "
        f"in {len(transcript)} bits where {pair.search.length} are announced."
    )
    figures = {"common_path": common, "found": paths, "bits": len(transcript)}
    return Judgement(paths != [common] * 2 or len(transcript) != pair.search.length, figures, text)


def _pairs(request: Request) -> Iterator[TreePair]:
    small = tree_pairs.all_trees(2)
    for alice, bob in product(small, tree_pairs.all_trees(3) if request.deep else small):
        yield TreePair(alice, bob, SAFE_HASH_LENGTH, request.seed)
    random = Random(request.seed)
    for _ in range(3000 if request.deep else 60):
        depth, branches = random.randint(3, 40), random.randint(1, 60)
        yield tree_pairs.random_pair(random, depth, branches, SAFE_HASH_LENGTH)


def check_paths(request: Request) -> Finding:
    depths = "2 and 3" if request.deep else "2"
    return PATH.search(
        _pairs(request),
        request,
        f"every pair of trees up to depth {depths}, and random pairs up to depth 40",
        verdict=Verdict.SAMPLED,
        assumptions=(OWN, NO_COLLISION),
    )


def check_failures(request: Request) -> Finding:
    """Short hashes, so that failures are seen. Each test here compares two different paths."""
    keys, level = 20_000 if request.deep else 1000, Fraction(999_999, 10**6)
    rows: list[dict[str, Fraction | int]] = []
    notes = []
    for pair in (TreePair(("0" * 7,), ("1" * 7,), 4, 0), TreePair(("0" * 15,), ("1" * 15,), 4, 0)):
        seeds = range(request.seed * keys, (request.seed + 1) * keys)
        failures = sum(evolve(pair, seed=s).converse()[1] != [pair.common_path] * 2 for s in seeds)
        (low, high), bound = exact_interval(failures, keys, level), pair.search.failure_bound
        rows.append({"keys": keys, "failures": failures, "low": low, "high": high, "bound": bound})
        notes.append(
            f"At depth {pair.search.depth}, {failures} of {keys} keys failed: between "
            f"{float(low)} and {float(high)} at the level {float(level)}. The bound is {bound}."
        )
    scope = f"{keys:,} keys for each of 2 pairs of disjoint paths, with hashes of 4 bits"
    finding = held(
        Verdict.SAMPLED,
        scope,
        sum(keys for row in rows if row["bound"] < 1),
        assumptions=(OWN, NO_COLLISION),
        notes=tuple(notes),
        details={"pairs": rows},
    )
    if all(row["low"] <= row["bound"] for row in rows):
        return finding
    doubt = "More keys failed than the bound allows, which no one key can witness."
    return evolve(finding, verdict=Verdict.UNKNOWN, notes=(doubt, *notes))


PATH = CaseTest(
    "theorem-4.1-search",
    tree_pairs.read_tree_pair,
    tree_pairs.tree_pair_document,
    finds_path,
    counted=("common_path",),
    smaller=tree_pairs.smaller_pairs,
)

CLAIMS = (
    Claim(
        id="theorem-4.1",
        title="Tree intersection is short, fast and seldom wrong",
        hypothesis="two rooted trees of size at most n share exactly a rooted path",
        conclusion="100c·log⁴ n bits find it, except with probability 2^(−c·log⁴ n)",
        check=lambda _request: Finding(
            Verdict.CITED,
            "from Ghaffari and Haeupler; not checked here",
            notes=(
                "The spec runs a protocol of its own, with a weaker bound: see "
                "theorem-4.1-search and theorem-4.1-failure.",
            ),
        ),
        expected=Verdict.CITED,
        # A stored witness against the spec's protocol may name this id.
        judge=PATH.judge,
        effort=0,
    ),
    Claim(
        id=PATH.claim_id,
        title="The spec's tree intersection finds the common path",
        hypothesis="two rooted trees share exactly a rooted path, and no hash collides",
        conclusion="both parties end with that path, after the announced number of bits",
        check=check_paths,
        expected=Verdict.SAMPLED,
        judge=PATH.judge,
        effort=0.3,
    ),
    Claim(
        id="theorem-4.1-failure",
        title="The spec's tree intersection seldom fails",
        hypothesis="two rooted trees share exactly a rooted path, and the hash key is uniform",
        conclusion="a party ends with another path with probability at most tests·2^(−hash length)",
        check=check_failures,
        expected=Verdict.SAMPLED,
        effort=0.4,
    ),
)
