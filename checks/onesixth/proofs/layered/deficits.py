"""Deficits, which turn suffix distance into a recurrence, and Lemma 5.13.

The deficit of two strings is the most by which a suffix's differences exceed α times its length.
"""

import z3
from z3 import And, If, Implies

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.layered import (
    EPSILON_IN_RANGE,
    WORD,
    alpha,
    below,
    beta,
    close,
    differences,
    encoding,
    far_prefixes,
    i,
    j,
    matches,
    n,
    near,
    p,
    q,
    r,
    s,
    t,
    w,
)
from onesixth.core.model.notions import epsilon, for_all, recursive
from onesixth.proofs.layered.notation import deciding, instance, lemma, prove_claim, unfold


def carried(deficit: Formula) -> Formula:
    return If(deficit > 0, deficit, 0)


deficit = recursive(
    "deficit",
    [r, s, alpha, i],
    z3.RealVal(-1),
    lambda before: carried(before) + If(r[i - 1] == s[i - 1], 0, 1) - alpha,
)
_worst_start = recursive(
    "worst_start",
    [r, s, alpha, i],
    z3.IntVal(0),
    lambda before: If(deficit(r, s, alpha, i - 1) > 0, before, i - 1),
)


def path_deficit(path: Formula, word: Formula, length: Formula) -> Formula:
    return deficit(encoding(path), word, 1 - epsilon, length)


@lemma(r, s, alpha, i)
def near_by_deficit() -> Theorem:
    """Two strings are near exactly when their deficit is negative."""
    current, start = deficit(r, s, alpha, i), _worst_start(r, s, alpha, i)

    def excess(first: Formula) -> Formula:
        return differences(r, s, i) - differences(r, s, first) - alpha * (i - first)

    following = unfold(deficit(r, s, alpha, i + 1), differences(r, s, i + 1))
    greatest = induction(
        "deficit-bounds-each-suffix",
        i,
        Implies(below(j, i), excess(j) <= current),
        step=lambda so_far: [so_far, *following],
    )
    attained = induction(
        "deficit-is-attained",
        i,
        If(i == 0, current < 0, And(below(start, i), excess(start) == current)),
        base=unfold(deficit(r, s, alpha, 0)),
        step=lambda so_far: [so_far, *following, *unfold(_worst_start(r, s, alpha, i + 1))],
    )
    is_near = near(r, s, alpha, i)
    (doubted,) = deciding(is_near)
    return prove(
        "near-by-deficit",
        is_near == (current < 0),
        given=[i >= 0],
        by=[greatest.at((j, doubted)), attained, *instance(is_near, start)],
    )


@lemma(p, w, i)
def close_by_deficit() -> Theorem:
    return near_by_deficit(encoding(p), w, 1 - epsilon, i)


@lemma(p, w, i)
def close_paths_match() -> Theorem:
    """A close path matches the word on its last edge."""
    return prove(
        "close-paths-match",
        matches(p, w, i),
        given=[EPSILON_IN_RANGE, i >= 0, close(p, w, i + 1)],
        by=[close_by_deficit(p, w, i + 1), *unfold(path_deficit(p, w, i + 1))],
    )


_other_word = z3.Const("other_word", WORD)
_keeps_matches = for_all(
    "keeps_matches",
    [p, w, q, _other_word, t, n],
    [i],
    Implies(And(t <= i, i < n, matches(p, w, i)), matches(q, _other_word, i)),
)


def lost_match(*comparison: Formula) -> Formula:
    """The one layer that `deficit_is_monotone` asks about, for the same arguments."""
    (layer,) = deciding(_keeps_matches(*comparison))
    return layer


