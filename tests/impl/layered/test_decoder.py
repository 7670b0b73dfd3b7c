from fractions import Fraction
from math import floor
from random import Random

import pytest

from onesixth_impl.compiling import entry
from onesixth_impl.layered.codes import INTERNED
from onesixth_impl.layered.decoder import feed, listed_vertices, new_decoder, rounded_down
from onesixth_impl.layered.labelling import Keyed, Labelling
from onesixth_impl.transcripts.store import RandomBits, Transcripts
from onesixth_impl.transcripts.trie import nodes_within, packed_within
from onesixth_spec import deficit, matches
from onesixth_spec.keyed import KeyedCode
from onesixth_spec.transcript_graph import move, tree_distance

compiled_feed = entry(feed)


def wandering_word(code, length, random):
    """Symbols from three walkers that now and then jump, with stretches of noise."""
    walkers, word, quiet = [""] * 3, [], 0
    for layer in range(length):
        index, edge = random.randrange(3), random.choice("0101<..")
        if random.random() < 0.08:
            size = random.randint(0, min(layer, code.n0))
            walkers[index] = "".join(random.choices("01", k=size))
        quiet = random.randrange(3 * code.n0) if random.random() < 0.01 else max(quiet - 1, 0)
        word.append(0 if quiet else code.label(layer, walkers[index], edge))
        walkers[index] = move(walkers[index], edge, code.n0)
    return word


def lists(code, word, epsilon, dense):
    trie = Transcripts(code.n0, RandomBits(0), RandomBits(0))
    labelling = Labelling(Keyed(code.key, code.bits), code.n0, trie)
    decoder = new_decoder(labelling.code, epsilon, len(word), dense)
    for layer, symbol in enumerate(word):
        stand_in = labelling.stand_in(layer, symbol)
        compiled_feed(trie.tree, labelling.code, decoder, stand_in)
        vertices = listed_vertices(decoder)
        yield {trie.text(v) if labelling.kind == INTERNED else bin(v)[3:] for v in vertices}


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("bits", [2, 5, 6])
def test_lists_equal_the_specs_table(bits, dense):
    code, epsilon = KeyedCode(bits, 4, bits), Fraction(7 - bits, 8)
    word, table, sizes = (
        wandering_word(code, 80, Random(bits)),
        deficit.root_table(code.layered),
        [],
    )
    for layer, found in enumerate(lists(code, word, epsilon, dense)):
        table = deficit.next_table(code.layered, epsilon, table, layer, word[layer])
        assert found == deficit.listed(table)
        sizes.append(len(found))
    assert max(sizes) > 1


@pytest.mark.parametrize(("n0", "epsilon"), [(6, "1/3"), (16, "1/8"), (70, "1/12")])
def test_interned_lists_equal_the_specs_matches(n0, epsilon):
    code, epsilon = KeyedCode(1, n0, n0 + 3), Fraction(epsilon)
    word, known, unlisted = wandering_word(code, 300, Random(n0)), (matches.ROOT,), 0
    graph = code.layered.graph
    for layer, found in enumerate(lists(code, word, epsilon, dense=False)):
        known = matches.next_matches(graph, code.preimages, epsilon, known, layer, word[layer])
        assert found == matches.listed_matches(known, layer + 1)
        unlisted += word[layer] != 0 and not found
    assert 10 < unlisted < 290


@pytest.mark.parametrize("seed", range(12))
def test_chain_equals_dense_on_long_words(seed):
    random = Random(seed)
    code = KeyedCode(seed, 12, random.choice([12, 13, 14]))
    word, epsilon = wandering_word(code, 1500, random), Fraction(1, random.choice([3, 5, 8, 14]))
    assert list(lists(code, word, epsilon, False)) == list(lists(code, word, epsilon, True))


def test_rounding_epsilon_down_keeps_every_comparison():
    random = Random(1)
    for _ in range(300):
        epsilon, longest = Fraction(random.randrange(10**6), 10**6), random.randint(1, 60)
        best = max(Fraction(floor(epsilon * size), size) for size in range(1, longest + 1))
        assert rounded_down(epsilon, longest) == best


def test_reach_is_tree_distance():
    random, trie = Random(2), Transcripts(0, RandomBits(0), RandomBits(0))
    for _ in range(150):
        stem, one, two = ("".join(random.choices("01", k=random.randrange(25))) for _ in range(3))
        texts = stem + one, stem + two
        nodes, packed = [trie.node(t) for t in texts], [int("1" + t, 2) for t in texts]
        distance = tree_distance(*texts)
        for steps in range(max(0, distance - 2), distance + 2):
            assert nodes_within(trie.tree.nodes, *nodes, steps) == (steps >= distance)
            assert packed_within(*packed, steps) == (steps >= distance)


def test_nodes_turn_back_into_their_transcripts_in_any_order():
    random, trie = Random(3), Transcripts(0, RandomBits(0), RandomBits(0))
    stems = ["".join(random.choices("01", k=2500)) for _ in range(2)]
    ends = {stem: [0] for stem in stems}
    for stem, nodes in ends.items():
        nodes.extend(trie.node(bit, nodes[-1]) for bit in stem)
    for _ in range(500):
        stem, length = random.choice(stems), random.randrange(2501)
        assert trie.text(ends[stem][length]) == stem[:length]
