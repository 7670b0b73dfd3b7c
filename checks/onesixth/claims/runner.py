"""Checking claims in worker processes, and comparing their verdicts with the expected ones."""

from collections.abc import Callable, Iterable
from functools import partial
from os import PathLike
from pathlib import Path

from attrs import evolve, frozen

from onesixth.claims.registry import all_claims, select_claims
from onesixth.claims.replay import replay
from onesixth.errors import HarnessError, InputError
from onesixth.evidence.claim import Claim, Finding, Request, Verdict
from onesixth.evidence.names import find_reading
from onesixth.evidence.witness import save_witness
from onesixth.files.variant import constants_document
from onesixth.files.writing import Document, check_writable
from onesixth.runtime.workers import NoAnswerError, run_all, usable_cores
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import PRINTED, REPAIRED

FORMAT = 1
QUICK_TIMEOUT = 600
DEEP_TIMEOUT = 7200
WITNESS_FOLDER = Path(".onesixth/witnesses")

HOLDS = "holds"
"""What is expected of a variant: any of proved, exhausted and sampled."""


@frozen
class ClaimResult:
    """The verdict on one claim in one reading."""

    claim: Claim
    reading: str
    expected: str
    finding: Finding
    seconds: float
    witness_paths: tuple[Path, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return self.finding.verdict

    @property
    def as_expected(self) -> bool:
        return self.verdict.holds if self.expected == HOLDS else self.verdict == self.expected

    @property
    def unanswered(self) -> bool:
        return not self.as_expected and self.verdict in (Verdict.UNKNOWN, Verdict.VACUOUS)

    def to_json(self) -> Document:
        return {
            "id": self.claim.id,
            "reading": self.reading,
            "verdict": self.verdict,
            "expected": self.claim.expected if self.expected == HOLDS else self.expected,
            "as_expected": self.as_expected,
            "scope": self.finding.scope,
            "cases": self.finding.cases,
            "seconds": round(self.seconds, 3),
            "witnesses": self.witness_paths,
            "title": self.claim.title,
            "hypothesis": self.claim.hypothesis,
            "conclusion": self.claim.conclusion,
            "repair": self.claim.repair,
            "assumptions": self.finding.assumptions,
            "notes": self.finding.notes,
            "details": self.finding.details,
        }


@frozen
class CheckReport:
    results: tuple[ClaimResult, ...]
    constants: Constants
    deep: bool
    seed: int

    @property
    def as_expected(self) -> bool:
        return all(result.as_expected for result in self.results)

    def to_json(self) -> Document:
        return {
            "format": FORMAT,
            "kind": "check",
            "deep": self.deep,
            "seed": self.seed,
            "constants": constants_document(self.constants),
            "claims": [result.to_json() for result in self.results],
        }


def check(
    claims: str | Iterable[str] = (),
    *,
    reading: str | None = None,
    variant: Constants | str | PathLike[str] | None = None,
    deep: bool = False,
    seed: int = 0,
    claim_files: Iterable[str | PathLike[str]] = (),
    smt2: str | PathLike[str] | None = None,
    witness_folder: str | PathLike[str] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> CheckReport:
    """Check the named claims, or all of them. `timeout` is in seconds for each claim.

    Witnesses are always in the findings, and are also saved if there is a `witness_folder`.
    """
    files = tuple(Path(path) for path in claim_files)
    constants = None if variant is None else variant_constants(variant)
    chosen = _chosen_claims([claims] if isinstance(claims, str) else claims, files, constants)
    default_readings = [REPAIRED] if constants else [PRINTED, REPAIRED]
    readings = default_readings if reading is None else [find_reading(reading)]
    if timeout is not None and not timeout > 0:
        raise InputError(f"timeout must be more than 0 seconds, not {timeout}")
    for folder in filter(None, (smt2, witness_folder)):
        check_writable(Path(folder) / "file")
    base = Request(
        constants=constants or PAPER, deep=deep, seed=seed, smt2=Path(smt2) if smt2 else None
    )

    def request(claim: Claim, reading_name: str) -> Request:
        shared = claim.expected_printed is None and len(readings) > 1
        return evolve(base, reading=REPAIRED if shared else find_reading(reading_name))

    by_effort = sorted(chosen, key=lambda claim: -claim.effort)
    work = list(dict.fromkeys((c.id, request(c, r.name)) for c in by_effort for r in readings))
    tasks = [partial(_check_one, claim_id, asked, files) for claim_id, asked in work]
    limit = timeout or (DEEP_TIMEOUT if deep else QUICK_TIMEOUT)
    done: dict[tuple[str, Request], tuple[Finding, float]] = {}
    for index, outcome, seconds in run_all(tasks, jobs or usable_cores(), limit):
        if isinstance(outcome, NoAnswerError):
            outcome = Finding(Verdict.UNKNOWN, f"nothing established: {outcome}")
        done[work[index]] = outcome, seconds
        if progress:
            progress(len(done), len(work))

    results = []
    for claim in chosen:
        for each in readings:
            finding, seconds = done[claim.id, request(claim, each.name)]
            expected = HOLDS if constants else claim.expectation(each)
            paths = [
                save_witness(Path(witness_folder), w) for w in finding.witnesses if witness_folder
            ]
            results.append(ClaimResult(claim, each.name, expected, finding, seconds, tuple(paths)))
    return CheckReport(tuple(results), base.constants, deep, seed)


def _chosen_claims(
    names: Iterable[str], files: tuple[Path, ...], variant: Constants | None
) -> list[Claim]:
    known = all_claims(files)
    named = list({c.id: c for name in names for c in select_claims(name, known)}.values())
    if variant is None:
        return named or list(known)
    if fixed := [claim.id for claim in named if not claim.follows_variant]:
        raise InputError(f"{fixed[0]} does not depend on a variant; check it without one")
    return named or [claim for claim in known if claim.follows_variant]


def _check_one(claim_id: str, request: Request, files: tuple[Path, ...]) -> Finding:
    """Runs in a worker. No refutation leaves it before its witnesses have replayed."""
    finding = next(claim for claim in all_claims(files) if claim.id == claim_id).check(request)
    if finding.verdict is Verdict.REFUTED and not finding.witnesses:
        raise HarnessError(f"{claim_id} was reported refuted with no witness")
    if finding.verdict.holds and not finding.cases:
        return evolve(finding, verdict=Verdict.VACUOUS)
    for witness in finding.witnesses:
        story = replay(witness, claim_files=files)
        if not story.reproduced:
            raise HarnessError(f"a witness for {claim_id} does not replay: {story.mismatches}")
    return finding
