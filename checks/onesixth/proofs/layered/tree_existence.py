"""Lemma 5.4: every subset of L has a prefix tree.

Take any close path to each vertex. Then, layer by layer from the root, let all paths through a
vertex reach it the way that the one of least deficit does.
"""

import z3
from z3 import And, If, Implies, Or

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.layered import (
    all_close,
    all_listed,
    below,
    ends,
    ends_at,
    has_prefix_tree,
    i,
    is_tree,
    j,
    lengths,
    listed,
    m,
    n,
    paths,
    same_edge,
    t,
    v,
    vertex,
    w,
)
from onesixth.core.model.notions import recursive, sequence
from onesixth.proofs.layered.deficits import path_deficit
from onesixth.proofs.layered.notation import deciding, instance, lemma, prove_claim, unfold
from onesixth.proofs.layered.splicing import splice, splice_stays_close, spliced_vertex


def _passes(number: Formula, through: Formula) -> Formula:
    return And(t <= lengths[number], vertex(paths[number], t) == through)


def _no_worse(number: Formula, other: Formula) -> Formula:
    return path_deficit(paths[number], w, t) <= path_deficit(paths[other], w, t)


_best = recursive(
    "best",
    [paths, lengths, w, t, v, m],
    z3.IntVal(-1),
    lambda before: If(
        And(_passes(m - 1, v), Or(before < 0, _no_worse(m - 1, before))), m - 1, before
    ),
)
"""The number of a path with least deficit among those through v in layer t, or else −1."""


def _leader(number: Formula) -> Formula:
    return _best(paths, lengths, w, t, vertex(paths[number], t), m)


_rerouted = sequence(
    "rerouted",
    [paths, lengths, m, w, t],
    j,
    If(t <= lengths[j], splice(paths[_leader(j)], t, paths[j]), paths[j]),
)
_AFTER = _rerouted(paths, lengths, m, w, t)

_any_paths = sequence("any_paths", [ends, lengths, w], j, *deciding(listed(w, lengths[j], ends[j])))
_untangled = recursive(
    "untangled",
    [ends, lengths, m, w, t],
    _any_paths(ends, lengths, w),
    lambda before: _rerouted(before, lengths, m, w, t),
)


@lemma(j)
def _leader_is_best() -> Theorem:
    best = _best(paths, lengths, w, t, v, m)
    found = And(below(best, m), _passes(best, v))
    return induction(
        "best-has-least-deficit",
        m,
        And(
            Or(best == -1, found),
            Implies(And(below(j, m), _passes(j, v)), And(found, _no_worse(best, j))),
        ),
        base=unfold(_best(paths, lengths, w, t, v, 0)),
        step=lambda so_far: [so_far, *unfold(_best(paths, lengths, w, t, v, m + 1))],
    ).at((v, vertex(paths[j], t)))


def _serves(family: Formula) -> Formula:
    return And(all_close(family, lengths, m, w, n), ends_at(family, lengths, m, ends))


@lemma(paths, t)
def _rerouting_keeps_ends() -> Theorem:
    """The paths stay close, and end where they did."""
    closeness, endings = _serves(_AFTER).children()
    (far,), (astray,) = deciding(closeness), deciding(endings)
    return prove(
        "rerouting-keeps-ends",
        _serves(_AFTER),
        given=[t >= 0, _serves(paths)],
        by=[
            *unfold(closeness, endings, _AFTER[far], _AFTER[astray]),
            *(_leader_is_best(number) for number in (far, astray)),
            *instance(all_close(paths, lengths, m, w, n), far),
            *instance(ends_at(paths, lengths, m, ends), astray),
            splice_stays_close(paths[_leader(far)], t, paths[far], w, lengths[far]),
            spliced_vertex(paths[_leader(astray)], t, paths[astray], lengths[astray]),
        ],
    )


def _source(number: Formula) -> Formula:
    return If(t <= lengths[number], _leader(number), number)


@lemma(j, i)
def _rerouted_edge() -> Theorem:
    """Above layer t, a new path has the edges of an old one."""
    source, leader = _source(j), paths[_leader(j)]
    return prove(
        "rerouted-edge",
        And(
            below(source, m),
            i < lengths[source],
            same_edge(_AFTER[j], paths[source], i),
            vertex(_AFTER[j], i + 1) == vertex(paths[source], i + 1),
            Implies(i + 1 == t, vertex(_AFTER[j], t) == vertex(paths[j], t)),
        ),
        given=[below(j, m), below(i, t), i < lengths[j]],
        by=[
            _leader_is_best(j),
            *unfold(_AFTER[j], splice(leader, t, paths[j])[i]),
            *(spliced_vertex(leader, t, paths[j], layer) for layer in (i, i + 1)),
        ],
    )


@lemma(paths, t)
def _rerouting_extends_tree() -> Theorem:
    before, after = is_tree(paths, lengths, m, t - 1), is_tree(_AFTER, lengths, m, t)
    first, second, layer = deciding(after)
    return prove(
        "rerouting-extends-tree",
        after,
        given=[before],
        by=[
            *unfold(after),
            *(_rerouted_edge(number, layer) for number in (first, second)),
            *instance(before, _source(first), _source(second), layer),
        ],
    )


@lemma(ends, lengths, m, w, n, claim="lemma-5.4")
def prefix_trees_exist() -> Theorem:
    subset, tree = all_listed(ends, lengths, m, w, n), _untangled(ends, lengths, m, w, t)
    first = _any_paths(ends, lengths, w)
    served = prove(
        "listed-vertices-have-paths",
        _serves(first),
        given=[subset],
        by=[
            fact
            for part in _serves(first).children()
            for number in deciding(part)
            for fact in (
                *unfold(part, first[number], listed(w, lengths[number], ends[number])),
                *instance(subset, number),
            )
        ],
    )
    at_root = _untangled(ends, lengths, m, w, 0)
    grown = induction(
        "tree-grows-by-layers",
        t,
        Implies(subset, And(_serves(tree), is_tree(tree, lengths, m, t))),
        base=[served, *unfold(at_root, is_tree(at_root, lengths, m, 0))],
        step=lambda so_far: [
            so_far,
            *unfold(_untangled(ends, lengths, m, w, t + 1)),
            _rerouting_keeps_ends(tree, t + 1),
            _rerouting_extends_tree(tree, t + 1),
        ],
    )
    goal = has_prefix_tree(ends, lengths, m, w, n)
    return prove_claim(
        "lemma-5.4",
        "prefix-trees-exist",
        by=[grown.at((t, n)), *instance(goal, _untangled(ends, lengths, m, w, n))],
    )
