"""What `check` returns, and its JSON."""

from pathlib import Path

from attrs import frozen

from onesixth.errors import HarnessError, InputError
from onesixth.evidence.claim import Claim, Finding, Severity, Verdict
from onesixth.evidence.showing import ShownAsTable
from onesixth.files.variant import constants_document
from onesixth.files.writing import Document
from onesixth_spec.constants import Constants
from onesixth_spec.readings import PRINTED

FORMAT = 1

HOLDS = "holds"
"""What is expected of a variant: any of proved, exhausted and sampled."""

DIFFERENTIAL_PREFIX = "impl-"
"""Starts the id of a claim that compares the implementation with the spec."""


@frozen
class ClaimResult:
    """The verdict on one claim in one reading."""

    claim: Claim
    reading: str
    expected: str
    finding: Finding
    seconds: float
    witness_paths: tuple[Path, ...] = ()
    finished: bool = True
    """False if the check timed out, died or raised. That is never the expected result."""
    error: InputError | HarnessError | None = None
    """What the check raised."""
    certificate_path: Path | None = None
    """The folder in which its certificate was written, if one was."""

    @property
    def verdict(self) -> Verdict:
        return self.finding.verdict

    @property
    def as_expected(self) -> bool:
        if self.expected == HOLDS:
            return self.verdict.holds
        return self.finished and self.verdict == self.expected

    @property
    def unanswered(self) -> bool:
        return not self.as_expected and self.verdict in (Verdict.UNKNOWN, Verdict.VACUOUS)

    @property
    def hypothesis(self) -> str:
        return self.finding.hypothesis or self.claim.hypothesis

    @property
    def conclusion(self) -> str:
        return self.finding.conclusion or self.claim.conclusion

    @property
    def severity(self) -> Severity | None:
        """It grades a fault of the paper, and so does not apply to a variant."""
        faulty = self.claim.expectation(PRINTED) is Verdict.REFUTED
        return self.claim.severity if faulty and self.expected != HOLDS else None

    def to_json(self) -> Document:
        return {
            "id": self.claim.id,
            "reading": self.reading,
            "verdict": self.verdict,
            "expected": self.claim.expected if self.expected == HOLDS else self.expected,
            "as_expected": self.as_expected,
            "severity": self.severity,
            "scope": self.finding.scope,
            "cases": self.finding.cases,
            "seconds": round(self.seconds, 3),
            "witnesses": self.witness_paths,
            "certificate": self.certificate_path,
            "title": self.claim.title,
            "hypothesis": self.hypothesis,
            "conclusion": self.conclusion,
            "repair": self.claim.repair,
            "assumptions": self.finding.assumptions,
            "rests_on": self.finding.rests_on,
            "trusts": self.finding.trusts,
            "notes": self.finding.notes,
            "details": self.finding.details,
        }


@frozen
class CheckReport(ShownAsTable):
    """The verdicts of one call of `check`."""

    results: tuple[ClaimResult, ...]
    """One for each claim in each reading, in the paper's order or in the order named.

    Each has `claim.id`, `reading`, `verdict`, `as_expected`, `severity`, `hypothesis`,
    `conclusion`, `witness_paths`, `certificate_path` and `error`. Its `finding` has `scope`,
    `cases`, `assumptions`, `rests_on`, `trusts`, `notes`, `details` and `witnesses`.
    """
    constants: Constants
    """The paper's constants, or the variant."""
    deep: bool
    """Whether the larger scopes were used."""
    seed: int
    """The seed of the sampled checks."""
    left_out: tuple[str, ...] = ()
    """The ids of the claims that were left out under the variant."""
    provenance: Document | None = None
    """The versions of onesixth, Python and Z3, and digests of the spec and of the user's files."""

    @property
    def as_expected(self) -> bool:
        """Whether every verdict is the expected one."""
        return all(result.as_expected for result in self.results)

    def _rows(self) -> list[tuple[object, ...]]:
        rows = ((r.claim.id, r.reading, r.verdict, r.finding.scope) for r in self.results)
        return [("claim", "reading", "verdict", "scope"), *rows]

    def raise_first_error(self) -> None:
        """Raise what the first claim that raised did, if there is one."""
        for result in self.results:
            if result.error:
                raise result.error

    def to_json(self) -> Document:
        """The document that `onesixth check --json` prints."""
        return {
            "format": FORMAT,
            "kind": "check",
            "provenance": self.provenance,
            "deep": self.deep,
            "seed": self.seed,
            "constants": constants_document(self.constants),
            "left_out": self.left_out,
            "claims": [result.to_json() for result in self.results],
        }
