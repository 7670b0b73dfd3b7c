"""Lemma 5.12: a sensitive code has at most εn lists with more than one vertex.

Take a prefix tree of two vertices from each such list, and change the word to match the tree in
each layer where it does not. The tree then agrees on n edges, and on one more for each such list.

That needs a tree that reaches layer n, which `continuation` provides.
"""

import z3
from z3 import And, If, Implies

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.layered import (
    EPSILON_IN_RANGE,
    agreement,
    all_close,
    all_listed,
    ambiguous,
    ambiguous_lists,
    below,
    encoding,
    ends_at,
    has_continuation,
    has_prefix_tree,
    i,
    j,
    layer_agreement,
    lengths,
    listed,
    m,
    n,
    paths,
    sensitive,
    v,
    vertex,
    w,
)
from onesixth.core.model.notions import epsilon, sequence
from onesixth.proofs.layered.continuation import continuation_serves
from onesixth.proofs.layered.deficits import (
    close_by_deficit,
    close_paths_match,
    deficit_is_monotone,
    lost_match,
)
from onesixth.proofs.layered.layer_counts import matching_edges_are_counted, same_symbol_same_count
from onesixth.proofs.layered.notation import deciding, instance, lemma, prove_claim, unfold
from onesixth.proofs.layered.tree_existence import prefix_trees_exist

_filled = sequence(
    "filled",
    [paths, lengths, m, w],
    i,
    If(layer_agreement(paths, lengths, w, i, m) >= 1, w[i], encoding(paths[0])[i]),
)
"""The word, with path 0's label in each layer where it matches no edge of the union."""


@lemma(paths, lengths, m)
def _filling_keeps_paths_close() -> Theorem:
    word = _filled(paths, lengths, m, w)
    before, after = (all_close(paths, lengths, m, each, n) for each in (w, word))
    (number,) = deciding(after)
    path, length = paths[number], lengths[number]
    comparison = (path, w, path, word, 0, length)
    layer = lost_match(*comparison)
    return prove(
        "filling-keeps-paths-close",
        after,
        given=[before],
        by=[
            *unfold(after, word[layer]),
            *instance(before, number),
            deficit_is_monotone(*comparison),
            matching_edges_are_counted(paths, lengths, w, layer, m, number, number),
            *(close_by_deficit(path, each, length) for each in (w, word)),
        ],
    )


# The subset of L: numbers i and n + i are two vertices of a long list L_i. Every other number,
# 0 among them, is a vertex v of L_n.
_LAYER = If(j <= n, j, j - n)
_IS_LONG = And(j >= 1, ambiguous(w, _LAYER))
_LAYERS = sequence("subset_layers", [w, n], j, If(_IS_LONG, _LAYER, n))(w, n)
_VERTICES = sequence(
    "subset_vertices", [w, n, v], j, If(_IS_LONG, If(j <= n, *deciding(ambiguous(w, _LAYER))), v)
)(w, n, v)
_COUNT = 2 * n + 1


@lemma(paths)
def _long_lists_add_agreement() -> Theorem:
    word = _filled(paths, _LAYERS, _COUNT, w)
    closeness = all_close(paths, _LAYERS, _COUNT, w, n)
    endings = ends_at(paths, _LAYERS, _COUNT, _VERTICES)
    count, pair = layer_agreement(paths, _LAYERS, word, i, _COUNT), (i + 1, n + i + 1)
    given = [EPSILON_IN_RANGE, closeness, endings]
    one = prove(
        "each-layer-agrees",
        count >= 1,
        given=[below(i, n)],
        by=[
            same_symbol_same_count(paths, _LAYERS, w, word, i, _COUNT),
            matching_edges_are_counted(paths, _LAYERS, word, i, _COUNT, 0, 0),
            *unfold(word[i], _LAYERS[0]),
        ],
    )
    two = prove(
        "a-long-list-agrees-twice",
        layer_agreement(paths, _LAYERS, w, i, _COUNT) >= 2,
        given=[*given, below(i, n), ambiguous(w, i + 1)],
        by=[
            *unfold(ambiguous(w, i + 1)),
            matching_edges_are_counted(paths, _LAYERS, w, i, _COUNT, *pair),
            *(
                fact
                for number in pair
                for fact in (
                    *unfold(_LAYERS[number], _VERTICES[number], vertex(paths[number], i + 1)),
                    *instance(closeness, number),
                    *instance(endings, number),
                    close_paths_match(paths[number], w, i),
                )
            ),
        ],
    )

    def sums(depth: Formula) -> list[Formula]:
        return [agreement(paths, _LAYERS, _COUNT, word, depth), ambiguous_lists(w, depth)]

    agreed, long_lists = sums(i)
    return induction(
        "long-lists-add-agreement",
        i,
        Implies(And(*given, i <= n), agreed >= i + long_lists),
        base=unfold(*sums(0)),
        step=lambda so_far: [
            *(so_far, one, two),
            same_symbol_same_count(paths, _LAYERS, w, word, i, _COUNT),
            *unfold(*sums(i + 1), word[i]),
        ],
    ).at((i, n))


@lemma(w, v)
def _few_long_lists_at_full_depth() -> Theorem:
    """Lemma 5.12, for a word whose last list is not empty."""
    subset = all_listed(_VERTICES, _LAYERS, _COUNT, w, n)
    (number,) = deciding(subset)
    is_subset = prove(
        "the-subset-is-listed",
        subset,
        given=[n >= 0, listed(w, n, v)],
        by=unfold(
            subset,
            _LAYERS[number],
            _VERTICES[number],
            ambiguous(w, z3.substitute(_LAYER, (j, number))),
        ),
    )
    has_tree = has_prefix_tree(_VERTICES, _LAYERS, _COUNT, w, n)
    (tree,) = deciding(has_tree)
    return prove(
        "few-long-lists-at-full-depth",
        ambiguous_lists(w, n) <= epsilon * n,
        given=[EPSILON_IN_RANGE, n >= 0, sensitive(n), listed(w, n, v)],
        by=[
            is_subset,
            prefix_trees_exist(_VERTICES, _LAYERS, _COUNT, w, n),
            *unfold(has_tree),
            _filling_keeps_paths_close(tree, _LAYERS, _COUNT),
            _long_lists_add_agreement(tree),
            *instance(sensitive(n), _filled(tree, _LAYERS, _COUNT, w), tree, _LAYERS, _COUNT),
        ],
    )


@lemma(w, n, claim="lemma-5.12")
def few_long_lists() -> Theorem:
    return prove_claim(
        "lemma-5.12",
        "few-long-lists",
        by=[
            continuation_serves(),
            *unfold(has_continuation(w, n)),
            _few_long_lists_at_full_depth(*deciding(has_continuation(w, n))),
        ],
    )
