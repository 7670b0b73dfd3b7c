"""The equations read from Protocol 2, solved at small sizes, give what Python gives."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
import z3

from onesixth.cases.boosting_scripts import seeded_party
from onesixth.cases.tree_pairs import random_bits
from onesixth.core.axioms.boosting import as_read
from onesixth.core.model.boosting import transcripts as logic
from onesixth.core.model.boosting.runs import boosted_runs
from onesixth.core.model.boosting.transcripts import COUNT, N0, PLACE, as_node
from onesixth.core.model.boosting.vocabulary import (
    BETA,
    CHUNK,
    ITERATION,
    NAMES,
    SEARCH_LENGTH,
    finished,
    found,
    noiseless,
)
from onesixth.core.symbolic.terms import lift
from onesixth.proofs.boosting.paths import at_node
from onesixth_spec.boosting import protocol
from onesixth_spec.boosting.intersection import Progress, Search, tree_of
from onesixth_spec.boosting.parameters import Parameters
from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.readings import REPAIRED
from onesixth_spec.scaling import Output

SIZE, SEARCH = 4, 2
PATHS = ["".join(bits) for length in range(SIZE + 1) for bits in product("01", repeat=length)]
NODES = {path: as_node(path) for path in PATHS}
LEAVES = [path for path in PATHS if len(path) == SIZE]


@pytest.fixture(scope="module")
def solver():
    """It knows the sizes, and each definition at every small argument."""
    solver = z3.Solver()
    solver.add(N0 == SIZE, SEARCH_LENGTH == SEARCH, ITERATION == 0)
    for count, number in product(range(SIZE + 1), range(2**SIZE)):
        definitions = logic.ancestor, *logic.consistent.values()
        solver.add(*(each.unfold(count, number).formula for each in definitions))
    solver.add(*(logic.true_prefix.unfold(length).formula for length in range(SIZE + 1)))
    return solver


def assert_forced(solver, given, expected):
    assert solver.check(z3.And(given)) == z3.sat
    assert solver.check(z3.And(*given, z3.Not(z3.And(expected)))) == z3.unsat


def inputs_are(*parties):
    return [
        logic.says[party.role](*NODES[path].parts) == bool(party.next_bit(path))
        for party in parties
        for path in PATHS
        if party.speaks_after(len(path))
    ]


def word_is(word, bits):
    return [logic.bit_at(word, place) == (bit == "1") for place, bit in enumerate(bits)]


def weights_are(role, iteration, weights):
    names = NAMES[role]
    facts = [names.total(iteration) == lift(Fraction(sum(weights.values())))]
    for path, node in NODES.items():
        facts.append(names.has(iteration, *node.parts) == (path in weights))
        facts.append(names.weight(iteration, *node.parts) == lift(weights.get(path, Fraction(0))))
    return facts


def memory_is(role, iteration, memory):
    holds = NAMES[role].holds
    tree = [holds(iteration, *node.parts) == (path in memory.tree) for path, node in NODES.items()]
    return tree + weights_are(role, iteration, memory.weights)


def random_weights(random):
    return {leaf: Fraction(random.randint(0, 3), 2) for leaf in random.sample(LEAVES, 3)}


def passes(loop):
    return [loop.starts, *(as_read(loop.goes_on).at((COUNT, k)).formula for k in range(SIZE))]


def iteration_that_finds(monkeypatch, party, chunk, memory, path):
    monkeypatch.setattr(Search, "length", SEARCH)
    monkeypatch.setattr(protocol, "follow", lambda _talk, _transcript: Progress(path=path))
    sizes = Parameters(n0=SIZE, chunk=chunk, hash_length=2, iterations=1)
    return protocol.Iteration(sizes, party, memory, "")


def test_slices_are_pythons():
    for length, start, stop in product(range(4), *[[None, -5, -1, 0, 1, 2, 5]] * 2):
        part = logic.HeardBits(logic.WORD, z3.IntVal(0), z3.IntVal(length), None)[start:stop]
        first, count = (z3.simplify(lift(each)).as_long() for each in (part.start, part.length))
        assert list(range(first, first + count)) == list(range(length))[start:stop]


@pytest.mark.parametrize("seed", range(3))
def test_truth_and_consistency_are_the_specs(solver, seed):
    parties = [seeded_party(role, SIZE, seed) for role in Role]
    expected = [
        node.fits(party.role) == party.is_consistent(path)
        for party in parties
        for path, node in NODES.items()
    ]
    truth = NODES[true_transcript(*parties)] == logic.TRUTH
    assert_forced(solver, inputs_are(*parties), [*expected, truth])


@pytest.mark.parametrize(
    ("seed", "path"), list(enumerate([None, "", "1", "1", "10", "11", "110", "1011", "1110"]))
)
def test_learning_is_the_specs(solver, monkeypatch, seed, path):
    random, role = Random(seed), list(Role)[seed % 2]
    run, party, names = boosted_runs().parties[role], seeded_party(role, SIZE, seed), NAMES[role]
    chunk, bits = random.randint(2, 4), random_bits(random, random.randint(4, 7))
    before = protocol.Memory(tree_of(*random.sample(PATHS, 2)), random_weights(random))
    iteration = iteration_that_finds(monkeypatch, party, chunk, before, path)
    after = iteration.learn(Output(bits, Fraction(2, 3)))
    word = names.heard(ITERATION)
    given = [
        *(*inputs_are(party), *word_is(word, bits), *memory_is(role, 0, before)),
        *(chunk == CHUNK, logic.size_of(word) == len(bits), 3 * names.confidence(0) == 2),
        *(finished(role) == (path is not None), found(role) == NODES[path or ""]),
        *(
            *passes(run.new_edges),
            *(at_node(as_read(run.learns), n).formula for n in NODES.values()),
        ),
    ]
    assert_forced(solver, given, memory_is(role, 1, after))


@pytest.mark.parametrize(("path", "chunk"), [("", 3), ("1", 2), ("10", 4), ("111", 1), ("1010", 2)])
def test_the_noiseless_chunk_is_the_specs(solver, monkeypatch, path, chunk):
    runs, word = boosted_runs(), noiseless(ITERATION)
    parties = [seeded_party(role, SIZE, chunk) for role in Role]
    sides = [iteration_that_finds(monkeypatch, p, chunk, protocol.Memory(), path) for p in parties]
    bits, length = "0" * SEARCH, sides[0].parameters.inner_length
    given = [*inputs_are(*parties), *word_is(word, bits), chunk == CHUNK]
    for place in range(SEARCH, length):
        bits += str(sides[place % 2]._inner_bit(bits))
        names, start = NAMES[parties[place % 2].role], SEARCH + len(path) % 2
        given += [
            *(names.finishes(0, word, place), names.finds(0, word, place) == NODES[path]),
            as_read(runs.played).at((PLACE, place)).formula,
            logic.joined.unfold(place - start, NODES[path].number, word, start).formula,
        ]
    assert_forced(solver, given, [*word_is(word, bits), runs.inner_length == length])


@pytest.mark.parametrize("seed", range(6))
def test_the_output_is_the_specs_but_for_ties(solver, seed):
    role, weights = list(Role)[seed % 2], random_weights(Random(seed)) if seed > 1 else {}
    run, party = boosted_runs().parties[role], seeded_party(role, SIZE, seed)
    chosen = protocol.output(party, weights, 5, REPAIRED)
    given = [
        *(BETA == 5, *inputs_are(party), *weights_are(role, 5, weights), *passes(run.first_leaf)),
        *(at_node(as_read(run.chooses), NODES[leaf]).formula for leaf in LEAVES),
        z3.Or([run.transcript == node for node in NODES.values()]),
    ]
    assert_forced(solver, given, [run.confidence == lift(chosen.confidence)])
    assert solver.check(z3.And(*given, run.transcript == NODES[chosen.transcript])) == z3.sat
