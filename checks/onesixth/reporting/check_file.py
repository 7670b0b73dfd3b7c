"""The document that `check --json` prints, read back for the report and for the summary."""

from collections import Counter
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import groupby

from attrs import evolve, frozen

from onesixth.claims.registry import built_in_claims
from onesixth.claims.results import DIFFERENTIAL_PREFIX, FORMAT, HOLDS
from onesixth.evidence.claim import Severity, Verdict
from onesixth.evidence.provenance import describe_provenance
from onesixth.files.located import Located
from onesixth.files.variant import describe_constants, read_recorded_constants
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import PRINTED, REPAIRED

BOTH = "both"
KEY_LEMMA = "lemma-6.12"
MAIN_THEOREM = "theorem-6.6"

_REQUIRED = ("id", "reading", "verdict", "expected", "scope", "cases", "seconds", "witnesses")
_TEXTS = ("title", "hypothesis", "conclusion", "repair")
_LISTS = ("assumptions", "rests_on", "trusts", "notes")
_OPTIONAL = (*_TEXTS, *_LISTS, "as_expected", "severity", "details", "certificate")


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
    severity: Severity | None
    scope: str
    cases: int
    assumptions: tuple[str, ...]
    rests_on: tuple[str, ...]
    trusts: tuple[str, ...]
    notes: tuple[str, ...]
    coverage: Mapping[str, int]
    witnesses: tuple[str, ...]

    @property
    def differential(self) -> bool:
        """Whether it compares the implementation with the spec, and says nothing of the paper."""
        return self.id.startswith(DIFFERENTIAL_PREFIX)


@frozen
class CheckedClaim:
    """One claim's rows, with the printed reading first."""

    rows: tuple[VerdictRow, ...]

    @property
    def last(self) -> VerdictRow:
        """The row with the repairs, if that reading was checked."""
        return self.rows[-1]

    @property
    def id(self) -> str:
        return self.last.id

    @property
    def as_expected(self) -> bool:
        return all(row.as_expected for row in self.rows)

    @property
    def refuted(self) -> bool:
        return any(row.verdict is Verdict.REFUTED for row in self.rows)

    @property
    def refuted_only_as_printed(self) -> bool:
        refuted_in = {row.reading for row in self.rows if row.verdict is Verdict.REFUTED}
        return refuted_in == {PRINTED.name}


@frozen
class Checked:
    """One run of `check`."""

    setting: str
    under_variant: bool
    claims: tuple[CheckedClaim, ...]
    provenance: str = ""
    """What it was made with, as a sentence. It is empty if the file does not say."""

    @property
    def trusted(self) -> list[str]:
        """Each fact that some proof trusts, once. The report numbers them from 1."""
        return list(dict.fromkeys(fact for row in self.rows for fact in row.trusts))

    @property
    def rows(self) -> list[VerdictRow]:
        return [row for claim in self.claims for row in claim.rows]

    @property
    def statements(self) -> list[CheckedClaim]:
        """The claims that are not differential tests."""
        return [claim for claim in self.claims if not claim.last.differential]

    @property
    def differential_tests(self) -> list[VerdictRow]:
        return [claim.last for claim in self.claims if claim.last.differential]

    def find(self, claim_id: str) -> CheckedClaim | None:
        return next((claim for claim in self.claims if claim.id == claim_id), None)

    def faults(self) -> dict[Severity | None, list[CheckedClaim]]:
        """The paper's claims that are refuted as printed, gravest first and ungraded last."""
        faulty = [] if self.under_variant else self.statements
        faulty = [claim for claim in faulty if claim.refuted_only_as_printed]
        # The parts of Lemma 6.11 fail for the same reason as the lemma that they serve.
        faulty.sort(key=lambda claim: claim.id != KEY_LEMMA)
        graded = {s: [c for c in faulty if c.last.severity is s] for s in (*Severity, None)}
        return {severity: claims for severity, claims in graded.items() if claims}

    def tally(self) -> dict[Verdict, int]:
        """How many statements have each verdict, with the repairs if that reading was checked."""
        counts = Counter(claim.last.verdict for claim in self.statements)
        return {verdict: counts[verdict] for verdict in Verdict if counts[verdict]}


def read_checked(document: Located) -> Checked:
    document.format_number(FORMAT)
    optional = ["kind", "deep", "seed", "constants", "left_out", "provenance"]
    fields = document.fields(["format", "claims"], optional)
    constants = read_recorded_constants(fields["constants"]) if "constants" in fields else PAPER
    setting = [describe_constants(constants)]
    if "deep" in fields:
        setting.append("deep scopes" if fields["deep"].boolean() else "quick scopes")
    if "seed" in fields:
        setting.append(f"seed {fields['seed'].integer(0)}")
    if "left_out" in fields and (left_out := fields["left_out"].items()):
        setting.append(f"{len(left_out)} claims about the paper's own scheme are left out")
    rows = [_read_row(item) for item in fields["claims"].items()]
    uses: TopologicalSorter[str] = TopologicalSorter()
    for row in rows:
        uses.add(row.id, *row.rests_on)
    try:
        uses.prepare()
    except CycleError as error:
        fields["claims"].fail(f"these rest on each other in a circle: {', '.join(error.args[1])}")
    claims = (_merged(tuple(group)) for _, group in groupby(rows, key=lambda row: row.id))
    origin = describe_provenance(fields["provenance"]) if "provenance" in fields else ""
    return Checked("; ".join(setting), constants != PAPER, tuple(claims), origin)


def _merged(rows: tuple[VerdictRow, ...]) -> CheckedClaim:
    both = [evolve(row, reading=BOTH) for row in rows]
    # The printed entry of one proof leaves out the repaired steps that it rests on.
    same = len(rows) == 2 and evolve(both[0], rests_on=both[1].rests_on) == both[1]
    return CheckedClaim((both[1],) if same else rows)


def _read_row(entry: Located) -> VerdictRow:
    fields = entry.fields(_REQUIRED, _OPTIONAL)

    def text(name: str) -> str:
        return fields[name].text() if name in fields else ""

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
        id=text("id"),
        title=text("title"),
        hypothesis=text("hypothesis"),
        conclusion=text("conclusion"),
        repair=text("repair"),
        reading=fields["reading"].choice([PRINTED.name, REPAIRED.name]),
        verdict=verdict,
        expected=expected,
        as_expected=as_expected,
        severity=_severity(text("id"), fields.get("severity")),
        scope=text("scope"),
        cases=fields["cases"].integer(0),
        assumptions=texts("assumptions"),
        rests_on=texts("rests_on"),
        trusts=texts("trusts"),
        notes=texts("notes"),
        coverage=dict(_counts(coverage)) if coverage else {},
        witnesses=texts("witnesses"),
    )


def _severity(claim_id: str, recorded: Located | None) -> Severity | None:
    """Where a file records no severity, the claim gets the one that the catalog gives it."""
    if recorded is None:
        return next((claim.severity for claim in built_in_claims() if claim.id == claim_id), None)
    return None if recorded.value is None else Severity(recorded.choice(Severity))


def _counts(table: Located) -> Iterator[tuple[str, int]]:
    for label, entry in table.entries().items():
        if isinstance(entry.value, dict):
            yield from ((f"{label}: {inner}", count) for inner, count in _counts(entry))
        else:
            yield label, entry.integer(0)
