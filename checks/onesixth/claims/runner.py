"""Checking claims in worker processes, and comparing their verdicts with the expected ones."""

from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from os import PathLike
from pathlib import Path

from attrs import evolve

from onesixth.claims.exporting import ExportedFinding, Exports
from onesixth.claims.own.objects import names_and_files
from onesixth.claims.registry import all_claims, built_in_claims, described_claims, select_claims
from onesixth.claims.replay import replay
from onesixth.claims.results import DIFFERENTIAL_PREFIX, HOLDS, CheckReport, ClaimResult
from onesixth.claims.scheduling import Job, in_groups
from onesixth.core.variants.applying import applied
from onesixth.core.variants.python import PythonVariant, own_rule
from onesixth.errors import HarnessError, InputError
from onesixth.evidence.claim import Claim, Finding, Request, Verdict
from onesixth.evidence.names import find_reading
from onesixth.evidence.provenance import provenance
from onesixth.evidence.witness import save_witness
from onesixth.files.arguments import checked_path, checked_timeout
from onesixth.files.ledger import was_written
from onesixth.files.located import Located
from onesixth.files.writing import check_folder
from onesixth.runtime.sources import reading_once
from onesixth.runtime.time_limit import USUAL_TIMEOUT
from onesixth.runtime.worker_process import off_the_clock
from onesixth.runtime.workers import NoAnswerError, checked_jobs, run_groups
from onesixth.variants.argument import VariantChoice, variant_constants, while_running
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import PRINTED, REPAIRED, Reading

DEEP_TIMEOUT = 7200
WITNESS_FOLDER = Path(".onesixth/witnesses")


@reading_once()
def check(
    claims: str | Claim | Iterable[str | Claim] = (),
    *,
    reading: str | None = None,
    variant: VariantChoice = None,
    deep: bool = False,
    seed: int = 0,
    claim_files: Iterable[str | PathLike[str]] = (),
    smt2: str | PathLike[str] | None = None,
    certificate: str | PathLike[str] | None = None,
    witness_folder: str | PathLike[str] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    keep_going: bool = False,
) -> CheckReport:
    """Decide claims, and compare each verdict with the expected one.

    Args:
        claims: One name or several, such as `"lemma-6.12"` or `"6.11"`. With none, all are checked.
            What `step_claim` or `code_claim` returned will do too, and needs no file.
        reading: `"printed"` or `"repaired"`. The default is both, or `"repaired"` with a variant.
        variant: Changed constants, the path of a TOML or Python variant, a rule's function, a list
            of those functions, or a dict of what a Python variant would define. Each claim is then
            expected to hold, and only the claims that can follow the variant are checked.
        deep: Whether to use the larger scopes, which take far longer.
        seed: The seed of the sampled checks.
        claim_files: Python files of your own claims. They are run.
        smt2: A folder in which to write each proof obligation as SMT-LIB.
        certificate: A folder in which to write a certificate, which cvc5 alone can recheck, for
            a claim that is proved. With several claims or readings, each has a folder inside it.
        witness_folder: A folder in which to save the witnesses. The findings hold them anyway.
        timeout: The seconds that each claim may take: 600 by default, or 7200 if `deep`.
        jobs: How many processes to use. The default is one for each core.
        progress: A function that is called with the number of checks done, and their total.
        keep_going: If a claim's code raises, return the report all the same, with that claim
            `unknown` and the exception in its `error`. By default the exception is raised.
    """
    names, files = names_and_files(claims, claim_files)
    limit = checked_timeout(timeout) or (DEEP_TIMEOUT if deep else USUAL_TIMEOUT)
    processes, seed = checked_jobs(jobs or None), Located(seed, "seed").integer()
    constants = None
    if variant is not None:
        constants = variant_constants(variant, python=True, timeout=timeout)
    known = described_claims(files, limit)
    chosen = _chosen_claims(names, known, constants)
    left_out = () if names else tuple(claim.id for claim in known if claim not in chosen)
    default_readings = [REPAIRED] if constants else [PRINTED, REPAIRED]
    readings = default_readings if reading is None else [find_reading(reading)]
    folders = {"--smt2": smt2, "--certificate": certificate, "--witnesses": witness_folder}
    for flag, folder in folders.items():
        if folder:
            check_folder(checked_path(folder, flag), flag)
    base = Request(
        constants=constants or PAPER,
        deep=deep,
        seed=seed,
        variant_file=Path(variant) if isinstance(variant, str | PathLike) else None,
    )
    exports = Exports(
        smt2=Path(smt2) if smt2 else None,
        certificate=Path(certificate) if certificate else None,
        checked=tuple((claim.id, each.name) for claim in chosen for each in readings),
        provenance=provenance(base.constants, files),
    )
    exports.check_folders()

    def job_for(claim: Claim, asked: Reading) -> Job:
        same_in_both = claim.expected_printed is None and len(readings) > 1
        request = evolve(base, reading=REPAIRED if same_in_both else asked)
        return Job(claim, request, () if claim in built_in_claims() else files)

    groups = in_groups(job_for(claim, each) for claim in chosen for each in readings)
    task = partial(partial, _check_and_export, exports)
    tasks = ([(j, task(j.claim.id, j.request, j.files)) for j in group] for group in groups)
    done, exported = {}, dict[Job, ExportedFinding]()
    with closing(run_groups(tasks, processes, limit, _import_the_catalog, kept=Exception)) as ended:
        for job, outcome, seconds in ended:
            if isinstance(outcome, ExportedFinding):
                exported[job] = outcome
            found = outcome.finding if isinstance(outcome, ExportedFinding) else outcome
            done[job] = job, found, seconds
            if progress:
                progress(len(done), sum(map(len, groups)))

    def result_for(claim: Claim, asked: Reading) -> ClaimResult:
        expected = HOLDS if constants else claim.expectation(asked)
        result = _result(*done[job_for(claim, asked)], asked, expected)
        if claim.expected_printed is None:
            result = _naming_repaired_steps(result, known)
        if not witness_folder:
            return result
        paths = (save_witness(Path(witness_folder), w) for w in result.finding.witnesses)
        return evolve(result, witness_paths=tuple(filter(was_written, paths)))

    asked = [(claim, each) for claim in chosen for each in readings]
    results = exports.saved((result_for(*each), exported.get(job_for(*each))) for each in asked)
    report = CheckReport(tuple(results), base.constants, deep, seed, left_out, exports.provenance)
    if not keep_going:
        report.raise_first_error()
    return report


