"""Disagreements from earlier runs, which a run tries before anything else."""

from pathlib import Path

from attrs import evolve, frozen

from onesixth.conformance.comparison import Comparison, Failure, Trial
from onesixth.conformance.disagreement import KIND
from onesixth.errors import InputError
from onesixth.evidence.witness import FORMAT
from onesixth.files.documents import read_json
from onesixth.files.located import Located
from onesixth.files.variant import read_constants
from onesixth_spec.constants import Constants

RETRIED = "saved from an earlier run"
UNREADABLE = "saved, but no longer valid"


@frozen
class SavedCases:
    by_comparison: dict[str, list[Located]]
    problems: tuple[str, ...]
    """Why some files were passed over."""


def saved_cases(folder: Path | None, constants: Constants) -> SavedCases:
    cases: dict[str, list[Located]] = {}
    problems = []
    for path in sorted(folder.glob("impl-*.json")) if folder else ():
        try:
            witness = read_json(path)
            witness.format_number(FORMAT)
            witness.field("kind").choice([KIND])
            if read_constants(witness.field("constants")) == constants:
                name = witness.field("comparison").text()
                cases.setdefault(name, []).append(witness.field("case"))
        except InputError as error:
            problems.append(f"passed over {error}")
    return SavedCases(cases, tuple(problems))


def trying_first(comparison: Comparison, cases: list[Located]) -> Comparison:
    def run(trial: Trial) -> Failure | None:
        for case in cases:
            try:
                difference = comparison.rerun(case, trial.constants)
            except InputError as error:
                # A broken adapter raises a subclass, which must end the run.
                if type(error) is not InputError:
                    raise
                trial.reach(UNREADABLE)
                continue
            trial.count(RETRIED)
            if difference:
                return Failure({k: part.value for k, part in case.entries().items()}, difference)
        return comparison.run(trial)

    return evolve(comparison, run=run)
