"""How many edges of a union of paths match a word in one layer."""

from z3 import And, Implies, Not

from onesixth.core.kernel import Formula, Theorem, induction
from onesixth.core.model.layered import (
    below,
    encoding,
    i,
    j,
    k,
    layer_agreement,
    lengths,
    m,
    matches,
    paths,
    repeats,
    s,
    same_edge,
    w,
)
from onesixth.proofs.layered.notation import deciding, lemma, unfold


def agrees(number: Formula) -> Formula:
    """The path with this number has an edge in layer i, and that edge matches w."""
    return And(below(number, m), i < lengths[number], matches(paths[number], w, i))


@lemma(paths, lengths, w, i, m, j, k)
def matching_edges_are_counted() -> Theorem:
    """One edge of the union that matches counts for 1, and two different ones for 2."""
    count, repeated = layer_agreement(paths, lengths, w, i, m), repeats(paths, lengths, m, i)
    (earlier,) = deciding(repeated)
    two = And(agrees(j), agrees(k), Not(same_edge(paths[j], paths[k], i)))
    return induction(
        "matching-edges-are-counted",
        m,
        And(count >= 0, Implies(agrees(j), count >= 1), Implies(two, count >= 2)),
        over=[j, k],
        base=unfold(layer_agreement(paths, lengths, w, i, 0)),
        step=lambda so_far: [
            so_far,
            so_far.at((j, earlier)),
            so_far.at((k, earlier)),
            so_far.at((j, k)),
            *unfold(layer_agreement(paths, lengths, w, i, m + 1), repeated),
            *unfold(encoding(paths[m])[i], encoding(paths[earlier])[i]),
        ],
    )


@lemma(paths, lengths, w, s, i, m)
def same_symbol_same_count() -> Theorem:
    def counts(number: Formula) -> list[Formula]:
        return [layer_agreement(paths, lengths, word, i, number) for word in (w, s)]

    first, second = counts(m)
    return induction(
        "same-symbol-same-count",
        m,
        Implies(w[i] == s[i], first == second),
        base=unfold(*counts(0)),
        step=lambda so_far: [so_far, *unfold(*counts(m + 1))],
    )
