"""Theorem 5.11: a matching place decodes, unless the path is far there or the list is long."""

from z3 import Implies, Not

from onesixth.core.kernel import Theorem, induction, prove
from onesixth.core.model.layered import (
    EPSILON_IN_RANGE,
    ambiguous,
    ambiguous_lists,
    close,
    decodes,
    i,
    listed,
    misdecodings,
    n,
    p,
    vertex,
    w,
)
from onesixth.proofs.layered.deficits import (
    close_paths_match,
    far_matches,
    far_matches_unfolded,
    few_far_matches,
)
from onesixth.proofs.layered.list_size import few_long_lists
from onesixth.proofs.layered.notation import deciding, instance, lemma, prove_claim, unfold


@lemma(p, w, i)
def close_paths_decode() -> Theorem:
    end = vertex(p, i)
    goal = decodes(w, i, end)
    return prove(
        "close-paths-decode",
        goal,
        given=[close(p, w, i), Not(ambiguous(w, i))],
        by=[
            *unfold(goal),
            *instance(listed(w, i, end), p),
            *instance(ambiguous(w, i), end, *deciding(goal)),
        ],
    )


@lemma(p, w, n, claim="theorem-5.11")
def few_misdecodings() -> Theorem:
    blamed = induction(
        "misdecodings-are-far-or-ambiguous",
        n,
        Implies(
            EPSILON_IN_RANGE, misdecodings(p, w, n) <= far_matches(p, w, n) + ambiguous_lists(w, n)
        ),
        base=[
            *unfold(misdecodings(p, w, 0), ambiguous_lists(w, 0)),
            *far_matches_unfolded(p, w, 0),
        ],
        step=lambda so_far: [
            so_far,
            *unfold(misdecodings(p, w, n + 1), ambiguous_lists(w, n + 1)),
            *far_matches_unfolded(p, w, n + 1),
            close_paths_match(p, w, n),
            close_paths_decode(p, w, n + 1),
        ],
    )
    return prove_claim(
        "theorem-5.11",
        "few-misdecodings",
        by=[blamed, few_far_matches(p, w, n), few_long_lists(w, n)],
    )


@lemma()
def suffix_decoder_serves() -> Theorem:
    return prove_claim("definition-5.10", "suffix-decoder-serves", by=[few_misdecodings(p, w, n)])
