"""Lemma 6.9: few rounds are in S, by the paper's count and by a sharper one.

A round is in S only if one of five pairs of a path and a word is misread in it. The bounds hold
for any two paths and histories, so it does not matter how an adversary brought those about.
"""

from z3 import And, Implies, Not, Sum

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.layered import (
    EPSILON_IN_RANGE,
    RUN,
    WITHIN_THE_CODE,
    alice_history,
    alice_path,
    ambiguous,
    ambiguous_lists,
    below,
    bob_history,
    bob_path,
    close,
    confused,
    decodes,
    encoding,
    i,
    k,
    listed,
    misdecodings,
    misread,
    misreadings,
    n,
    p,
    q,
    rounds,
    sensitive,
    size_of_s,
    token_matches,
    vertex,
    w,
)
from onesixth.core.model.notions import Notion, epsilon, total
from onesixth.proofs.layered.decoding import close_paths_decode, few_misdecodings
from onesixth.proofs.layered.deficits import (
    close_by_deficit,
    far_matches,
    far_matches_unfolded,
    few_far_matches,
    path_deficit,
)
from onesixth.proofs.layered.list_size import few_long_lists
from onesixth.proofs.layered.notation import instance, lemma, prove_claim, unfold

HISTORY_PAIRS = [
    (path, history) for path in (alice_path, bob_path) for history in (alice_history, bob_history)
]
_PAIRS = [*HISTORY_PAIRS, (alice_path, encoding(bob_path))]
_WORDS = [alice_history, bob_history, encoding(bob_path)]


@lemma(p, q, k)
def _confusion_is_misreading() -> Theorem:
    """Where clause (ii) fails, so does clause (i) with the other path's encoding as the history."""
    word, layer = encoding(q), 2 * k
    close_to_itself = induction(
        "a-path-is-close-to-its-encoding",
        i,
        Implies(EPSILON_IN_RANGE, path_deficit(q, word, i) < 0),
        base=unfold(path_deficit(q, word, 0)),
        step=lambda so_far: [so_far, *unfold(path_deficit(q, word, i + 1))],
    )
    return prove(
        "confusion-is-misreading",
        misread(p, word, k),
        given=[EPSILON_IN_RANGE, k >= 0, confused(p, q, k)],
        by=[
            close_to_itself.at((i, layer)),
            close_by_deficit(q, word, layer),
            *instance(listed(word, layer, vertex(q, layer)), q),
            *instance(decodes(word, layer, vertex(p, layer)), vertex(q, layer)),
        ],
    )


def _grows_to_depth(count: Notion, *arguments: Formula) -> Theorem:
    """A count over the layers of the rounds is at most the count over all n layers."""
    return induction(
        "a-count-grows",
        n,
        Implies(below(i, n + 1), count(*arguments, i) <= count(*arguments, n)),
        step=lambda so_far: [so_far, *unfold(count(*arguments, n + 1))],
    ).at((i, 2 * rounds))


def _two_more_layers(count: Notion, *arguments: Formula) -> list[Theorem]:
    return unfold(count(*arguments, 2 * rounds + 1), count(*arguments, 2 * rounds + 2))


@lemma(p, w)
def _few_misreadings() -> Theorem:
    misdecoded = induction(
        "a-misreading-is-a-misdecoding",
        rounds,
        misreadings(p, w, rounds) <= misdecodings(p, w, 2 * rounds),
        base=unfold(misreadings(p, w, 0), misdecodings(p, w, 0)),
        step=lambda so_far: [
            so_far,
            *unfold(misreadings(p, w, rounds + 1)),
            *_two_more_layers(misdecodings, p, w),
        ],
    )
    return prove(
        "few-misreadings",
        misreadings(p, w, rounds) <= 2 * epsilon * n,
        given=[EPSILON_IN_RANGE, WITHIN_THE_CODE, sensitive(n)],
        by=[misdecoded, _grows_to_depth(misdecodings, p, w), few_misdecodings(p, w, n)],
    )


