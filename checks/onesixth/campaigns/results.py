"""A campaign's results, as a JSON document and as CSV."""

import csv
import io
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Final

from attrs import asdict, frozen

from onesixth.campaigns.cells import HUNT, RIGHT, SIMULATION, UNKNOWN, WRONG, digest
from onesixth.evidence.claim import Verdict
from onesixth.files.located import Located, normal_name
from onesixth.files.writing import Document

FORMAT: Final = 1
KIND: Final = "sweep"

_VERDICTS = {SIMULATION: (RIGHT, WRONG, UNKNOWN), HUNT: tuple(map(str, Verdict))}
_RATIONALS = ("epsilon", "budget", "spent")


@frozen
class Record:
    """The result of one cell. It holds no timing, so equal runs give equal records."""

    kind: str
    settings: Mapping[str, Any]
    verdict: str
    scope: str
    figures: Mapping[str, Any]
    witnesses: tuple[Document, ...]


@frozen
class SweepResult:
    """Every result in a campaign's store."""

    campaign: str
    """The name of the campaign file."""
    cells: int
    """How many there are in the campaign, with or without a result."""
    records: tuple[Record, ...]
    """One for each finished cell: its `kind`, `settings`, `verdict`, `scope` and `figures`."""

    @property
    def verdicts(self) -> Counter[str]:
        """How many cells have each verdict."""
        return Counter(record.verdict for record in self.records)

    @property
    def answered(self) -> bool:
        """Whether every cell has a result, and each result says something."""
        unanswered = self.verdicts[UNKNOWN] + self.verdicts[Verdict.VACUOUS]
        return len(self.records) == self.cells and not unanswered

    @property
    def witnesses(self) -> list[Document]:
        """Each distinct witness, in the order of the cells."""
        return list({digest(w): w for record in self.records for w in record.witnesses}.values())

    def describe(self) -> str:
        """One line of counts."""
        counts = ", ".join(f"{count:,} {name}" for name, count in sorted(self.verdicts.items()))
        return f"{len(self.records):,} of {self.cells:,} cells done: {counts or 'none yet'}"

    def to_json(self) -> Document:
        """The document that `sweep --json` prints."""
        head = {"format": FORMAT, "kind": KIND, "campaign": self.campaign, "cells": self.cells}
        return {**head, "results": [asdict(record, recurse=False) for record in self.records]}

    def to_csv(self) -> str:
        """The text that `sweep --csv` writes, with a row for each cell."""
        settings = dict.fromkeys(name for record in self.records for name in record.settings)
        figures = dict.fromkeys(name for record in self.records for name in record.figures)
        decimals = [f"{name}_decimal" for name in _RATIONALS if name in settings | figures]
        text = io.StringIO()
        columns = ["kind", *settings, "verdict", *figures, *decimals, "witnesses", "scope"]
        writer = csv.DictWriter(text, columns)
        writer.writeheader()
        writer.writerows(map(_csv_row, self.records))
        return text.getvalue()


def _csv_row(record: Record) -> dict[str, object]:
    row = {"kind": record.kind, **record.settings, "verdict": record.verdict, **record.figures}
    row |= {f"{name}_decimal": float(Fraction(row[name])) for name in _RATIONALS if name in row}
    row |= {"witnesses": len(record.witnesses), "scope": record.scope}
    return {name: _no_formula(value) for name, value in row.items()}


def _no_formula(value: object) -> object:
    """A spreadsheet runs text that starts like a formula."""
    risky = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if risky else value


def read_record(node: Located) -> Record:
    fields = node.fields(["kind", "settings", "verdict", "scope", "figures", "witnesses"])
    kind = fields["kind"].choice(_VERDICTS)
    if kind == SIMULATION:
        fields["settings"].field("budget")
        fields["settings"].field("adversary")
    return Record(
        kind,
        _plain_values(fields["settings"]),
        fields["verdict"].choice(_VERDICTS[kind]),
        fields["scope"].text(),
        _plain_values(fields["figures"]),
        tuple(
            {name: part.value for name, part in witness.entries().items()}
            for witness in fields["witnesses"].items()
        ),
    )


def _plain_values(table: Located) -> dict[str, object]:
    values: dict[str, object] = {}
    for key, node in table.entries().items():
        name = normal_name(key)
        if isinstance(node.value, dict | list):
            node.fail("expected a single value")
        values[name] = str(node.rational(0, 1)) if name in _RATIONALS else node.value
    return values


def read_sweep_result(node: Located) -> SweepResult:
    node.format_number(FORMAT)
    fields = node.fields(["format", "kind", "campaign", "cells", "results"])
    records = tuple(map(read_record, fields["results"].items()))
    return SweepResult(fields["campaign"].text(), fields["cells"].integer(len(records)), records)
