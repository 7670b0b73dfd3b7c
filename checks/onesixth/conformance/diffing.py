"""`diff`: the spec against the built-in implementation, an adapter or a file of vectors."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from attrs import evolve

from onesixth.conformance.adapters import requests
from onesixth.conformance.adapters.process import DEFAULT_TIMEOUT, AdapterError, ProcessSide
from onesixth.conformance.adapters.sides import HELLO, Implementation, ObjectSide, built_in_side
from onesixth.conformance.comparison import Comparison, ComparisonResult, Trial, run_comparison
from onesixth.conformance.disagreement import disagreement_witness, replay
from onesixth.conformance.ops import OPS
from onesixth.conformance.ops.comparison import op_comparison
from onesixth.conformance.registry import COMPARISONS
from onesixth.conformance.report import DiffReport
from onesixth.conformance.saved import saved_cases, trying_first
from onesixth.conformance.vectors import read_vectors, vector_comparison, without_vector_id
from onesixth.errors import InputError, quoted, suggestion
from onesixth.evidence.witness import save_witness
from onesixth.files.located import Located
from onesixth.files.writing import check_writable, jsonable
from onesixth.runtime.workers import NoAnswerError, run_all, usable_cores
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import PAPER, Constants

MAX_SIZE = 10_000
_IMPLEMENTATION = "the implementation"


def diff(
    names: str | Iterable[str] = (),
    *,
    against: object = None,
    vectors: str | os.PathLike[str] | None = None,
    variant: Constants | str | os.PathLike[str] | None = None,
    seed: int = 0,
    size: int = 1,
    witness_folder: str | os.PathLike[str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> DiffReport:
    """Run the named comparisons, or all of them.

    `against` is a shell command, a list of arguments, or an object with a function for each op.
    Without it the built-in implementation is compared. `timeout` is in seconds for each reply.
    Disagreements are saved in `witness_folder`, and those already there are tried first.
    """
    constants = variant_constants(variant)
    if vectors is not None and constants != PAPER:
        raise InputError("vectors hold the paper's results, so they take no variant")
    trial = Trial(seed=seed, size=Located(size, "size").integer(1, MAX_SIZE), constants=constants)
    folder = None if witness_folder is None else Path(witness_folder)
    if folder:
        check_writable(folder / "file")
    suite = None if vectors is None else read_vectors(vectors)
    known = list(suite or (COMPARISONS if against is None else OPS))
    typed = [names] if isinstance(names, str) else names
    named = {Located(name.removeprefix("impl-"), "comparison").choice(known) for name in typed}
    chosen = [name for name in known if name in named or not named]
    saved = saved_cases(None if suite else folder, constants)
    report = DiffReport(
        against=_IMPLEMENTATION,
        seed=seed,
        outcomes=(),
        witnesses={},
        witness_paths={},
        notes=saved.problems,
    )

    with ExitStack() as stack:
        side = None if against is None else _side(against, timeout, stack)
        if side:
            report = _introduced(report, side, chosen)
            chosen = [name for name in chosen if name not in report.lacking]
        comparisons = [
            op_comparison(OPS[name], lambda _: side) if side else COMPARISONS[name]
            for name in chosen
        ]
        outcomes: Iterable[ComparisonResult]
        if suite:
            asked = side or built_in_side("impl")
            outcomes = (
                _run(vector_comparison(c, asked, suite[c.name]), trial, []) for c in comparisons
            )
        elif side or jobs == 1 or len(chosen) == 1:
            outcomes = (_run(c, trial, saved.by_comparison.get(c.name, [])) for c in comparisons)
        else:
            outcomes = _in_workers(comparisons, trial, saved.by_comparison, jobs or usable_cores())
        for outcome in outcomes:
            report = _with_outcome(report, outcome, constants, folder, is_adapter=bool(side))
            if progress:
                progress(len(report.outcomes), len(chosen))
        if isinstance(side, ProcessSide) and not side.finish():
            report = _noting(report, "the adapter did not end when its input did, and was stopped")
    return evolve(
        report, outcomes=tuple(sorted(report.outcomes, key=lambda o: known.index(o.name)))
    )


def _side(against: object, timeout: float, stack: ExitStack) -> Implementation:
    if isinstance(against, os.PathLike):
        against = [os.path.abspath(against)]
    if isinstance(against, Sequence):
        command = against if isinstance(against, str) else [str(part) for part in against]
        return stack.enter_context(ProcessSide(command, timeout))
    return ObjectSide(against)


def _noting(report: DiffReport, *notes: str) -> DiffReport:
    return evolve(report, notes=(*report.notes, *notes))


def _introduced(report: DiffReport, side: Implementation, chosen: list[str]) -> DiffReport:
    """The report, with what the adapter says of itself."""
    reply = side.ask(HELLO)
    if "error" in reply:
        raise AdapterError(
            f"the adapter answers hello with an error: {quoted(reply['error'], 200)}"
        )
    hello = Located(reply["result"], "the adapter's reply to hello")
    hello.format_number(requests.FORMAT)
    declared = [op.text() for op in hello.field("ops").items()]
    if not OPS.keys() & declared:
        raise AdapterError(f"the adapter has none of the ops {', '.join(OPS)}")
    unknown = [op for op in declared if op not in (*OPS, "hello")]
    report = _noting(report, *(f"unknown op {quoted(op)}; {suggestion(op, OPS)}" for op in unknown))
    lacking = tuple(name for name in chosen if name not in declared)
    return evolve(report, against=hello.field("name").text()[:100], lacking=lacking)


def _run(comparison: Comparison, trial: Trial, first: list[Located]) -> ComparisonResult:
    return run_comparison(trying_first(comparison, first), trial.afresh())


def _run_named(name: str, trial: Trial, first: list[Located]) -> ComparisonResult:
    return _run(COMPARISONS[name], trial, first)


def _in_workers(
    comparisons: list[Comparison], trial: Trial, saved: dict[str, list[Located]], jobs: int
) -> Iterator[ComparisonResult]:
    names = [each.name for each in sorted(comparisons, key=lambda each: -each.effort)]
    tasks = [partial(_run_named, name, trial, saved.get(name, [])) for name in names]
    for index, outcome, _ in run_all(tasks, jobs):
        if isinstance(outcome, NoAnswerError):
            raise NoAnswerError(f"{names[index]}: {outcome}")
        yield outcome


def _with_outcome(
    report: DiffReport,
    outcome: ComparisonResult,
    constants: Constants,
    folder: Path | None,
    is_adapter: bool,
) -> DiffReport:
    """A witness is saved at once, since the adapter may break in a later comparison."""
    report = evolve(report, outcomes=(*report.outcomes, outcome))
    if outcome.failure is None:
        return report
    failure, adapter = without_vector_id(outcome.failure), report.against if is_adapter else None
    witness = disagreement_witness(outcome.name, failure, constants, adapter)
    if failure != outcome.failure and not replay(Located(jsonable(witness), "witness")).reproduced:
        return _noting(report, f"{outcome.name}: the result in the file is not the spec's")
    paths = {outcome.name: save_witness(folder, witness)} if folder else {}
    return evolve(
        report,
        witnesses={**report.witnesses, outcome.name: witness},
        witness_paths={**report.witness_paths, **paths},
    )
