"""Disagreements from earlier runs, which a run tries before anything else."""

from pathlib import Path

from attrs import evolve, frozen

from onesixth.conformance.comparison import Comparison, Failure, Trial
from onesixth.conformance.disagreement import KIND, LOG
from onesixth.errors import InputError
from onesixth.evidence.witness import FORMAT
from onesixth.files.documents import read_json
from onesixth.files.located import Located
from onesixth.files.variant import constants_document, read_recorded_constants
from onesixth.files.writing import Document, jsonable
from onesixth_spec.constants import Constants

RETRIED = "saved from an earlier run"
UNREADABLE = "saved, but no longer valid"


@frozen
class SavedCases:
    by_comparison: dict[str, list[Located]]
    witnesses: dict[Path, Document]
    problems: tuple[str, ...]
    """Why some files were passed over."""

    def path_of(self, witness: Document) -> Path | None:
        """A file that holds this witness already. An adapter's log differs from run to run."""
        same = (p for p, each in self.witnesses.items() if _unlogged(each) == _unlogged(witness))
        return next(same, None)


def _unlogged(witness: Document) -> Document:
    if not isinstance(adapter := witness.get("adapter"), dict):
        return witness
    return {**witness, "adapter": {**adapter, LOG: None}}


def saved_cases(folder: Path | None, constants: Constants) -> SavedCases:
    cases: dict[str, list[Located]] = {}
    witnesses, problems = {}, []
    rules = read_recorded_constants(Located(jsonable(constants_document(constants)), "variant"))
    for path in sorted(folder.glob("impl-*.json")) if folder else ():
        try:
            witness = read_json(path)
            witness.format_number(FORMAT)
            witness.field("kind").choice([KIND])
            if read_recorded_constants(witness.field("constants")) == rules:
                name = witness.field("comparison").text()
                cases.setdefault(name, []).append(witness.field("case"))
                witnesses[path] = {key: part.value for key, part in witness.entries().items()}
        except InputError as error:
            problems.append(f"passed over {error}")
    return SavedCases(cases, witnesses, tuple(problems))


def trying_first(comparison: Comparison, cases: list[Located]) -> Comparison:
    def run(trial: Trial) -> Failure | None:
        for case in cases:
            try:
                difference = comparison.rerun(case, trial.constants)
            except InputError as error:
                # A broken adapter or variant raises a subclass, which must end the run.
                if type(error) is not InputError:
                    raise
                trial.reach(UNREADABLE)
                continue
            trial.count(RETRIED)
            if difference:
                return Failure({k: part.value for k, part in case.entries().items()}, difference)
        return comparison.run(trial)

    return evolve(comparison, run=run)
