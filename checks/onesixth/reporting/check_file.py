"""The document that `check --json` prints, read back for the report."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from attrs import evolve, frozen

from onesixth.claims.runner import FORMAT, HOLDS
from onesixth.evidence.claim import Verdict
from onesixth.files.located import Located
from onesixth.files.variant import describe_constants, read_constants
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import PRINTED, REPAIRED

BOTH = "both"

_REQUIRED = ("id", "reading", "verdict", "expected", "scope", "cases", "seconds", "witnesses")
_TEXTS = ("title", "hypothesis", "conclusion", "repair")
_OPTIONAL = (*_TEXTS, "as_expected", "assumptions", "notes", "details")


@frozen(kw_only=True)
class VerdictRow:
    """The verdict on one claim in one reading, or in both where they came out the same."""

    id: str
    title: str
    hypothesis: str
    conclusion: str
    repair: str
    reading: str
    verdict: Verdict
    expected: str
    as_expected: bool
    scope: str
    cases: int
    assumptions: tuple[str, ...]
    notes: tuple[str, ...]
    coverage: Mapping[str, int]
    witnesses: tuple[str, ...]

    @property
    def differential(self) -> bool:
        """Whether it compares the implementation with the spec, and says nothing of the paper."""
        return self.id.startswith("impl-")


@frozen
class Checked:
    """One run of `check`."""

    setting: str
    claims: tuple[tuple[VerdictRow, ...], ...]
    """The rows of each claim."""

    @property
    def rows(self) -> list[VerdictRow]:
        return [row for claim in self.claims for row in claim]


def read_checked(node: Located) -> Checked:
    node.format_number(FORMAT)
    fields = node.fields(["format", "claims"], ["kind", "deep", "seed", "constants"])
    constants = read_constants(fields["constants"]) if "constants" in fields else PAPER
    setting = [describe_constants(constants)]
    if "deep" in fields:
        setting.append("deep scopes" if fields["deep"].boolean() else "quick scopes")
    if "seed" in fields:
        setting.append(f"seed {fields['seed'].integer(0)}")
    rows = [_read_row(item) for item in fields["claims"].items()]
    claims = (_merged(tuple(group)) for _, group in groupby(rows, key=lambda row: row.id))
    return Checked("; ".join(setting), tuple(claims))


def _merged(rows: tuple[VerdictRow, ...]) -> tuple[VerdictRow, ...]:
    both = [evolve(row, reading=BOTH) for row in rows]
    return (both[0],) if len(rows) == 2 and both[0] == both[1] else rows


def _read_row(node: Located) -> VerdictRow:
    fields = node.fields(_REQUIRED, _OPTIONAL)

    def texts(name: str) -> tuple[str, ...]:
        return tuple(item.text() for item in fields[name].items()) if name in fields else ()

    verdict = Verdict(fields["verdict"].choice(Verdict))
    expected = fields["expected"].choice([*Verdict, HOLDS])
    as_expected = verdict == expected or (expected == HOLDS and verdict.holds)
    if "as_expected" in fields:
        # A variant is expected to hold in any way, which only this field records.
        as_expected = fields["as_expected"].boolean() and (as_expected or verdict.holds)
    coverage = fields["details"].peek("coverage") if "details" in fields else None
    return VerdictRow(
        id=fields["id"].text(),
        **{name: fields[name].text() if name in fields else "" for name in _TEXTS},
        reading=fields["reading"].choice([PRINTED.name, REPAIRED.name]),
        verdict=verdict,
        expected=expected,
        as_expected=as_expected,
        scope=fields["scope"].text(),
        cases=fields["cases"].integer(0),
        assumptions=texts("assumptions"),
        notes=texts("notes"),
        coverage=dict(_counts(coverage)) if coverage else {},
        witnesses=texts("witnesses"),
    )


def _counts(table: Located) -> Iterator[tuple[str, int]]:
    for label, node in table.entries().items():
        if isinstance(node.value, dict):
            yield from ((f"{label}: {inner}", count) for inner, count in _counts(node))
        else:
            yield label, node.integer(0)
