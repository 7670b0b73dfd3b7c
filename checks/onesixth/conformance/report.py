"""What `diff` found."""

from collections.abc import Iterator
from pathlib import Path

from attrs import field, frozen

from onesixth.conformance.comparison import ComparisonResult
from onesixth.conformance.disagreement import LOG, brief, describe, difference_document
from onesixth.conformance.ops.comparison import EARLIER
from onesixth.conformance.party.stored import REQUESTS
from onesixth.evidence.commands import replay_command
from onesixth.evidence.story import Table
from onesixth.files.variant import constants_document
from onesixth.files.writing import Document
from onesixth_spec.constants import PAPER, Constants

FORMAT = 1


@frozen(kw_only=True)
class DiffReport:
    """The result of `diff`. Test `agrees`, and print `problem(outcome)` to learn why not."""

    against: str
    """The name of the side that was compared with the spec."""
    seed: int
    """The seed of the generated cases."""
    outcomes: tuple[ComparisonResult, ...]
    """One for each comparison that ran, with its `name`, `agrees`, `cases`, `coverage`, any
    `failure` (a `case` and its `difference`), and any `error` with which the adapter broke."""
    lacking: tuple[str, ...] = ()
    """The comparisons whose ops an adapter does not declare, and that therefore did not run."""
    untested: tuple[str, ...] = ()
    """Those of `lacking` that were asked for by name."""
    witnesses: dict[str, Document]
    """Each disagreement as a document that `replay` takes, by the name of the comparison."""
    witness_paths: dict[str, Path]
    """Where each witness was saved, if there was a folder for them."""
    stories: dict[str, Table] = field(factory=dict)
    """For a disagreement that takes a whole run, a row for each of its messages."""
    failed_once: tuple[str, ...] = ()
    """The comparisons whose failing case the adapter got right when it was sent again."""
    notes: tuple[str, ...] = ()
    """Remarks that change no result, such as an op with an unknown name."""
    error: str | None = None
    """How the adapter broke the protocol outside any comparison, if it did."""
    constants: Constants = PAPER
    """The variant that the spec followed."""

    @property
    def agrees(self) -> bool:
        """Whether something was compared, all of it agreed, and nothing named was left out."""
        is_whole = bool(self.outcomes) and not self.untested and not self.error
        return is_whole and all(outcome.agrees for outcome in self.outcomes)

    def problem(self, outcome: ComparisonResult) -> list[str]:
        """Lines that say why `outcome`, which is one of `outcomes`, is not an agreement."""
        if outcome.error:
            return outcome.error.splitlines()
        if outcome.failure is None:
            return [f"never reached: {label}" for label in outcome.unreached]
        case, lines = dict(outcome.failure.case), []
        if earlier := case.pop(EARLIER, None):
            lines.append(f"only after {len(earlier)} earlier request(s), from {brief(earlier[0])}")
        if story := self.stories.get(outcome.name):
            requests = case.pop(REQUESTS)
            ops = [request["op"] for request in requests]
            starts = f" and {ops.count('party_start')} starts" * (ops.count("party_start") > 1)
            lines.append(f"after {ops.count('party_receive')} message(s){starts}, on the spec:")
            lines += [*_aligned(story), f"last request: {brief({**case, **requests[-1]}, 600)}"]
        else:
            lines.append(f"case: {brief(case, 1200)}")
        lines.append(describe(outcome.failure.difference, self.against))
        if outcome.name in self.failed_once:
            lines.append("the case did not fail again, so the fault depends on more than its input")
        if log := self._log(outcome):
            lines += ["its standard error ends:", *(f"  {line}" for line in log)]
        if path := self.witness_paths.get(outcome.name):
            lines.append(f"witness: {replay_command(path, variant=self.constants)}")
        return lines

    def _log(self, outcome: ComparisonResult) -> list[str]:
        return list(self.witnesses.get(outcome.name, {}).get("adapter", {}).get(LOG, []))

    def to_json(self) -> Document:
        """The document that `onesixth diff --json` prints."""
        return {
            "format": FORMAT,
            "kind": "diff",
            "against": self.against,
            "seed": self.seed,
            "constants": constants_document(self.constants),
            "agrees": self.agrees,
            "lacking": self.lacking,
            "untested": self.untested,
            "error": self.error,
            "notes": self.notes,
            "comparisons": [self._outcome_json(outcome) for outcome in self.outcomes],
        }

    def _outcome_json(self, outcome: ComparisonResult) -> Document:
        failure = outcome.failure
        return {
            "name": outcome.name,
            "definition": outcome.definition,
            "agrees": outcome.agrees,
            "scope": outcome.scope,
            "cases": outcome.cases,
            "seconds": round(outcome.seconds, 3),
            "coverage": outcome.coverage,
            "unreached": outcome.unreached,
            "error": outcome.error,
            "disagreement": failure
            and {
                **difference_document(failure.difference),
                "case": failure.case,
                "failed_again": outcome.name not in self.failed_once,
                LOG: self._log(outcome),
                "witness": self.witness_paths.get(outcome.name),
            },
        }


def _aligned(table: Table) -> Iterator[str]:
    rows = [table.columns, *table.rows]
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    return ("  " + "  ".join(row).rstrip() for row in zip(*padded, strict=True))
