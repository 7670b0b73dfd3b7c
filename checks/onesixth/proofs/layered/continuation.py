"""A word with all the long lists of w, and with a vertex in its last list.

It is w up to the last long list, and follows a listed path from there on. The paper's proof of
Lemma 5.12 leaves this step out: it takes for granted that its tree has an edge in every layer.
"""

import z3
from z3 import And, If, Implies, Or

from onesixth.core.kernel import Theorem, induction, prove
from onesixth.core.model.layered import (
    EPSILON_IN_RANGE,
    ambiguous,
    ambiguous_lists,
    below,
    close,
    encoding,
    has_continuation,
    i,
    listed,
    n,
    p,
    v,
    vertex,
    w,
)
from onesixth.core.model.notions import recursive, sequence
from onesixth.proofs.layered.deficits import (
    close_by_deficit,
    deficit_is_monotone,
    lost_match,
    path_deficit,
)
from onesixth.proofs.layered.notation import deciding, instance, lemma, prove_claim, unfold

_last_long = recursive(
    "last_long", [w, n], z3.IntVal(0), lambda before: If(ambiguous(w, n), n, before)
)
_LAST = _last_long(w, n)
_LISTED_THERE = listed(w, _LAST, deciding(ambiguous(w, _LAST))[0])
(_FOLLOWED,) = deciding(_LISTED_THERE)

_CONTINUED = sequence("continued", [w, n], i, If(i < _LAST, w[i], encoding(_FOLLOWED)[i]))(w, n)
_LAST_VERTEX = vertex(_FOLLOWED, n)


@lemma(i)
def _last_is_last() -> Theorem:
    return induction(
        "last-long-list",
        n,
        And(
            below(_LAST, n + 1),
            Or(_LAST == 0, ambiguous(w, _LAST)),
            Implies(And(i <= n, ambiguous(w, i)), i <= _LAST),
        ),
        base=unfold(_last_long(w, 0)),
        step=lambda so_far: [so_far, *unfold(_last_long(w, n + 1))],
    )


@lemma(p, i)
def _early_paths_stay_close() -> Theorem:
    comparison = (p, w, p, _CONTINUED, 0, i)
    return prove(
        "early-paths-stay-close",
        close(p, _CONTINUED, i),
        given=[below(i, _LAST + 1), close(p, w, i)],
        by=[
            deficit_is_monotone(*comparison),
            *unfold(_CONTINUED[lost_match(*comparison)]),
            *(close_by_deficit(p, word, i) for word in (w, _CONTINUED)),
        ],
    )


@lemma()
def _keeps_long_lists() -> Theorem:
    (path,) = deciding(listed(w, i + 1, v))
    stays_listed = prove(
        "early-vertices-stay-listed",
        listed(_CONTINUED, i + 1, v),
        given=[below(i, _LAST), listed(w, i + 1, v)],
        by=[
            *unfold(listed(w, i + 1, v)),
            _early_paths_stay_close(path, i + 1),
            *instance(listed(_CONTINUED, i + 1, v), path),
        ],
    )
    pair = deciding(ambiguous(w, i + 1))
    return induction(
        "continuation-keeps-long-lists",
        i,
        Implies(i <= n, ambiguous_lists(w, i) <= ambiguous_lists(_CONTINUED, i)),
        base=unfold(ambiguous_lists(w, 0), ambiguous_lists(_CONTINUED, 0)),
        step=lambda so_far: [
            so_far,
            _last_is_last(i + 1),
            *unfold(ambiguous_lists(w, i + 1), ambiguous_lists(_CONTINUED, i + 1)),
            *unfold(ambiguous(w, i + 1)),
            *(stays_listed.at((v, each)) for each in pair),
            *instance(ambiguous(_CONTINUED, i + 1), *pair),
        ],
    ).at((i, n))


@lemma()
def _reaches_last_layer() -> Theorem:
    stays = induction(
        "the-followed-path-stays-close",
        i,
        Implies(
            And(EPSILON_IN_RANGE, i >= _LAST, path_deficit(_FOLLOWED, _CONTINUED, _LAST) < 0),
            path_deficit(_FOLLOWED, _CONTINUED, i) < 0,
        ),
        base=unfold(path_deficit(_FOLLOWED, _CONTINUED, 0)),
        step=lambda so_far: [
            so_far,
            *unfold(path_deficit(_FOLLOWED, _CONTINUED, i + 1), _CONTINUED[i]),
        ],
    )
    goal = listed(_CONTINUED, n, _LAST_VERTEX)
    return prove(
        "continuation-reaches-last-layer",
        goal,
        given=[EPSILON_IN_RANGE, n >= 0],
        by=[
            _last_is_last(0),
            stays.at((i, n)),
            _early_paths_stay_close(_FOLLOWED, _LAST),
            *unfold(ambiguous(w, _LAST), _LISTED_THERE, path_deficit(_FOLLOWED, _CONTINUED, 0)),
            *(close_by_deficit(_FOLLOWED, _CONTINUED, length) for length in (_LAST, n)),
            *instance(goal, _FOLLOWED),
        ],
    )


@lemma(claim="lemma-5.12-depth")
def continuation_serves() -> Theorem:
    return prove_claim(
        "lemma-5.12-depth",
        "continuation-serves",
        by=[
            _keeps_long_lists(),
            _reaches_last_layer(),
            *instance(has_continuation(w, n), _CONTINUED, _LAST_VERTEX),
        ],
    )
