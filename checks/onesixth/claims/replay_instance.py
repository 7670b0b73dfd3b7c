"""Replay of a witness that holds one instance of a claim, by the claim's own `judge`."""

import json
from collections.abc import Mapping
from pathlib import Path

from onesixth.cases.steps import STEP_FIELDS, read_step
from onesixth.claims.registry import all_claims, find_claim
from onesixth.evidence.case_test import RAISED, CaseError
from onesixth.evidence.claim import Judgement
from onesixth.evidence.names import find_reading
from onesixth.evidence.story import Story, Table
from onesixth.evidence.witness import figure_mismatches
from onesixth.files.located import Located
from onesixth.files.variant import describe_constants
from onesixth.files.writing import jsonable
from onesixth.rounds.round_table import step_table
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import PRINTED, REPAIRED


def replay(node: Located, claim_files: tuple[Path, ...] = ()) -> Story:
    fields = node.fields(["format", "kind", "claim", "reading", "instance", "figures"])
    claims, name = all_claims(claim_files), fields["claim"].text()
    with fields["claim"].blamed():
        claim = find_claim(name, claims)
    if claim.judge is None:
        fields["claim"].fail(f"{claim.id} has no witnesses of the kind 'instance'")
    reading = find_reading(fields["reading"].choice([PRINTED.name, REPAIRED.name]))
    about_raising = fields["figures"].peek(RAISED) is not None
    try:
        judgement = claim.judge(fields["instance"], reading)
    except CaseError as error:
        if not about_raising:
            raise
        judgement = Judgement(True, {RAISED: True}, str(error))
    if about_raising and RAISED not in judgement.figures:
        mismatches = ["the claim does not raise on this instance"]
    elif judgement.violated:
        recorded = fields["figures"].fields(judgement.figures)
        mismatches = figure_mismatches(recorded, judgement.figures)
    else:
        mismatches = ["this instance does not break the claim"]
    tables = (
        *_instance_tables(fields["instance"]),
        _table("Computed on the spec", judgement.figures),
    )
    return Story(
        claim=claim.id,
        reading=reading.name,
        reproduced=not mismatches,
        summary=judgement.explanation,
        tables=tuple(table for table in tables if table.rows),
        mismatches=tuple(mismatches),
        figures=judgement.figures,
    )


def _instance_tables(instance: Located) -> tuple[Table, ...]:
    given = {name: value.value for name, value in instance.entries().items()}
    if set(given) != set(STEP_FIELDS):
        return (_table("Instance", given),)
    step = read_step(instance)
    setting = {f"{role}'s bits": instance.field(role).field("table").value for role in Role}
    setting["rules"] = describe_constants(step.instance.setup.constants)
    if given["merges"]:
        setting["merged labels"] = given["merges"]
    return _table("Instance", setting), step_table(step)


def _table(title: str, values: Mapping[str, object]) -> Table:
    plain = {name: jsonable(value) for name, value in values.items()}
    rows = tuple(
        (name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for name, value in plain.items()
    )
    return Table(title, ("name", "value"), rows)
