"""The files of `--smt2` and `--certificate`. A worker makes them, and the command saves them.

So a full disk costs no verdict, and a claim that runs out of time still loses its older files.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve, field, frozen

from onesixth.certificates import folders
from onesixth.claims.results import ClaimResult
from onesixth.errors import HarnessError
from onesixth.evidence.claim import Claim, Finding, Request, Verdict
from onesixth.files.writing import Document
from onesixth.runtime.worker_process import off_the_clock

if TYPE_CHECKING:  # Only a check that exports should wait for these.
    from onesixth.certificates.statement_page import ClaimInWords
    from onesixth.core.solver import Query


@frozen
class ExportedFinding:
    """A finding on its way from the worker, with the texts of its files by name."""

    finding: Finding
    queries: Mapping[str, str] = field(factory=dict)
    certificate: Mapping[str, str] = field(factory=dict)
    error: HarnessError | None = None
    """Why the files could not be made. The verdict stands."""


@frozen
class Exports:
    """Where one call of `check` writes its proofs."""

    smt2: Path | None
    certificate: Path | None
    checked: tuple[tuple[str, str], ...]
    """Each claim's id with each reading."""
    provenance: Document

    def check_folders(self) -> None:
        for claim_id, reading in self.checked if self.certificate else ():
            folders.check_certificate_folder(self._folder(claim_id, reading))

    def logging(self) -> AbstractContextManager[list["Query"]]:
        """Collects the queries that a check puts to Z3, if they are wanted."""
        if not self.smt2:
            return nullcontext([])
        from onesixth.core.kernel import logging_queries

        return logging_queries()

    def made(
        self, claim: Claim, request: Request, finding: Finding, asked: Sequence["Query"]
    ) -> ExportedFinding:
        """Runs in the worker."""
        ruling = finding.ruling if finding.verdict is Verdict.PROVED else None
        # A ruling holds Z3's terms, which cannot leave this process.
        result = ExportedFinding(evolve(finding, ruling=None))
        if not (self.smt2 or self.certificate):
            return result
        with off_the_clock():
            from onesixth.certificates.contents import certificate_files, query_files
            from onesixth.certificates.verify import CertificateError

            try:
                if self.smt2:
                    has_reading = ruling is None or ruling.statement.reading
                    label = _label(claim.id, request.reading.name if has_reading else "")
                    queries = ruling.theorem.queries if ruling else list(dict.fromkeys(asked))
                    result = evolve(result, queries=query_files(label, queries))
                if self.certificate and ruling:
                    words = _in_words(claim, request, finding)
                    files = certificate_files(ruling, words, self.provenance)
                    result = evolve(result, certificate=files)
            except (CertificateError, HarnessError) as error:
                problem = f"the proof of {claim.id} cannot be exported: {error}"
                return evolve(result, error=HarnessError(problem))
        return result

    def saved(
        self, outcomes: Iterable[tuple[ClaimResult, ExportedFinding | None]]
    ) -> list[ClaimResult]:
        """Replace what earlier runs exported for these claims. `None` is a check that failed."""
        for claim_id, reading in self.checked:
            if self.smt2:
                for label in (_label(claim_id, ""), _label(claim_id, reading)):
                    folders.remove_queries(self.smt2, label)
        results = []
        for result, files in outcomes:
            if self.smt2 and files:
                folders.save_files(self.smt2, files.queries)
            if self.certificate:
                result = self._with_certificate(result, files.certificate if files else {})
            results.append(evolve(result, error=files.error) if files and files.error else result)
        return results

    def _with_certificate(self, result: ClaimResult, files: Mapping[str, str]) -> ClaimResult:
        top, claim_id, reading = self.certificate, result.claim.id, result.reading
        assert top, "only asked with a folder"
        folder, below = self._folder(claim_id, reading), top / _label(claim_id, reading)
        # An earlier run may have had the other layout.
        is_on_top = folders.certified_in(top) in ((claim_id, reading), (claim_id, None))
        places = [below, top] if is_on_top or folder == top else [below]
        is_clear = all(map(folders.remove_certificate, places))
        if files and is_clear and folders.save_files(folder, files):
            return evolve(result, certificate_path=folder)
        return result

    def _folder(self, claim_id: str, reading: str) -> Path:
        assert self.certificate, "only asked with a folder"
        return self.certificate / (_label(claim_id, reading) if len(self.checked) > 1 else "")


def _label(claim_id: str, reading: str) -> str:
    return f"{claim_id}-{reading}" if reading else claim_id


def _in_words(claim: Claim, request: Request, finding: Finding) -> "ClaimInWords":
    from onesixth.certificates.statement_page import ClaimInWords

    return ClaimInWords(
        title=claim.title,
        hypothesis=finding.hypothesis or claim.hypothesis,
        conclusion=finding.conclusion or claim.conclusion,
        scope=finding.scope,
        assumptions=finding.assumptions,
        trusts=finding.ruling.statement.trusts if finding.ruling else (),
        constants=request.constants,
    )
