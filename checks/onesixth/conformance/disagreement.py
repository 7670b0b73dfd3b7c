"""Witnesses of a case on which an implementation differs from the spec, and their replay."""

import json
from pathlib import Path

from onesixth.claims.model import Document
from onesixth.conformance.comparison import Comparison, Difference, Failure
from onesixth.conformance.registry import claim_id, in_process_comparisons
from onesixth.files.node import Node
from onesixth.files.variant import constants_document, read_constants
from onesixth.files.writing import jsonable
from onesixth.witnesses.replay import FORMAT
from onesixth.witnesses.story import Story, Table
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import REPAIRED

_FIELDS = ("format", "kind", "claim", "reading", "comparison", "constants", "case", "difference")


def disagreement_witness(
    comparison: Comparison, failure: Failure, constants: Constants = PAPER
) -> Document:
    return {
        "format": FORMAT,
        "kind": "disagreement",
        "claim": claim_id(comparison),
        "reading": REPAIRED.name,
        "comparison": comparison.name,
        "constants": constants_document(constants),
        "case": jsonable(failure.case),
        "difference": _figures(failure.difference),
    }


def _figures(difference: Difference) -> Document:
    return {
        "field": difference.field,
        "spec": jsonable(difference.spec),
        "other": jsonable(difference.other),
    }


def replay(node: Node, _claim_files: tuple[Path, ...]) -> Story:
    fields = node.fields(_FIELDS)
    known = {comparison.name: comparison for comparison in in_process_comparisons()}
    comparison = known[fields["comparison"].choice(known)]
    recorded = fields["difference"].fields(["field", "spec", "other"])
    difference = comparison.rerun(fields["case"], read_constants(fields["constants"]))
    figures = _figures(difference) if difference else {}
    mismatches = [
        f"{name}: the file has {json.dumps(recorded[name].value)}, not {json.dumps(value)}"
        for name, value in figures.items()
        if recorded[name].value != value
    ]
    rows = tuple((name, json.dumps(part.value)) for name, part in fields["case"].entries().items())
    return Story(
        claim=claim_id(comparison),
        reading=REPAIRED.name,
        reproduced=bool(difference) and not mismatches,
        summary=comparison.definition,
        tables=(Table("Case", ("name", "value"), rows),),
        mismatches=tuple(mismatches) if difference else ("both sides now agree on this case",),
        figures=figures,
    )
