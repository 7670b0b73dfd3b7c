"""Replacing the start of a path by another way to the same vertex."""

from z3 import And, If, Implies

from onesixth.core.kernel import Theorem, induction, prove
from onesixth.core.model.layered import below, close, encoding, i, n, p, q, t, vertex, w
from onesixth.core.model.notions import sequence
from onesixth.proofs.layered.deficits import (
    close_by_deficit,
    deficit_is_monotone,
    lost_match,
    path_deficit,
)
from onesixth.proofs.layered.notation import lemma, unfold

splice = sequence("splice", [q, t, p], i, If(i < t, q[i], p[i]))
"""The first t edges of q, and then the rest of p."""

_SPLICED = splice(q, t, p)
_MEET = And(t >= 0, vertex(q, t) == vertex(p, t))


@lemma(q, t, p, i)
def spliced_vertex() -> Theorem:
    reached = vertex(_SPLICED, i)
    return induction(
        "spliced-vertex",
        i,
        Implies(
            _MEET,
            And(Implies(i <= t, reached == vertex(q, i)), Implies(i >= t, reached == vertex(p, i))),
        ),
        base=unfold(*(vertex(path, 0) for path in (p, q, _SPLICED))),
        step=lambda so_far: [
            so_far,
            *unfold(_SPLICED[i], *(vertex(path, i + 1) for path in (p, q, _SPLICED))),
        ],
    )


@lemma(q, t, p, i)
def _spliced_label() -> Theorem:
    return prove(
        "spliced-label",
        encoding(_SPLICED)[i] == If(i < t, encoding(q)[i], encoding(p)[i]),
        given=[_MEET, i >= 0],
        by=[
            spliced_vertex.theorem,
            *unfold(_SPLICED[i], *(encoding(path)[i] for path in (p, q, _SPLICED))),
        ],
    )


@lemma(q, t, p, w, n)
def splice_stays_close() -> Theorem:
    """A close path stays close when its start is replaced by one of no greater deficit."""
    start, rest = (q, w, _SPLICED, w, 0, t), (p, w, _SPLICED, w, t, n)
    return prove(
        "splice-stays-close",
        close(_SPLICED, w, n),
        given=[
            _MEET,
            below(t, n + 1),
            path_deficit(q, w, t) <= path_deficit(p, w, t),
            close(p, w, n),
        ],
        by=[
            *(deficit_is_monotone(*part) for part in (start, rest)),
            *(_spliced_label(q, t, p, lost_match(*part)) for part in (start, rest)),
            *(close_by_deficit(path, w, n) for path in (p, _SPLICED)),
        ],
    )