def _chosen_claims(
    names: Iterable[str], known: tuple[Claim, ...], variant: Constants | None
) -> list[Claim]:
    named = list({c.id: c for name in names for c in select_claims(name, known)}.values())
    if variant is None:
        return named or list(known)
    for claim in named:
        if obstacle := _obstacle(claim, variant):
            raise InputError(f"{claim.id} {obstacle}")
    return named or [c for c in known if not (c.only_if_named or _obstacle(c, variant))]


def _obstacle(claim: Claim, variant: Constants) -> str:
    """Why the claim cannot follow the variant, or nothing if it can."""
    if not claim.follows_variant:
        return (
            "cannot follow a variant, as it is checked for the paper alone; leave the variant out"
        )
    if isinstance(variant, PythonVariant) and claim.id.startswith(DIFFERENTIAL_PREFIX):
        return "tests the fast implementation, which cannot follow a variant that replaces a rule"
    return ""


def _result(
    job: Job, outcome: Finding | Exception, seconds: float, reading: Reading, expected: str
) -> ClaimResult:
    result = partial(ClaimResult, job.claim, reading.name, expected)
    if isinstance(outcome, Finding):
        return result(outcome, seconds)
    if not isinstance(outcome, NoAnswerError | InputError | HarnessError):
        raise outcome
    # A harness error holds a whole traceback, whose last line says what went wrong.
    reason = str(outcome).strip().rpartition("\n")[2]
    if isinstance(outcome, NoAnswerError):
        reason += f", in {job.claim.id}{while_running(job.request.constants, job.files)}"
    case = getattr(outcome, "witness", None)
    finding = Finding(
        Verdict.UNKNOWN, f"nothing established: {reason}", witnesses=(case,) if case else ()
    )
    error = None if isinstance(outcome, NoAnswerError) else outcome
    return result(finding, seconds, finished=False, error=error)


def _naming_repaired_steps(result: ClaimResult, known: tuple[Claim, ...]) -> ClaimResult:
    """A statement with one reading has one proof, which may use a step as it was repaired.

    Its printed entry must not then rest on that step's printed entry, which is another statement.
    """
    finding = result.finding
    repaired = [claim.id for claim in known if claim.repair and claim.id in finding.rests_on]
    if not repaired:
        return result
    note = f"The statement needs no repair. Its proof uses {', '.join(repaired)} as repaired."
    finding = evolve(finding, notes=(*finding.notes, note))
    if result.reading == PRINTED.name:
        as_printed = tuple(used for used in finding.rests_on if used not in repaired)
        finding = evolve(finding, rests_on=as_printed)
    return evolve(result, finding=finding)


def _import_the_catalog() -> None:
    all_claims()


def _check_and_export(
    exports: Exports, claim_id: str, request: Request, files: tuple[Path, ...]
) -> ExportedFinding:
    """Runs in a worker."""
    claim = next((claim for claim in all_claims(files) if claim.id == claim_id), None)
    if claim is None:
        raise InputError(f"{claim_id}: its file states it at one load and not at the next")
    with exports.logging() as asked:
        finding = _check_one(claim, request, files)
    return exports.made(claim, request, finding, asked)


def _check_one(claim: Claim, request: Request, files: tuple[Path, ...]) -> Finding:
    """No refutation leaves this before its witnesses have replayed."""
    if claim.id.startswith(DIFFERENTIAL_PREFIX):
        with off_the_clock():
            from onesixth.runtime.compilation import compile_off_the_clock
        compile_off_the_clock()
    with applied(request.constants):
        finding = _with_invariant_notes(claim.check(request), claim, request)
        for witness in finding.witnesses:
            story = replay(witness, claim_files=files)
            if not story.reproduced:
                raise HarnessError(f"a witness for {claim.id} does not replay: {story.mismatches}")
    if finding.verdict is Verdict.REFUTED and not finding.witnesses:
        raise HarnessError(f"{claim.id} was reported refuted with no witness")
    if finding.verdict.holds and not finding.cases:
        finding = evolve(finding, verdict=Verdict.VACUOUS)
    return vouched_for(finding, claim, request)


def _with_invariant_notes(finding: Finding, claim: Claim, request: Request) -> Finding:
    if claim.expected is not Verdict.PROVED or not own_rule(request.constants, "invariant"):
        return finding
    from onesixth.claims.own_invariant import invariant_notes

    return evolve(
        finding, notes=(*finding.notes, *invariant_notes(request.constants, request.seed))
    )


def vouched_for(finding: Finding, claim: Claim, request: Request) -> Finding:
    """`proved` stands only if the core has ruled so on this claim, variant and reading."""
    ruling = finding.ruling
    if finding.verdict is not Verdict.PROVED:
        return finding
    reading = request.reading if claim.expected_printed else None
    if ruling and ruling.proves(claim.id, request.constants, reading):
        return finding
    note = "No proof: what was proved is not what was asked."
    return Finding(Verdict.UNKNOWN, "nothing established", notes=(note,))
