"""How many rounds of a run can be charged: Lemma 6.9, applied to the run's paths and histories."""

import z3
from attrs import frozen

from onesixth.core.axioms.walks import LENGTHS, QUESTIONS, WALK, charged_in_the_walk
from onesixth.core.kernel import Definition, Formula, Theorem, induction, prove
from onesixth.core.model import layered
from onesixth.core.model.coins import RUN
from onesixth.core.model.runs import (
    EDGE_PARTS,
    INJECTIVE,
    ROUND,
    ROUNDS,
    amount_if,
    charged,
    running_total,
)
from onesixth.core.model.setting import EPSILON, any_size
from onesixth.core.promises import CodeKind
from onesixth.core.statements.layered_contracts import RUN_LENGTHS
from onesixth.core.statements.scaling import LAYERS, code_fits
from onesixth.proofs.layered.contracts.set_s import is_bad_round
from onesixth.proofs.layered.notation import deciding, unfold
from onesixth.proofs.layered.results import theorem_of
from onesixth.proofs.variant_proofs import VariantProofs, proofs_for
from onesixth_spec.constants import Constants


def _count(kind: CodeKind) -> Definition:
    return running_total(f"charges_if_{kind}", lambda *at: amount_if(charged[kind](*at), 1))


charges = {kind: _count(kind) for kind in CodeKind}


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

    def theorem(self, constants: Constants) -> Theorem:
        counted = proofs_for(constants).recall(_charges_are_counted, self.kind)
        lemma, sizes = theorem_of(self.lemma), ((layered.rounds, ROUNDS), (layered.n, LAYERS))
        if self.kind is CodeKind.INJECTIVE:
            pairs = (((layered.p, path), (layered.w, word)) for path, word in QUESTIONS)
            used = [*(lemma.at(*pair, *sizes) for pair in pairs), _labels_tell_vertices_apart()]
        else:
            used = [lemma.at(*zip(layered.RUN, WALK, strict=True), *sizes)]
        return prove(
            "few-rounds-are-charged",
            charges[self.kind](ROUNDS, RUN) <= self.most(EPSILON, z3.ToReal(ROUNDS)),
            given=[any_size(constants), ROUNDS >= 0, *code_fits(self.kind)],
            by=[counted.at((ROUND, ROUNDS)), *used],
        )


PRINTED_COUNT = ChargeLimit(CodeKind.SENSITIVE, "lemma-6.9", per_round=20, extra=20)
SHARP_COUNT = ChargeLimit(CodeKind.SENSITIVE, "lemma-6.9-sharp", per_round=11, extra=6)
INJECTIVE_COUNT = ChargeLimit(CodeKind.INJECTIVE, "lemma-6.9-injective", per_round=2, extra=0)


def _labels_tell_vertices_apart() -> Theorem:
    """Lemma 6.9 needs less of an injective code than the symbolic round does."""
    weaker = layered.injective(LAYERS)
    first, second, layer = deciding(weaker)
    edges = [
        part for path in (first, second) for part in (layered.vertex(path, layer), path[layer])
    ]
    meanings = [layered.vertex(path, layer + 1) for path in (first, second)]
    meanings += [layered.encoding(path)[layer] for path in (first, second)]
    by = [INJECTIVE.at(*zip(EDGE_PARTS, (layer, *edges), strict=True)), *unfold(weaker, *meanings)]
    return prove("labels-tell-vertices-apart", weaker, by=by)


def _charges_are_counted(proofs: VariantProofs, kind: CodeKind) -> Theorem:
    has_a_cause = [charged_in_the_walk(proofs.runs, kind)]
    if kind is CodeKind.SENSITIVE:
        run = zip((*layered.RUN, *RUN_LENGTHS), (*WALK, *LENGTHS), strict=True)
        has_a_cause.append(
            is_bad_round.theorem.at(*run, (layered.rounds, ROUND), (layered.k, ROUND))
        )

    def counts(number: Formula) -> list[Formula]:
        if kind is CodeKind.INJECTIVE:
            return [layered.misreadings(*pair, number) for pair in QUESTIONS]
        return [layered.size_of_s(*WALK, number)]

    def unfolded(number: Formula) -> list[Theorem]:
        return [charges[kind].unfold(number, RUN), *unfold(*counts(number))]

    return induction(
        "charges-are-counted",
        ROUND,
        z3.Implies(any_size(proofs.constants), charges[kind](ROUND, RUN) <= z3.Sum(counts(ROUND))),
        base=unfolded(0),
        step=lambda so_far: [
            so_far,
            *(each.at((ROUND, ROUND + 1)) for each in has_a_cause),
            *unfolded(ROUND + 1),
        ],
    )