@lemma()
def _counted_as_in_the_paper() -> Theorem:
    """The paper's count: Theorem 5.11 for each of the five pairs."""

    def counts(number: Formula) -> list[Formula]:
        return [size_of_s(*RUN, number), *(misreadings(*pair, number) for pair in _PAIRS)]

    size, *misread_pairs = counts(rounds)
    blamed = induction(
        "bad-rounds-are-misread",
        rounds,
        Implies(EPSILON_IN_RANGE, size <= Sum(misread_pairs)),
        base=unfold(*counts(0)),
        step=lambda so_far: [
            so_far,
            *unfold(*counts(rounds + 1)),
            _confusion_is_misreading(alice_path, bob_path, rounds + 1),
        ],
    )
    return prove(
        "counted-as-in-the-paper",
        size <= 2 * len(_PAIRS) * epsilon * n,
        given=[EPSILON_IN_RANGE, WITHIN_THE_CODE, sensitive(n)],
        by=[blamed, *(_few_misreadings(*pair) for pair in _PAIRS)],
    )


far_tokens = total(
    "far_tokens",
    [p, w, rounds],
    lambda k: And(token_matches(p, w, k + 1), Not(close(p, w, 2 * (k + 1)))),
)
"""The rounds whose token matches although the path is not close there."""


@lemma(p, w)
def few_far_tokens() -> Theorem:
    """A match lowers the deficit, so a path that is far after two matches was far after one."""
    layers = (2 * rounds + 1, 2 * rounds + 2)
    doubled = induction(
        "a-far-token-is-two-far-matches",
        rounds,
        Implies(EPSILON_IN_RANGE, 2 * far_tokens(p, w, rounds) <= far_matches(p, w, 2 * rounds)),
        base=[*unfold(far_tokens(p, w, 0)), *far_matches_unfolded(p, w, 0)],
        step=lambda so_far: [
            so_far,
            *unfold(far_tokens(p, w, rounds + 1), *(path_deficit(p, w, each) for each in layers)),
            *(close_by_deficit(p, w, each) for each in layers),
            *(fact for each in layers for fact in far_matches_unfolded(p, w, each)),
        ],
    )
    return prove(
        "few-far-tokens",
        far_tokens(p, w, rounds) <= epsilon * rounds,
        given=[EPSILON_IN_RANGE, rounds >= 0],
        by=[doubled, few_far_matches(p, w, 2 * rounds)],
    )


_long_rounds = total("long_rounds", [w, rounds], lambda k: ambiguous(w, 2 * (k + 1)))


@lemma(w)
def _few_long_rounds() -> Theorem:
    among_lists = induction(
        "a-long-round-is-a-long-list",
        rounds,
        _long_rounds(w, rounds) <= ambiguous_lists(w, 2 * rounds),
        base=unfold(_long_rounds(w, 0), ambiguous_lists(w, 0)),
        step=lambda so_far: [
            so_far,
            *unfold(_long_rounds(w, rounds + 1)),
            *_two_more_layers(ambiguous_lists, w),
        ],
    )
    return prove(
        "few-long-rounds",
        _long_rounds(w, rounds) <= epsilon * n,
        given=[EPSILON_IN_RANGE, WITHIN_THE_CODE, sensitive(n)],
        by=[among_lists, _grows_to_depth(ambiguous_lists, w), few_long_lists(w, n)],
    )


@lemma(*RUN, rounds, n, claim="lemma-6.9-sharp")
def fewer_bad_rounds() -> Theorem:
    """Long lists are counted once for each of three words, and far tokens once for each pair."""

    def counts(number: Formula) -> list[Formula]:
        far = (far_tokens(*pair, number) for pair in _PAIRS)
        return [size_of_s(*RUN, number), *far, *(_long_rounds(word, number) for word in _WORDS)]

    size, *causes = counts(rounds)
    blamed = induction(
        "bad-rounds-are-far-or-ambiguous",
        rounds,
        Implies(EPSILON_IN_RANGE, size <= Sum(causes)),
        base=unfold(*counts(0)),
        step=lambda so_far: [
            so_far,
            *unfold(*counts(rounds + 1)),
            _confusion_is_misreading(alice_path, bob_path, rounds + 1),
            *(close_paths_decode(*pair, 2 * (rounds + 1)) for pair in _PAIRS),
        ],
    )
    return prove_claim(
        "lemma-6.9-sharp",
        "fewer-bad-rounds",
        by=[
            blamed,
            *(few_far_tokens(*pair) for pair in _PAIRS),
            *(_few_long_rounds(word) for word in _WORDS),
        ],
    )


@lemma(*RUN, rounds, n, claim="lemma-6.9")
def few_bad_rounds() -> Theorem:
    """Lemma 6.9. On the 2K + 2 layers that a run walks, only the sharper count gives 20εK."""
    return prove_claim(
        "lemma-6.9",
        "few-bad-rounds",
        by=[_counted_as_in_the_paper(), fewer_bad_rounds(*RUN, rounds, n)],
    )
