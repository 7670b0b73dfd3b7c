"""Injective codes, whose labels tell the vertices of a layer apart."""

from z3 import And, Implies, Not, Sum

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.layered import (
    EPSILON_IN_RANGE,
    RUN,
    WITHIN_THE_CODE,
    agreement,
    alice_path,
    ambiguous,
    below,
    bob_path,
    confused,
    i,
    injective,
    is_tree,
    j,
    k,
    layer_agreement,
    lengths,
    listed,
    m,
    matches,
    misreadings,
    n,
    p,
    paths,
    q,
    repeats,
    rounds,
    sensitive,
    size_of_s,
    v,
    vertex,
    w,
)
from onesixth.core.model.notions import epsilon, exists
from onesixth.proofs.layered.bad_rounds import HISTORY_PAIRS, far_tokens, few_far_tokens
from onesixth.proofs.layered.decoding import close_paths_decode
from onesixth.proofs.layered.deficits import close_paths_match
from onesixth.proofs.layered.layer_counts import agrees
from onesixth.proofs.layered.notation import deciding, instance, lemma, prove_claim, unfold

_INJECTIVE = [EPSILON_IN_RANGE, injective(n)]


@lemma(p, w, i, v)
def _only_the_matching_path_is_listed() -> Theorem:
    (path,) = deciding(listed(w, i + 1, v))
    return prove(
        "only-the-matching-path-is-listed",
        v == vertex(p, i + 1),
        given=[*_INJECTIVE, below(i, n), matches(p, w, i), listed(w, i + 1, v)],
        by=[
            *unfold(listed(w, i + 1, v)),
            close_paths_match(path, w, i),
            *instance(injective(n), p, path, i),
        ],
    )


@lemma(p, q, k, n)
def _never_confused() -> Theorem:
    """Clause (ii) of Definition 6.8 never fails."""
    return prove(
        "never-confused",
        Not(confused(p, q, k)),
        given=[injective(n), k >= 1, 2 * k <= n],
        by=instance(injective(n), p, q, 2 * k - 1),
    )


@lemma(p, w, rounds, n)
def _few_misreadings() -> Theorem:
    layer = 2 * rounds + 2
    is_far = induction(
        "a-misread-token-is-far",
        rounds,
        Implies(
            And(*_INJECTIVE, 2 * rounds <= n), misreadings(p, w, rounds) <= far_tokens(p, w, rounds)
        ),
        base=unfold(misreadings(p, w, 0), far_tokens(p, w, 0)),
        step=lambda so_far: [
            so_far,
            *unfold(misreadings(p, w, rounds + 1), far_tokens(p, w, rounds + 1)),
            *unfold(ambiguous(w, layer)),
            close_paths_decode(p, w, layer),
            *(
                _only_the_matching_path_is_listed(p, w, layer - 1, each)
                for each in deciding(ambiguous(w, layer))
            ),
        ],
    )
    return prove(
        "few-injective-misreadings",
        misreadings(p, w, rounds) <= epsilon * rounds,
        given=[*_INJECTIVE, WITHIN_THE_CODE],
        by=[is_far, few_far_tokens(p, w)],
    )


@lemma(*RUN, p, w, rounds, n, claim="lemma-6.9-injective")
def few_injective_bad_rounds() -> Theorem:
    """The count for one path and history, and the size of S that follows from it."""

    def counts(number: Formula) -> list[Formula]:
        return [size_of_s(*RUN, number), *(misreadings(*pair, number) for pair in HISTORY_PAIRS)]

    size, *misread_pairs = counts(rounds)
    blamed = induction(
        "injective-bad-rounds-are-misread",
        rounds,
        Implies(And(injective(n), 2 * rounds <= n), size <= Sum(misread_pairs)),
        base=unfold(*counts(0)),
        step=lambda so_far: [
            so_far,
            *unfold(*counts(rounds + 1)),
            _never_confused(alice_path, bob_path, rounds + 1, n),
        ],
    )
    return prove_claim(
        "lemma-6.9-injective",
        "few-injective-bad-rounds",
        by=[blamed, *(_few_misreadings(*pair, rounds, n) for pair in [(p, w), *HISTORY_PAIRS])],
    )


_matched = exists("matched", [paths, lengths, w, i, m], [j], agrees(j))


@lemma(n, claim="definition-5.6-injective")
def injective_codes_are_sensitive() -> Theorem:
    """A tree enters each vertex once, so it matches a word on at most one edge a layer."""
    tree = is_tree(paths, lengths, m, n)
    count, matched = layer_agreement(paths, lengths, w, i, k), _matched(paths, lengths, w, i, k)
    (earlier,), matched_next = deciding(matched), _matched(paths, lengths, w, i, k + 1)
    in_a_layer = induction(
        "one-match-a-layer",
        k,
        Implies(
            And(injective(n), tree, below(i, n), k <= m),
            And(count <= 1, Implies(count > 0, matched)),
        ),
        base=unfold(layer_agreement(paths, lengths, w, i, 0)),
        step=lambda so_far: [
            so_far,
            *unfold(layer_agreement(paths, lengths, w, i, k + 1), matched),
            *(fact for number in (earlier, k) for fact in instance(matched_next, number)),
            *instance(injective(n), paths[earlier], paths[k], i),
            *instance(tree, earlier, k, i),
            *instance(repeats(paths, lengths, k, i), earlier),
        ],
    )
    in_all = induction(
        "one-match-in-each-layer",
        i,
        Implies(And(injective(n), tree, i <= n), agreement(paths, lengths, m, w, i) <= i),
        base=unfold(agreement(paths, lengths, m, w, 0)),
        step=lambda so_far: [
            so_far,
            in_a_layer.at((k, m)),
            *unfold(agreement(paths, lengths, m, w, i + 1)),
            *unfold(layer_agreement(paths, lengths, w, i, m)),
        ],
    )
    doubted = zip((w, paths, lengths, m), deciding(sensitive(n)), strict=True)
    return prove_claim(
        "definition-5.6-injective",
        "injective-codes-are-sensitive",
        by=[in_all.at((i, n), *doubted), *unfold(sensitive(n))],
    )
