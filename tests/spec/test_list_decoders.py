from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onesixth_spec.decoding import decode_by_paths, list_by_paths
from onesixth_spec.deficit import decode_by_table, list_by_table
from onesixth_spec.labellings import numbered_code, portable_code
from onesixth_spec.layered import LayeredCode, LayeredGraph
from onesixth_spec.matches import list_by_matches
from onesixth_spec.symbols import EDGES

# Small denominators put suffixes exactly on the boundary 1 − ε.
epsilons = st.sampled_from([Fraction(e) for e in ("1/100", "1/5", "1/4", "1/3", "1/2", "2/3")])


def matching_list(code, cap, word, epsilon):
    def preimages(layer, symbol):
        sizes = range(min(layer, cap) + 1)
        vertices = ("".join(bits) for size in sizes for bits in product("01", repeat=size))
        return [edge for edge in product(vertices, EDGES) if code.label(layer, *edge) == symbol]

    return list_by_matches(code.graph, preimages, word, epsilon)


def lists(code, cap, word, epsilon):
    by_definition = list_by_paths(code, word, epsilon)
    assert list_by_table(code, word, epsilon) == by_definition
    assert matching_list(code, cap, word, epsilon) == by_definition
    return by_definition


@pytest.mark.parametrize(
    ("garbled", "epsilon", "expected"),
    [
        ((), "1/100", {"10"}),
        ((3,), "1/100", set()),
        # The worst suffix has 3 mismatches in 4, then 1 in 2. The inequality is strict.
        ((0, 1, 2), "1/5", {"10"}),
        ((0, 1, 2), "1/4", set()),
        ((2,), "49/100", {"10"}),
        ((2,), "1/2", set()),
    ],
)
def test_a_list_needs_every_suffix_strictly_within_one_less_epsilon(garbled, epsilon, expected):
    code = numbered_code(2)
    word = tuple(0 if i in garbled else label for i, label in enumerate(code.encode(".1.0")))
    assert lists(code, 2, word, Fraction(epsilon)) == expected


def test_a_match_that_no_path_can_join_earns_nothing():
    code = numbered_code(4)
    word = code.encode("00") + code.encode("111")[2:]
    assert lists(code, 4, word, Fraction(1, 4)) == {"111"}
    assert lists(code, 4, word, Fraction(1, 3)) == set()


@pytest.mark.parametrize("decode", [decode_by_paths, decode_by_table])
def test_cdec_answers_only_for_a_list_of_one(decode):
    epsilon, constant = Fraction(1, 10), portable_code(0, 1, 2)
    assert decode(numbered_code(2), (), epsilon) == ""
    assert decode(numbered_code(2), numbered_code(2).encode("1<"), epsilon) == ""
    assert decode(numbered_code(2), (0,), epsilon) is None
    assert lists(constant, 2, (0,), epsilon) == {"", "0", "1"}
    assert decode(constant, (0,), epsilon) is None


@settings(max_examples=150)
@given(st.randoms(use_true_random=True), st.lists(st.integers(0, 2), max_size=6), epsilons)
def test_the_table_equals_the_definition_on_any_layered_graph(random, word, epsilon):
    alphabet, width = tuple("abc"[: random.randint(1, 3)]), random.randint(1, 5)
    edges = list(product(range(6), range(width), alphabet))
    children = {edge: random.randrange(width) for edge in edges}
    labels = {edge: random.randrange(3) for edge in edges}
    graph = LayeredGraph(0, alphabet, lambda *edge: children[edge])
    code = LayeredCode(graph, 3, lambda *edge: labels[edge])
    assert list_by_table(code, tuple(word), epsilon) == list_by_paths(code, tuple(word), epsilon)


@st.composite
def noisy_words(draw, longest):
    cap = draw(st.integers(1, 4))
    code = portable_code(draw(st.integers(0, 99)), draw(st.sampled_from([2, 5, 16, 64])), cap)
    length = draw(st.integers(0, longest))
    paths = [draw(st.text(EDGES, min_size=length, max_size=length)) for _ in range(3)]
    sources = zip(*map(code.encode, paths), strict=True)
    return code, cap, tuple(draw(st.sampled_from(symbols)) for symbols in sources)


@given(noisy_words(5), epsilons)
def test_all_three_decoders_agree_on_the_transcript_graph(noisy, epsilon):
    code, cap, word = noisy
    assert list_by_table(code, word, epsilon) == lists(code, cap, word, epsilon)


@given(noisy_words(16), epsilons)
def test_chained_matches_equal_the_table_on_long_words(noisy, epsilon):
    code, cap, word = noisy
    assert matching_list(code, cap, word, epsilon) == list_by_table(code, word, epsilon)
