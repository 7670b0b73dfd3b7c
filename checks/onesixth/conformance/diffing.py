"""`diff`: the spec against the built-in implementation, an adapter or a file of vectors."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from attrs import define, evolve, field

from onesixth.conformance.adapters.greeting import greet
from onesixth.conformance.adapters.process import DEFAULT_TIMEOUT, ProcessSide
from onesixth.conformance.adapters.sides import (
    AdapterError,
    Implementation,
    ObjectSide,
    built_in_side,
    refuse_changed_rules,
)
from onesixth.conformance.comparison import (
    Comparison,
    ComparisonResult,
    Trial,
    as_node,
    run_comparison,
)
from onesixth.conformance.disagreement import LOG, disagreement_witness
from onesixth.conformance.registry import COMPARISONS, adapter_comparisons
from onesixth.conformance.report import DiffReport
from onesixth.conformance.saved import SavedCases, saved_cases, trying_first
from onesixth.conformance.vectors import read_vectors, vector_comparison, without_vector_id
from onesixth.core.variants.applying import applied
from onesixth.errors import InputError, NoAnswerError
from onesixth.evidence.witness import save_witness
from onesixth.files.ledger import was_written
from onesixth.files.located import Located
from onesixth.files.writing import check_folder
from onesixth.runtime.workers import run_all, usable_cores
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import Constants

MAX_SIZE = 10_000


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
    """Compare the spec with an implementation of yours, or with the built-in one.

    Args:
        names: The comparisons to run, such as `"otimes"` or `"party"`. By default, all.
        against: An adapter: a shell command, a list of arguments, or an object or module with a
            function for each op. Without it, the built-in implementation is compared.
        vectors: A file from `onesixth vectors`, whose cases are run in place of the usual ones.
        variant: Changed constants or rules for the spec to follow, as a file or a `Constants`.
            The built-in implementation can follow constants only.
        seed: The seed of the generated cases.
        size: Multiplies the number of generated cases.
        witness_folder: Where disagreements are saved. Those already there are tried first.
        timeout: The seconds to wait for each reply from a command.
        jobs: How many processes run the built-in comparisons. By default, one for each core.
        progress: Called after each comparison, with how many are done and how many there are.

    Raises:
        InputError: For a bad argument, or a command that hung, crashed or printed other text. In
            that case the other comparisons have run, and the error's `report` holds them all.
    """
    constants = variant_constants(variant, python=True, timeout=timeout)
    size = Located(size, "size").integer(1, MAX_SIZE)
    folder = None if witness_folder is None else Path(witness_folder)
    if folder:
        check_folder(folder, "--witnesses")
    if against is None:
        refuse_changed_rules(constants)
    suite = None
    if vectors is not None:
        suite = read_vectors(vectors, None if variant is None else constants)
        constants = suite.constants

    with ExitStack() as stack:
        side = None if against is None else _side(against, timeout, stack)
        known = COMPARISONS if side is None else adapter_comparisons(lambda _: side)
        named = _named(names, list(suite.cases if suite else known))
        chosen = [known[n] for n in (suite.cases if suite else known) if n in named or not named]
        if suite:
            asked = side or built_in_side("impl", constants)
            chosen = [vector_comparison(each, asked, suite.checked(each.name)) for each in chosen]
        saved = saved_cases(folder, constants)
        first = {} if suite else saved.by_comparison
        run = _DiffRun(Trial(seed=seed, size=size, constants=constants), side, folder, saved)
        chosen = run.introduce(chosen, named)
        outcomes: Iterator[ComparisonResult]
        if side or suite or jobs == 1 or len(chosen) == 1:
            outcomes = (run.compare(each, first.get(each.name, [])) for each in chosen)
        else:
            outcomes = _in_workers(chosen, run.trial, first, jobs)
        for done, outcome in enumerate(outcomes, 1):
            run.record(known[outcome.name], outcome)
            if progress:
                progress(done, len(chosen))
        return run.finish(list(known))


def _named(names: str | Iterable[str], known: list[str]) -> set[str]:
    typed = [name.removeprefix("impl-") for name in ([names] if isinstance(names, str) else names)]
    # The built-in comparison `ecc` has two counterparts for an adapter.
    if "ecc" in typed and "ecc_encode" in known:
        typed = [*(name for name in typed if name != "ecc"), "ecc_encode", "ecc_decode"]
    return {Located(name, "comparison").choice(known) for name in typed}


def _side(against: object, timeout: float, stack: ExitStack) -> Implementation:
    if isinstance(against, os.PathLike):
        against = [os.path.abspath(against)]
    if isinstance(against, Sequence):
        command = against if isinstance(against, str) else [str(part) for part in against]
        return stack.enter_context(ProcessSide(command, timeout))
    return ObjectSide(against)


def _run_named(name: str, trial: Trial, first: list[Located]) -> ComparisonResult:
    return run_comparison(trying_first(COMPARISONS[name], first), trial.afresh())


def _in_workers(
    comparisons: list[Comparison], trial: Trial, saved: dict[str, list[Located]], jobs: int | None
) -> Iterator[ComparisonResult]:
    names = [each.name for each in sorted(comparisons, key=lambda each: -each.effort)]
    tasks = [partial(_run_named, name, trial, saved.get(name, [])) for name in names]
    for index, outcome, _ in run_all(tasks, jobs or usable_cores()):
        if isinstance(outcome, NoAnswerError):
            raise NoAnswerError(f"{names[index]}: {outcome}")
        yield outcome


@define
class _DiffRun:
    """The report so far. An adapter that breaks in one comparison is started again for the next."""

    trial: Trial
    adapter: Implementation | None
    folder: Path | None
    saved: SavedCases
    errors: list[AdapterError] = field(factory=list)
    report: DiffReport = field()

    @report.default
    def _empty_report(self) -> DiffReport:
        return DiffReport(
            against="the implementation",
            seed=self.trial.seed,
            outcomes=(),
            witnesses={},
            witness_paths={},
            notes=self.saved.problems,
            constants=self.trial.constants,
        )

    def _note(self, *notes: str) -> None:
        self.report = evolve(self.report, notes=(*self.report.notes, *notes))

    def introduce(self, chosen: list[Comparison], named: set[str]) -> list[Comparison]:
        """The comparisons whose ops the adapter says that it has."""
        if self.adapter is None:
            return chosen
        greeting = greet(self.adapter)
        self._note(*greeting.notes)
        lacking = tuple(each.name for each in chosen if not greeting.ops.issuperset(each.ops))
        untested = tuple(name for name in lacking if name in named)
        self.report = evolve(self.report, against=greeting.name, lacking=lacking, untested=untested)
        return [each for each in chosen if each.name not in lacking]

    def compare(self, comparison: Comparison, first: list[Located]) -> ComparisonResult:
        trial, started = self.trial.afresh(), time.monotonic()
        try:
            return run_comparison(trying_first(comparison, first), trial)
        except AdapterError as error:
            self.errors.append(error)
            so_far = run_comparison(evolve(comparison, run=lambda _: None, required=()), trial)
            return evolve(so_far, error=error.in_full(), seconds=time.monotonic() - started)

    def record(self, comparison: Comparison, outcome: ComparisonResult) -> None:
        """A witness is saved at once, since `diff` may be stopped in a later comparison."""
        report = self.report = evolve(self.report, outcomes=(*self.report.outcomes, outcome))
        if outcome.failure is None:
            return
        name, constants = outcome.name, self.trial.constants
        failure = without_vector_id(outcome.failure)
        adapter = None if self.adapter is None else report.against
        witness = disagreement_witness(name, failure, constants, adapter)
        case = as_node(failure.case)
        with applied(constants):
            failed_again, log = self._try_again(comparison, case)
            if comparison.tell:
                report.stories[name] = comparison.tell(case, constants)
        if log:
            witness["adapter"][LOG] = log
        if not failed_again:
            self.report = evolve(report, failed_once=(*report.failed_once, name))
        report.witnesses[name] = witness
        if self.folder:
            path = self.saved.path_of(witness) or save_witness(self.folder, witness)
            if was_written(path):
                report.witness_paths[name] = path

    def _try_again(self, comparison: Comparison, case: Located) -> tuple[bool, list[str]]:
        """Whether an adapter fails the case once more, and its standard error if it is a command.

        That is what it writes on this case alone, and not all that it wrote during shrinking.
        """
        last_log = self.adapter.last_log if isinstance(self.adapter, ProcessSide) else list
        log = last_log()
        with suppress(InputError):
            if self.adapter and not comparison.rerun(case, self.trial.constants):
                return False, log
            return True, last_log()
        return True, log

    def finish(self, order: list[str]) -> DiffReport:
        try:
            if isinstance(self.adapter, ProcessSide) and not self.adapter.finish():
                self._note("the adapter did not end when its input did, and was stopped")
        except AdapterError as error:
            self.errors.append(error)
            self.report = evolve(self.report, error=error.in_full())
        outcomes = sorted(self.report.outcomes, key=lambda outcome: order.index(outcome.name))
        report = evolve(self.report, outcomes=tuple(outcomes))
        if not self.errors:
            return report
        first, *later = self.errors
        for each in later:
            first.add_note(f"later, {each.in_full()}")
        first.report = report
        raise first
