"""Replay of a witness that holds one instance of a claim, by the claim's own `judge`."""

import json
from collections.abc import Mapping
from pathlib import Path

from onesixth.claims.registry import all_claims, find_claim
from onesixth.evidence.names import find_reading
from onesixth.evidence.story import Story, Table
from onesixth.evidence.witness import figure_mismatches
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec.readings import PRINTED, REPAIRED


def replay(node: Located, claim_files: tuple[Path, ...] = ()) -> Story:
    fields = node.fields(["format", "kind", "claim", "reading", "instance", "figures"])
    claims, name = all_claims(claim_files), fields["claim"].text()
    with fields["claim"].blamed():
        claim = find_claim(name, claims)
    if claim.judge is None:
        fields["claim"].fail(f"{claim.id} has no witnesses of the kind 'instance'")
    reading = find_reading(fields["reading"].choice([PRINTED.name, REPAIRED.name]))
    judgement = claim.judge(fields["instance"], reading)
    if judgement.violated:
        recorded = fields["figures"].fields(judgement.figures)
        mismatches = figure_mismatches(recorded, judgement.figures)
    else:
        mismatches = ["this instance does not break the claim"]
    given = {name: value.value for name, value in fields["instance"].entries().items()}
    return Story(
        claim=claim.id,
        reading=reading.name,
        reproduced=not mismatches,
        summary=judgement.explanation,
        tables=(_table("Instance", given), _table("Computed on the spec", judgement.figures)),
        mismatches=tuple(mismatches),
        figures=judgement.figures,
    )


def _table(title: str, values: Mapping[str, object]) -> Table:
    plain = {name: jsonable(value) for name, value in values.items()}
    rows = tuple(
        (name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for name, value in plain.items()
    )
    return Table(title, ("name", "value"), rows)
