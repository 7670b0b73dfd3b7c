"""What a claim is, and what checking one yields."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from pathlib import Path

from attrs import field, frozen

from onesixth.files.located import Located
from onesixth.files.writing import Document
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import REPAIRED, Reading


class Verdict(StrEnum):
    PROVED = "proved"
    EXHAUSTED = "exhausted"
    SAMPLED = "sampled"
    REFUTED = "refuted"
    VACUOUS = "vacuous"
    UNKNOWN = "unknown"
    CITED = "cited"

    @property
    def holds(self) -> bool:
        return self in (Verdict.PROVED, Verdict.EXHAUSTED, Verdict.SAMPLED)


@frozen(kw_only=True)
class Request:
    """How one claim is to be checked."""

    reading: Reading = REPAIRED
    constants: Constants = PAPER
    deep: bool = False
    seed: int = 0
    smt2: Path | None = None
    """A folder for the proof obligations, if they are wanted."""

    @property
    def repaired(self) -> bool:
        return self.reading.name == REPAIRED.name


@frozen
class Finding:
    verdict: Verdict
    scope: str
    cases: int = 0
    """How many cases, or proof obligations, met the hypothesis."""
    assumptions: tuple[str, ...] = ()
    witnesses: tuple[Document, ...] = ()
    notes: tuple[str, ...] = ()
    details: Mapping[str, object] = field(factory=dict)
    """Figures for scripts and reports. Counts of branches reached go under `coverage`."""


def held(
    verdict: Verdict,
    scope: str,
    cases: int,
    *,
    assumptions: tuple[str, ...] = (),
    notes: tuple[str, ...] = (),
    details: Mapping[str, object] | None = None,
) -> Finding:
    """The finding when no case failed. That is a pass only if some case met the hypothesis."""
    verdict = verdict if cases else Verdict.VACUOUS
    return Finding(verdict, scope, cases, assumptions, (), notes, details or {})


@frozen
class Judgement:
    """A claim, evaluated on one instance by the spec alone."""

    violated: bool
    figures: Mapping[str, object]
    """What was computed. A witness records these, and replays only if they come out the same."""
    explanation: str


@frozen(kw_only=True)
class Claim:
    id: str
    title: str
    hypothesis: str
    conclusion: str
    check: Callable[[Request], Finding]
    expected: Verdict
    """The verdict expected of the repaired reading. It is only ever compared with `check`'s."""
    expected_printed: Verdict | None = None
    """Left out where the two readings are the same claim, which is then checked once."""
    repair: str = ""
    follows_variant: bool = False
    judge: Callable[[Located, Reading], Judgement] | None = None
    """Evaluates the `instance` field of this claim's witnesses of the kind `instance`."""
    effort: float = 1
    """Rough seconds for the quick scope. The longest checks are started first."""

    def expectation(self, reading: Reading) -> Verdict:
        if reading.name == REPAIRED.name:
            return self.expected
        return self.expected_printed or self.expected
