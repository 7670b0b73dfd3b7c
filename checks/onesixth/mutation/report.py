"""What became of each mutant, and the kill rate."""

from collections import Counter
from enum import StrEnum
from fractions import Fraction

from attrs import asdict, frozen

from onesixth.files.writing import Document
from onesixth.mutation.mutants import Mutant

FORMAT = 1
TARGET_RATE = Fraction(98, 100)


class Fate(StrEnum):
    KILLED = "killed"
    """A comparison failed."""
    CRASHED = "crashed"
    """A comparison raised an exception, which fails it just as surely."""
    TIMED_OUT = "timed out"
    SURVIVED = "survived"
    EQUIVALENT = "equivalent"


@frozen
class MutantResult:
    mutant: Mutant
    fate: Fate
    check: str | None
    reason: str | None
    """Why it is listed as equivalent, or as a known survivor."""
    wrongly_listed: bool = False
    """It is listed as equivalent, and a comparison told it apart."""


@frozen
class MutationReport:
    results: tuple[MutantResult, ...]
    generated: int
    """How many mutants the chosen modules have, before sampling."""
    seed: int
    stale: tuple[str, ...]
    """Listed mutants that the source no longer has."""

    @property
    def counts(self) -> Counter[Fate]:
        return Counter(result.fate for result in self.results)

    @property
    def caught(self) -> int:
        return self.counts[Fate.KILLED] + self.counts[Fate.CRASHED]

    @property
    def decided(self) -> int:
        """Neither equivalent mutants nor time-outs count for or against the rate."""
        return self.caught + self.counts[Fate.SURVIVED]

    @property
    def kill_rate(self) -> Fraction | None:
        return Fraction(self.caught, self.decided) if self.decided else None

    @property
    def meets_target(self) -> bool:
        listed_rightly = not any(result.wrongly_listed for result in self.results)
        return listed_rightly and (self.kill_rate or 0) >= TARGET_RATE

    def to_json(self) -> Document:
        return {
            "format": FORMAT,
            "kind": "mutate",
            "seed": self.seed,
            "generated": self.generated,
            "counts": {fate.value: self.counts[fate] for fate in Fate},
            "kill_rate": self.kill_rate,
            "meets_target": self.meets_target,
            "stale": self.stale,
            "mutants": [
                {**asdict(result.mutant), **asdict(result, filter=lambda a, _: a.name != "mutant")}
                for result in self.results
            ],
        }
