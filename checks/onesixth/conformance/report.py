"""What `diff` found."""

from pathlib import Path

from attrs import frozen

from onesixth.conformance.comparison import ComparisonResult
from onesixth.conformance.disagreement import brief, describe, difference_document
from onesixth.conformance.ops.comparison import EARLIER
from onesixth.files.writing import Document

FORMAT = 1


@frozen(kw_only=True)
class DiffReport:
    against: str
    """The name of the side that was compared with the spec."""
    seed: int
    outcomes: tuple[ComparisonResult, ...]
    lacking: tuple[str, ...] = ()
    """The ops that an adapter does not declare, and that were therefore not tested."""
    witnesses: dict[str, Document]
    """By the name of the comparison."""
    witness_paths: dict[str, Path]
    notes: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        return bool(self.outcomes) and all(outcome.agrees for outcome in self.outcomes)

    def problem(self, outcome: ComparisonResult) -> list[str]:
        """Lines that say why this outcome is not an agreement."""
        if outcome.failure is None:
            return [f"never reached: {label}" for label in outcome.unreached]
        case, lines = dict(outcome.failure.case), []
        if earlier := case.pop(EARLIER, None):
            lines.append(f"only after {len(earlier)} earlier request(s), from {brief(earlier[0])}")
        lines += [f"case: {brief(case, 1200)}", describe(outcome.failure.difference, self.against)]
        if path := self.witness_paths.get(outcome.name):
            lines.append(f"witness: onesixth replay {path}")
        return lines

    def to_json(self) -> Document:
        return {
            "format": FORMAT,
            "kind": "diff",
            "against": self.against,
            "seed": self.seed,
            "agrees": self.agrees,
            "lacking": self.lacking,
            "notes": self.notes,
            "comparisons": [self._outcome_json(outcome) for outcome in self.outcomes],
        }

    def _outcome_json(self, outcome: ComparisonResult) -> Document:
        failure = outcome.failure
        return {
            "name": outcome.name,
            "definition": outcome.definition,
            "agrees": outcome.agrees,
            "scope": outcome.scope,
            "cases": outcome.cases,
            "seconds": round(outcome.seconds, 3),
            "coverage": outcome.coverage,
            "unreached": outcome.unreached,
            "disagreement": failure
            and {
                **difference_document(failure.difference),
                "case": failure.case,
                "witness": self.witness_paths.get(outcome.name),
            },
        }
