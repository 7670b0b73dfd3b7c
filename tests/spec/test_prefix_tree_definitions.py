from fractions import Fraction

from onesixth_spec.layered import LayeredCode, LayeredGraph
from onesixth_spec.prefix_trees import (
    agreement,
    all_listed,
    edges_of,
    is_sensitive,
    is_tree,
    prefix_trees,
    prefix_trees_of,
)

TREE = LayeredGraph("", ("a", "b"), lambda _layer, vertex, edge: vertex + edge)
CHAIN = LayeredGraph("v", ("a", "b"), lambda _layer, vertex, _edge: vertex)
EPSILON = Fraction(1, 4)


def by_letter(graph):
    return LayeredCode(graph, 2, lambda _layer, _vertex, edge: "ab".index(edge))


def constant(graph):
    return LayeredCode(graph, 2, lambda *_: 0)


def test_paths_share_their_common_edges():
    assert edges_of(TREE, ["ab", "aa"]) == {(0, "", "a"), (1, "a", "a"), (1, "a", "b")}


def test_paths_that_meet_again_are_no_tree():
    assert is_tree(TREE, edges_of(TREE, ["a", "ba"]))
    assert is_tree(CHAIN, edges_of(CHAIN, ["a", "ab"]))
    assert not is_tree(CHAIN, edges_of(CHAIN, ["a", "ba"]))


def test_the_lists_of_all_layers_leave_out_the_root():
    assert all_listed(by_letter(TREE), (0, 0), EPSILON) == {(1, "a"), (2, "aa"), (2, "ba")}
    assert all_listed(by_letter(TREE), (0, 0), Fraction(1, 2)) == {(1, "a"), (2, "aa")}


def test_a_prefix_tree_takes_one_close_path_to_each_vertex():
    code, word = by_letter(CHAIN), (0, 0)
    alone = set(prefix_trees_of(code, word, EPSILON, [(2, "v")]))
    assert alone == {edges_of(CHAIN, ["aa"]), edges_of(CHAIN, ["ba"])}
    both = list(prefix_trees_of(code, word, EPSILON, [(1, "v"), (2, "v")]))
    assert both == [edges_of(CHAIN, ["aa"])]


def test_the_prefix_trees_of_every_subset():
    unions = [[], ["a"], ["aa"], ["ba"], ["a", "ba"], ["aa", "ba"]]
    assert prefix_trees(by_letter(TREE), (0, 0), EPSILON) == {edges_of(TREE, u) for u in unions}


def test_agreement_counts_a_shared_edge_once():
    assert agreement(by_letter(TREE), (0, 1), edges_of(TREE, ["aa", "ab", "bb"])) == 3


def test_sensitivity_allows_agreement_of_exactly_one_plus_epsilon_times_the_depth():
    # The tree of aa and ba agrees with (0, 0) three times, and 3 > (1 + 1/4)·2.
    assert not is_sensitive(by_letter(TREE), 2, EPSILON)
    # Both edges of the root agree with (0,), and 2 > (1 + 3/4)·1.
    assert not is_sensitive(constant(TREE), 1, Fraction(3, 4))
    # A tree in a chain is one path.
    assert is_sensitive(constant(CHAIN), 3, Fraction(0))
    # Only the root's two edges share a label, so the best tree agrees 3 = (1 + 1/2)·2 times.
    forked = LayeredCode(
        TREE, 4, lambda layer, v, e: layer * ["aa", "ab", "ba", "bb", "a", "b"].index(v + e)
    )
    assert is_sensitive(forked, 2, Fraction(1, 2))
    assert not is_sensitive(forked, 2, Fraction(49, 100))
