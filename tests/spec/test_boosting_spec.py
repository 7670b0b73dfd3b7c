"""Tree intersection and Protocol 2 in the spec, against values worked out by hand."""

from fractions import Fraction
from hashlib import sha256
from itertools import product
from random import Random

import pytest

from onesixth.cases.boosting_scripts import seeded_party
from onesixth.cases.tree_pairs import random_bits, seeded_coins
from onesixth_spec.boosting import hashing
from onesixth_spec.boosting.intersection import Search, follow, intersect, leaves_of, tree_of
from onesixth_spec.boosting.logarithms import ln, log_fourth
from onesixth_spec.boosting.parameters import Parameters, paper_parameters
from onesixth_spec.boosting.protocol import Iteration, Memory, boosted, output
from onesixth_spec.noiseless import Party, Role, true_transcript
from onesixth_spec.readings import PRINTED, REPAIRED
from onesixth_spec.scaling import Output

ONE = Fraction(1)
ALICE, BOB = (Party(role, 6, lambda _transcript: 1) for role in Role)
SMALL = Parameters(n0=6, chunk=2, hash_length=12, iterations=3)


def noiseless(alice, bob):
    return (Output(true_transcript(alice, bob), ONE),) * 2


def iteration(party, *paths):
    return Iteration(SMALL, party, Memory(tree_of(*paths)), seeded_coins(1)(SMALL.search.coins))


def test_logarithms_are_enclosed_tightly():
    low, high = ln(Fraction(1, 2))
    assert Fraction("-0.693147180559945310") < low < high < Fraction("-0.693147180559945309")
    assert high - low < Fraction(1, 10**55)
    assert log_fourth(16) == (256, 256)
    assert Fraction("44.649") < log_fourth(6)[0] < log_fourth(6)[1] < Fraction("44.650")


def test_the_papers_sizes_in_both_readings():
    printed, repaired = (paper_parameters(16, Fraction(1, 16), r) for r in (PRINTED, REPAIRED))
    assert (printed.chunk, printed.iterations, repaired.iterations) == (256, 1, 16)
    assert repaired.search.failure_bound <= Fraction(1, 2**16)
    large = paper_parameters(2**20, Fraction(1, 5), REPAIRED)
    assert (large.chunk, large.chunks, large.iterations) == (160_000, 7, 35)


@pytest.mark.parametrize("changed", [{"chunk": 0}, {"iterations": 0}, {"hash_length": 3}])
def test_impossible_sizes_are_refused(changed):
    with pytest.raises(ValueError, match="must be"):
        Parameters(**{"n0": 2, "chunk": 1, "hash_length": 2, "iterations": 1, **changed})


def test_a_digest_chains_sha_256():
    first = sha256(bytes(32) + b"1").digest()
    assert hashing.digest("10") == int(sha256(first + b"0").hexdigest(), 16)


def test_two_digests_collide_for_exactly_the_stated_share_of_keys(monkeypatch):
    monkeypatch.setattr(hashing, "digest", lambda path: int(path, 2))
    for first, second in product(["000", "001", "110"], ["010", "100", "111"]):
        hashes = ([hashing.path_hash(key, 4, p) for p in (first, second)] for key in range(2**7))
        assert sum(one == other for one, other in hashes) == 2**7 // 2**4


def test_any_transcript_leaves_a_party_at_a_node_of_its_own_tree():
    random, search, tree = Random(0), Search(5, 4, 2), tree_of("00110", "001", "0100", "11")
    assert leaves_of(tree) == ["00110", "0100", "11"]
    ends = set()
    for role in [*Role] * 100:
        transcript = random_bits(random, search.length)
        coins = random_bits(random, search.coins)
        assert follow(intersect(search, role, tree, coins), transcript[:-1]).path is None
        ends.add(follow(intersect(search, role, tree, coins), transcript).path)
    assert ends <= tree
    assert len(ends) > 6


@pytest.mark.parametrize(
    ("hers", "his", "grown"),
    [("", "", "11"), ("1110", "1111", "11111"), ("111110", "111111", "111111")],
)
def test_a_clean_iteration_extends_the_common_path_by_a_chunk(hers, his, grown):
    sides = iteration(ALICE, hers, "10"), iteration(BOB, his, "01")
    simulated, _ = noiseless(*(side.inner_party for side in sides))
    for side in sides:
        assert side.learn(simulated) == Memory(side.memory.tree | tree_of(grown), {})


def test_only_a_path_that_was_already_complete_gets_a_vote():
    sides = iteration(ALICE, "111111"), iteration(BOB, "111111")
    transcript = true_transcript(*(side.inner_party for side in sides))
    assert sides[0].learn(Output(transcript, ONE / 3)).weights == {"111111": ONE / 3}
    assert sides[0].learn(Output(transcript[: SMALL.search.length - 1], ONE)) == sides[0].memory


def test_a_party_adds_no_edge_that_it_would_not_have_sent():
    sides = iteration(ALICE), iteration(BOB)
    search = true_transcript(*(side.inner_party for side in sides))[: SMALL.search.length]
    forged = Output(search + "1000", ONE)
    assert [leaves_of(side.learn(forged).tree) for side in sides] == [["10"], ["1"]]


def test_the_output_in_both_readings():
    split = {"101010": ONE, "111010": ONE, "111111": ONE}
    assert output(ALICE, split, 6, PRINTED) == Output("101010", -ONE / 6)
    assert output(ALICE, split, 6, REPAIRED) == Output("101010", 0)
    assert output(ALICE, {**split, "111111": 5 * ONE}, 8, PRINTED) == Output("111111", 3 * ONE / 8)
    assert output(BOB, {}, 6, PRINTED) == Output("000000", 0)
    assert output(BOB, {}, 6, REPAIRED) == Output("010101", 0)


def test_boosting_applies_to_itself():
    coins, parties = seeded_coins(0), [seeded_party(role, 2, 5) for role in Role]
    outer = Parameters(n0=2, chunk=2, hash_length=10, iterations=2)
    length = outer.inner_length
    middle = Parameters(n0=length, chunk=length, hash_length=10, iterations=2)
    twice = boosted(boosted(noiseless, middle, REPAIRED, coins), outer, REPAIRED, coins)
    # At each level, one iteration of two grows the path and the other votes.
    assert twice(*parties) == (Output(true_transcript(*parties), ONE / 4),) * 2
