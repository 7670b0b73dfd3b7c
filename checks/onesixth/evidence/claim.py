"""What a claim is, and what checking one yields."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from pathlib import Path

from attrs import field, frozen

from onesixth.core.verdict import Ruling
from onesixth.core.verdict import Verdict as Verdict
from onesixth.files.located import Located
from onesixth.files.writing import Document
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import REPAIRED, Reading, Repair


class Severity(StrEnum):
    """How much it matters that a claim is refuted as printed, from the most to the least."""

    SUBSTANTIVE = "substantive"
    CORNER = "corner"
    PROOF_GAP = "proof-gap"
    SLIP = "slip"

    @property
    def meaning(self) -> str:
        """The severity in a few words."""
        return {
            Severity.SUBSTANTIVE: "a statement is false, and a definition must change",
            Severity.CORNER: "a protocol misbehaves in a corner case",
            Severity.PROOF_GAP: "a proof has a gap, and its statement stands",
            Severity.SLIP: "a misprint, an omission or a boundary case",
        }[self]


@frozen(kw_only=True)
class Request:
    """How one claim is to be checked."""

    reading: Reading = REPAIRED
    constants: Constants = PAPER
    deep: bool = False
    seed: int = 0
    variant_file: Path | None = None
    """Where the constants came from, for the commands that a finding suggests."""

    @property
    def repaired(self) -> bool:
        return self.reading.name == REPAIRED.name


@frozen
class Finding:
    """What one check of one claim established."""

    verdict: Verdict
    scope: str
    cases: int = 0
    """How many cases, or proof obligations, met the hypothesis."""
    assumptions: tuple[str, ...] = ()
    witnesses: tuple[Document, ...] = ()
    notes: tuple[str, ...] = ()
    details: Mapping[str, object] = field(factory=dict)
    """Figures for scripts and reports. Counts of branches reached go under `coverage`."""
    rests_on: tuple[str, ...] = ()
    """The ids of the claims that the proof uses directly."""
    trusts: tuple[str, ...] = ()
    """Each unproved fact that the proof uses, through those claims too, as one sentence."""
    hypothesis: str = ""
    """The hypothesis with the constants that were used. Empty means the claim's own."""
    conclusion: str = ""
    """The conclusion with the constants that were used. Empty means the claim's own."""
    mended_by: Repair | None = None
    """For a run against a lemma: a repair with which that run meets the lemma."""
    spec_fault: str = ""
    """A run in which the rules themselves fail, in words, if a search met one and no witness."""
    ruling: Ruling | None = field(default=None, eq=False, repr=False)
    """The core's word on the proof. `check` reports no `proved` without it."""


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
    severity: Severity | None = None
    """For a claim that is refuted as printed, how much that matters."""
    follows_variant: bool = False
    only_if_named: bool = False
    """Under a variant it is checked only on request, as a sound variant need not meet it."""
    judge: Callable[[Located, Reading], Judgement] | None = None
    """Evaluates the `instance` field of this claim's witnesses of the kind `instance`."""
    effort: float = 1
    """Rough seconds of CPU for the quick scope. The longest checks are started first."""
    shares: str = ""
    """Claims that name one group run in one process, and so can reuse each other's caches."""

    def expectation(self, reading: Reading) -> Verdict:
        if reading.name == REPAIRED.name:
            return self.expected
        return self.expected_printed or self.expected
