"""What became of the proofs under each mutant."""

from collections import Counter
from collections.abc import Mapping
from enum import StrEnum

from attrs import asdict, field, frozen

from onesixth.files.writing import Document
from onesixth.mutation.mutants import Mutant

FORMAT = 1


class ProofFate(StrEnum):
    LOST = "lost a proof"
    KEPT = "kept all"
    """Every lemma is still proved, and no run that was tried breaks one."""
    UNSOUND = "unsound"
    """A lemma is still proved, although a run of the mutant breaks it."""
    UNDECIDED = "undecided"
    """It ran out of time or memory."""


@frozen
class ProofResult:
    mutant: Mutant
    broken: Mapping[str, str] = field(factory=dict)
    """For each lemma that a run of the mutant breaks, that run."""
    lost: Mapping[str, str] = field(factory=dict)
    """For each lemma whose proof was tried and failed, why."""
    kept: tuple[str, ...] = ()
    """The lemmas whose proof was tried and went through."""
    problem: str = ""
    """Why the mutant is undecided, if it is."""

    @property
    def contradicted(self) -> list[str]:
        return [lemma for lemma in self.kept if lemma in self.broken]

    @property
    def fate(self) -> ProofFate:
        if self.contradicted:
            return ProofFate.UNSOUND
        if self.problem:
            return ProofFate.UNDECIDED
        return ProofFate.LOST if self.lost else ProofFate.KEPT


@frozen
class ProofMutationReport:
    results: tuple[ProofResult, ...]
    lemmas: tuple[str, ...]
    generated: int
    """How many mutants the chosen modules have, before sampling."""
    seed: int

    @property
    def counts(self) -> Counter[ProofFate]:
        return Counter(result.fate for result in self.results)

    def to_json(self) -> Document:
        return {
            "format": FORMAT,
            "kind": "mutate-proofs",
            "seed": self.seed,
            "generated": self.generated,
            "lemmas": self.lemmas,
            "counts": {fate.value: self.counts[fate] for fate in ProofFate},
            "mutants": [
                {
                    **asdict(result.mutant),
                    "fate": result.fate,
                    **asdict(result, filter=lambda each, _: each.name != "mutant"),
                }
                for result in self.results
            ],
        }
