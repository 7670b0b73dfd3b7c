"""Lemma 5.5: a prefix tree with an edge agrees with its word on over an ε share of its edges.

Add the paths one at a time. In a tree, the edges that a path adds are a suffix of it, and every
suffix of a close path agrees on over an ε share.
"""

from z3 import And, If, Implies, Or

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.layered import (
    adds_edge,
    agreement,
    all_close,
    below,
    edges,
    i,
    is_prefix_tree,
    is_tree,
    j,
    layer_agreement,
    layer_edges,
    lengths,
    m,
    matches,
    n,
    paths,
    repeats,
    w,
)
from onesixth.core.model.notions import epsilon, total
from onesixth.proofs.layered.deficits import close_by_deficit, path_deficit
from onesixth.proofs.layered.notation import deciding, instance, lemma, prove_claim, unfold

_added_edges = total(
    "added_edges", [paths, lengths, j, n], lambda i: adds_edge(paths, lengths, j, i)
)
_added_matches = total(
    "added_matches",
    [paths, lengths, j, w, n],
    lambda i: And(adds_edge(paths, lengths, j, i), matches(paths[j], w, i)),
)
_PREFIX_TREE = is_prefix_tree(paths, lengths, m, w, n)


def _added(depth: Formula) -> list[Formula]:
    return [_added_edges(paths, lengths, j, depth), _added_matches(paths, lengths, j, w, depth)]


def _whole(count: Formula, depth: Formula) -> list[Formula]:
    return [edges(paths, lengths, count, depth), agreement(paths, lengths, count, w, depth)]


def _in_layer(count: Formula) -> list[Formula]:
    return [layer_edges(paths, lengths, n, count), layer_agreement(paths, lengths, w, n, count)]


def _empty_or(size: Formula, agreed: Formula, otherwise: Formula) -> Formula:
    return Or(And(size == 0, agreed == 0), And(size > 0, otherwise))


@lemma()
def _counted_by_paths() -> Theorem:
    """Counting layer by layer comes to the same as counting path by path."""

    def counts(depth: Formula) -> list[Formula]:
        return [*_added(depth), *_whole(0, depth), *_whole(j, depth), *_whole(j + 1, depth)]

    sums = zip(_whole(j + 1, n), _whole(j, n), _added(n), strict=True)
    return induction(
        "counted-by-paths",
        n,
        And(
            *(count == 0 for count in _whole(0, n)),
            *(Implies(j >= 0, after == before + added) for after, before, added in sums),
        ),
        base=unfold(*counts(0)),
        step=lambda so_far: [so_far, *unfold(*counts(n + 1), *_in_layer(0), *_in_layer(j + 1))],
    )


@lemma()
def _each_path_adds_enough() -> Theorem:
    repeated = repeats(paths, lengths, j, i)
    (earlier,) = deciding(repeated)
    suffix = prove(
        "added-edges-are-a-suffix",
        adds_edge(paths, lengths, j, i),
        given=[
            _PREFIX_TREE,
            And(below(j, m), i >= 1, i < n, i < lengths[j]),
            adds_edge(paths, lengths, j, i - 1),
        ],
        by=[
            *unfold(repeated),
            *instance(is_tree(paths, lengths, m, n), earlier, j, i - 1),
            *instance(repeats(paths, lengths, j, i - 1), earlier),
        ],
    )
    is_close = [
        *instance(all_close(paths, lengths, m, w, n), j),
        close_by_deficit(paths[j], w, lengths[j]),
    ]
    size, agreed = _added(i)
    surplus = agreed - epsilon * size
    under_way = And(
        i >= 1, adds_edge(paths, lengths, j, i - 1), surplus >= -path_deficit(paths[j], w, i)
    )
    return induction(
        "each-path-adds-enough",
        i,
        Implies(
            And(_PREFIX_TREE, below(j, m), i <= n),
            _empty_or(size, agreed, If(i < lengths[j], under_way, surplus > 0)),
        ),
        base=unfold(*_added(0)),
        step=lambda so_far: [
            so_far,
            suffix,
            *is_close,
            *unfold(*_added(i + 1), path_deficit(paths[j], w, i + 1)),
        ],
    ).at((i, n))


@lemma(paths, lengths, m, w, n, claim="lemma-5.5")
def prefix_trees_agree() -> Theorem:
    size, agreed = _whole(j, n)
    grown = induction(
        "agreement-grows-by-paths",
        j,
        Implies(
            And(_PREFIX_TREE, n >= 0, j <= m), _empty_or(size, agreed, agreed > epsilon * size)
        ),
        base=[_counted_by_paths()],
        step=lambda so_far: [
            so_far,
            _counted_by_paths(),
            _each_path_adds_enough(),
            *instance(all_close(paths, lengths, m, w, n), j),
        ],
    )
    return prove_claim("lemma-5.5", "prefix-trees-agree", by=[grown.at((j, m))])
