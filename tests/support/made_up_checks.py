"""Results of `check` that were never computed, for testing how results are shown."""

from onesixth.claims.registry import built_in_claims
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth.reporting.check_file import read_checked
from onesixth_spec.readings import PRINTED, REPAIRED


def row(claim, reading, verdict, **more):
    figures = {"scope": "small", "cases": 1234, "seconds": 0.5, "witnesses": []}
    named = {"id": claim, "reading": reading, "verdict": verdict, "expected": verdict}
    return named | figures | more


def checked(rows, **more):
    return read_checked(Located(jsonable({"format": 1, "claims": rows, **more}), "check"))


def expected_rows(**more):
    """A row for each built-in claim in each reading, with its expected verdict."""
    return [
        row(claim.id, reading.name, claim.expectation(reading), title=claim.title)
        | {"hypothesis": claim.hypothesis, "conclusion": claim.conclusion}
        | {"repair": claim.repair, "severity": claim.severity}
        | more
        for claim in built_in_claims()
        for reading in (PRINTED, REPAIRED)
    ]
