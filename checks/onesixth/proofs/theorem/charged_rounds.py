"""How many rounds of a run can be charged: Lemma 6.9, applied to the run's paths and histories."""

from functools import cache

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model import layered as vocabulary
from onesixth.core.model.coins import RUN, Run
from onesixth.core.model.layered import i, n, p, q
from onesixth.core.model.notions import for_all
from onesixth.core.model.setting import EPSILON
from onesixth.proofs.layered.notation import deciding, instance, unfold
from onesixth.proofs.layered.results import SET_S, theorem_of
from onesixth.proofs.theorem.runs import ROUND, ROUNDS, charged, charges
from onesixth.proofs.theorem.views import CodeKind
from onesixth.proofs.trusting import axiom

LAYERS = 2 * ROUNDS + 2
"""The depth of the code: Alice walks one round further than the last message."""

_ALICE_PATH, _BOB_PATH, _ALICE_HISTORY, _BOB_HISTORY = _WALK = [
    z3.Function(f"{each}_of_run", Run, each.sort())(RUN) for each in vocabulary.RUN
]
_QUESTIONS = ((_ALICE_PATH, _BOB_HISTORY), (_BOB_PATH, _ALICE_HISTORY))
"""Each party's path, with the history in which the other party decodes it."""

_SAME_LABEL = z3.And(vocabulary.below(i, n), vocabulary.matches(p, vocabulary.encoding(q), i))
_labels_differ = for_all(
    "labels_differ", [n], [p, q, i], z3.Implies(_SAME_LABEL, vocabulary.same_edge(p, q, i))
)
"""In each of the first n layers, no two edges share a label."""


@frozen
class ChargeLimit:
    """At most per_round·ε·K + extra·ε of the K rounds are charged, by the claim `lemma`."""

    kind: CodeKind
    lemma: str
    per_round: int
    extra: int

    def most(self, epsilon: Formula, rounds: Formula) -> Formula:
        """The limit, on numbers or on terms."""
        return epsilon * rounds * self.per_round + epsilon * self.extra

    def theorem(self) -> Theorem:
        lemma = theorem_of(self.lemma)
        sizes = (vocabulary.rounds, ROUNDS), (n, LAYERS)
        if self.kind is CodeKind.INJECTIVE:
            used = [lemma.at((p, path), (vocabulary.w, word), *sizes) for path, word in _QUESTIONS]
            used.append(_labels_tell_vertices_apart())
        else:
            used = [lemma.at(*zip(vocabulary.RUN, _WALK, strict=True), *sizes)]
        return prove(
            "few-rounds-are-charged",
            charges[self.kind](ROUNDS, RUN) <= self.most(EPSILON, z3.ToReal(ROUNDS)),
            given=[EPSILON > 0, EPSILON < 1, ROUNDS >= 0, code_fits(self.kind)],
            by=[_charges_are_counted(self.kind).at((ROUND, ROUNDS)), *used],
        )


PRINTED_COUNT = ChargeLimit(CodeKind.SENSITIVE, "lemma-6.9", per_round=20, extra=20)
SHARP_COUNT = ChargeLimit(CodeKind.SENSITIVE, "lemma-6.9-sharp", per_round=11, extra=6)
INJECTIVE_COUNT = ChargeLimit(CodeKind.INJECTIVE, "lemma-6.9-injective", per_round=2, extra=0)


def code_fits(kind: CodeKind) -> Formula:
    """The hypothesis on the layered code."""
    return (_labels_differ if kind is CodeKind.INJECTIVE else vocabulary.sensitive)(LAYERS)


@cache
def _labels_tell_vertices_apart() -> Theorem:
    """Lemma 6.9 needs less of an injective code than the symbolic round does."""
    weaker = vocabulary.injective(LAYERS)
    first, second, layer = doubted = deciding(weaker)
    ends = (vocabulary.vertex(path, layer + 1) for path in (first, second))
    return prove(
        "labels-tell-vertices-apart",
        weaker,
        given=[_labels_differ(LAYERS)],
        by=[*unfold(weaker, *ends), *instance(_labels_differ(LAYERS), *doubted)],
    )


@cache
def _charges_are_counted(kind: CodeKind) -> Theorem:
    if kind is CodeKind.INJECTIVE:
        cause = z3.Or([vocabulary.misread(*pair, ROUND) for pair in _QUESTIONS])
    else:
        cause = vocabulary.in_s(_ALICE_PATH, _BOB_PATH, _ALICE_HISTORY, _BOB_HISTORY, ROUND)
    (same_as_the_spec,) = SET_S.trusted().trusts
    meaning = axiom(
        same_as_the_spec,
        z3.Implies(z3.And(ROUND >= 1, charged[kind](RUN, ROUND)), cause),
        [RUN, ROUND],
    )

    def counts(number: Formula) -> list[Formula]:
        if kind is CodeKind.INJECTIVE:
            return [vocabulary.misreadings(*pair, number) for pair in _QUESTIONS]
        return [vocabulary.size_of_s(*_WALK, number)]

    def unfolded(number: Formula) -> list[Theorem]:
        return [charges[kind].unfold(number, RUN), *unfold(*counts(number))]

    return induction(
        "charges-are-counted",
        ROUND,
        charges[kind](ROUND, RUN) <= z3.Sum(counts(ROUND)),
        base=unfolded(0),
        step=lambda so_far: [so_far, meaning.at((ROUND, ROUND + 1)), *unfolded(ROUND + 1)],
    )
