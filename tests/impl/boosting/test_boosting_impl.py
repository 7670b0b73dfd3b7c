"""The implementation of Protocol 2: its data structures, its work, and boosting itself."""

import sys
from fractions import Fraction
from math import log2
from random import Random

import pytest

from onesixth.cases.boosting_scripts import play, seeded_party
from onesixth.cases.tree_pairs import random_bits, seeded_coins
from onesixth.simulation.protocols import NoiselessProtocol
from onesixth.simulation.simulate import simulate
from onesixth_impl.boosting.inner import for_long_paths
from onesixth_impl.boosting.protocol import Iteration, Side, boosted
from onesixth_impl.boosting.ranking import Ranking
from onesixth_impl.boosting.sizes import Sizes
from onesixth_impl.transcripts.store import RandomBits
from onesixth_impl.values import Output
from onesixth_spec.noiseless import Role

NEXT_BIT = seeded_party(Role.ALICE, 2, 7).next_bit


@pytest.mark.parametrize(
    "items", [range(1, 500), range(500, 0, -1), Random(0).choices(range(300), k=500)]
)
def test_a_ranking_stays_sorted_and_shallow(items):
    ranking = Ranking(0)
    for item in items:
        ranking = ranking.placed(item, lambda other, item=item: item - other)
    assert list(map(ranking.at, range(ranking.size))) == sorted({0, *items})
    assert ranking.height < 1.45 * log2(ranking.size + 2)


def lines_run(work):
    count, previous = 0, sys.gettrace()

    def trace(_frame, event, _argument):
        nonlocal count
        count += event == "line"
        return trace

    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(previous)
    return count


def work_on_a_comb(teeth):
    """Lines run to add one edge, and to search, on the deepest tree with this many leaves."""
    sizes = Sizes(n0=teeth + 1, chunk=1, hash_length=16, iterations=teeth + 2)
    alice, bob = Side(sizes, 0, NEXT_BIT), Side(sizes, 1, NEXT_BIT)
    bob.tree.grow(bob.tree.root, 0, "1" * (teeth + 1))
    run = alice.tree.root
    for depth in range(teeth):
        alice.tree.grow(run, depth, "0")
        alice.tree.grow(run, depth, "1")
        run = run.child(depth, "1")
    adding = lines_run(lambda: alice.tree.grow(run, teeth, "1"))
    hers, his = (Iteration(side, seeded_coins(side.role)(sizes.coins)) for side in (alice, bob))
    played = []
    searching = lines_run(
        lambda: played.append(play(hers.inner_bit, his.inner_bit, sizes.search_length))
    )
    assert hers.reach(played[0]).depth == his.reach(played[0]).depth == teeth + 1
    return adding, searching


@pytest.mark.slow
def test_work_is_polylogarithmic_in_the_size_of_the_tree():
    """64 times the tree doubles log n, so log³ n grows eightfold where linear work would be 64."""
    for small, large in zip(work_on_a_comb(64), work_on_a_comb(64**2), strict=True):
        assert small < large < 8 * small


def test_a_random_party_is_the_same_on_long_paths():
    random, party = Random(0), RandomBits(12345)
    quick, path = for_long_paths(party), ""
    for _ in range(300):
        path = path[: random.randint(len(path) // 2, len(path))] + random_bits(random, 5)
        path = random.choice([path, path, path, "", path[:-7]])
        assert quick(path) == party(path)
    assert for_long_paths(NEXT_BIT) is NEXT_BIT


def test_boosting_applies_to_itself_over_protocol_3():
    outer = Sizes(n0=8, chunk=8, hash_length=12, iterations=3)
    middle = Sizes(n0=outer.inner_length, chunk=200, hash_length=16, iterations=6)
    inner_runs = []

    def protocol_3(alice, bob):
        protocol = NoiselessProtocol(middle.inner_length, alice, bob)
        run = simulate(protocol=protocol, epsilon="1/10", budget="1/100", seed=len(inner_runs))
        inner_runs.append(run)
        return tuple(Output(party.transcript, party.confidence) for party in (run.alice, run.bob))

    coins = seeded_coins(0)
    outputs = boosted(boosted(protocol_3, middle, coins), outer, coins)(NEXT_BIT, NEXT_BIT)
    assert len(inner_runs) == 3 * 6
    assert [output.transcript for output in outputs] == [play(NEXT_BIT, NEXT_BIT, 8)] * 2
    assert all(Fraction(1, 5) < output.confidence < Fraction(4, 9) for output in outputs)