@lemma(p, w, q, _other_word, t, n)
def deficit_is_monotone() -> Theorem:
    """A path and word that start no worse at layer t, and lose no match, end no worse."""
    comparison = (p, w, q, _other_word, t, n)
    kept = _keeps_matches(*comparison)

    def no_worse(length: Formula) -> Formula:
        return path_deficit(q, _other_word, length) <= path_deficit(p, w, length)

    stays = induction(
        "deficit-stays-no-worse",
        i,
        Implies(And(kept, below(t, i + 1), i <= n, no_worse(t)), no_worse(i)),
        step=lambda so_far: [
            so_far,
            *instance(kept, i),
            *unfold(path_deficit(p, w, i + 1), path_deficit(q, _other_word, i + 1)),
        ],
    )
    layer = lost_match(*comparison)
    asked = And(t <= layer, layer < n, matches(p, w, layer))
    return prove(
        "deficit-is-monotone",
        no_worse(n),
        given=[
            below(t, n + 1),
            z3.Or(t == 0, no_worse(t)),
            Implies(asked, matches(q, _other_word, layer)),
        ],
        by=[
            stays.at((i, n)),
            *unfold(kept, path_deficit(p, w, 0), path_deficit(q, _other_word, 0)),
        ],
    )


@lemma(r, s, alpha, n, claim="lemma-5.13")
def few_far_prefixes() -> Theorem:
    """Lemma 5.13, with βn written as the number of differences. A far prefix uses up α of them."""
    far, differing = far_prefixes(r, s, alpha, n), differences(r, s, n)
    counted = induction(
        "far-prefixes-are-paid-for",
        n,
        And(far <= n, alpha * far + carried(deficit(r, s, alpha, n)) <= differing),
        base=unfold(far_prefixes(r, s, alpha, 0), deficit(r, s, alpha, 0), differences(r, s, 0)),
        step=lambda so_far: [
            so_far,
            near_by_deficit(r, s, alpha, n + 1),
            *unfold(far_prefixes(r, s, alpha, n + 1), deficit(r, s, alpha, n + 1)),
            *unfold(differences(r, s, n + 1)),
        ],
    )
    goal = And(far <= n, alpha * far <= differing)
    return prove("few-far-prefixes", goal, given=[alpha > 0, n >= 0], by=[counted])


@lemma(r, s, alpha, n)
def many_near_prefixes() -> Theorem:
    """Lemma 5.13 as the paper states it."""
    share, far, depth = z3.Reals("share far depth")
    divided = prove("a-share-of-alpha", alpha * (beta / alpha) == beta, given=[alpha > 0])
    arithmetic = prove(
        "dividing-by-alpha",
        far <= share * depth,
        given=[alpha > 0, alpha * far <= alpha * share * depth],
    )
    counted = far_prefixes(r, s, alpha, n)
    return prove_claim(
        "lemma-5.13",
        "many-near-prefixes",
        by=[
            few_far_prefixes.theorem,
            divided,
            arithmetic.at((far, counted), (share, beta / alpha), (depth, n)),
        ],
    )


def far_matches(path: Formula, word: Formula, depth: Formula) -> Formula:
    """How many places match although the path is not close there. Any other place is far."""
    sent = encoding(path)
    return far_prefixes(sent, word, 1 - epsilon, depth) - differences(sent, word, depth)


def far_matches_unfolded(path: Formula, word: Formula, depth: Formula) -> list[Theorem]:
    return unfold(*far_matches(path, word, depth).children())


@lemma(p, w, n)
def few_far_matches() -> Theorem:
    # On plain numbers, the product with ε is easy for any solver.
    far, differing, depth = z3.Reals("far differing depth")
    arithmetic = prove(
        "an-epsilon-share-of-the-far-places",
        far - differing <= epsilon * depth,
        given=[epsilon > 0, far <= depth, (1 - epsilon) * far <= differing],
    )
    counts = zip((far, differing, depth), (*far_matches(p, w, n).children(), n), strict=True)
    return prove(
        "few-far-matches",
        far_matches(p, w, n) <= epsilon * n,
        given=[EPSILON_IN_RANGE, n >= 0],
        by=[few_far_prefixes(encoding(p), w, 1 - epsilon, n), arithmetic.at(*counts)],
    )
