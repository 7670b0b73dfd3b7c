from fractions import Fraction
from hashlib import sha256
from itertools import product

import pytest

from onesixth_spec.labellings import edge_number, numbered_code, numbered_edges, portable_code
from onesixth_spec.layered import LayeredCode, LayeredGraph, suffix_distance
from onesixth_spec.symbols import EDGES
from onesixth_spec.transcript_graph import evaluate, move, transcript_graph, tree_distance


def transcripts(longest):
    return ["".join(bits) for size in range(longest + 1) for bits in product("01", repeat=size)]


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ((), 0),
        ((0, 0, 0, 0), 0),
        ((1, 0, 0, 0), Fraction(1, 4)),
        ((0, 0, 1, 0), Fraction(1, 2)),
        ((0, 0, 0, 1), 1),
        ((0, 1, 1, 0), Fraction(2, 3)),
        ((1, 1, 0, 1, 0), Fraction(3, 5)),
    ],
)
def test_suffix_distance_is_that_of_the_worst_suffix(word, expected):
    zeros = (0,) * len(word)
    assert suffix_distance(word, zeros) == suffix_distance(zeros, word) == expected


def test_suffix_distance_needs_equal_lengths():
    with pytest.raises(ValueError, match="one length"):
        suffix_distance((1,), (1, 1))


def test_a_label_depends_on_the_layer_and_vertex_that_its_edge_leaves():
    graph = LayeredGraph(0, ("a", "b"), lambda layer, vertex, edge: vertex + layer * (edge == "b"))
    code = LayeredCode(graph, 1000, lambda layer, v, edge: 100 * layer + 10 * v + (edge == "b"))
    assert list(graph.paths(2)) == ["aa", "ab", "ba", "bb"]
    assert graph.end("bbab") == 4
    assert code.encode("bbab") == (1, 101, 210, 311)
    assert code.encode_from(2, 1, "ab") == (210, 311)


@pytest.mark.parametrize(
    ("updates", "cap", "expected"),
    [
        ("", None, ""),
        ("10<", None, "1"),
        ("<<1", None, "1"),
        (".1..0.", None, "10"),
        ("101<<0", None, "10"),
        ("1011", 2, "10"),
        ("1011<1", 2, "11"),
    ],
)
def test_updates_evaluate_as_definition_6_1_says(updates, cap, expected):
    assert evaluate(updates, cap) == transcript_graph(cap).end(updates) == expected


def test_tree_distance_counts_the_fewest_moves():
    for first in transcripts(3):
        reached = {first}
        for moves in range(7):
            assert reached == {t for t in transcripts(3) if tree_distance(first, t) <= moves}
            reached = {move(t, edge, 3) for t in reached for edge in EDGES}


@pytest.mark.parametrize("layer", [0, 1, 4, 9])
def test_the_numbered_code_is_injective_and_inverted_exactly(layer):
    code = numbered_code(4)
    edges = product(transcripts(min(layer, 4)), EDGES)
    by_label = {}
    for edge in edges:
        by_label.setdefault(code.label(layer, *edge), []).append(edge)
    assert max(by_label) < code.size
    for number in range(2 * code.size):
        assert numbered_edges(4, layer, number) == by_label.get(number, [])


def test_an_edges_number_spells_its_transcript_and_edge():
    assert [edge_number("", "0"), edge_number("01", "<")] == [0b1_00, 0b1_01_10]


def test_the_portable_code_hashes_the_documented_text():
    expected = int(sha256(b"7:3:10:<").hexdigest()[:16], 16) % 1000
    assert portable_code(7, 1000, 4).label(3, "10", "<") == expected
