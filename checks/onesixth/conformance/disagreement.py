"""Witnesses of a case on which an implementation differs from the spec, and their replay.

An adapter's witness holds the adapter's reply and not its command, so replay runs nothing.
"""

import json
from pathlib import Path

from onesixth.conformance.comparison import Comparison, Difference, Failure
from onesixth.conformance.registry import ADAPTER_COMPARISONS, COMPARISONS, claim_id
from onesixth.errors import quoted
from onesixth.evidence.story import Story, Table
from onesixth.evidence.witness import FORMAT
from onesixth.files.located import Located
from onesixth.files.variant import constants_document, read_constants
from onesixth.files.writing import Document, jsonable
from onesixth_spec.constants import Constants
from onesixth_spec.readings import REPAIRED

KIND = "disagreement"
LOG = "stderr"
"""The key, under `adapter`, of the last lines of its standard error."""
_FIELDS = ("format", "kind", "claim", "reading", "comparison", "constants", "case", "difference")


def disagreement_witness(
    name: str, failure: Failure, constants: Constants, adapter: str | None = None
) -> Document:
    """`name` is the comparison's, and `adapter` is the name that an adapter gave for itself."""
    witness = {
        "format": FORMAT,
        "kind": KIND,
        "claim": claim_id(name),
        "reading": REPAIRED.name,
        "comparison": name,
        "constants": constants_document(constants),
        "case": failure.case,
        "difference": difference_document(failure.difference),
    }
    if adapter is not None:
        witness["adapter"] = {"name": adapter, "reply": failure.difference.reply}
    document: Document = jsonable(witness)
    return document


def difference_document(difference: Difference) -> Document:
    return {
        "field": difference.field,
        "spec": jsonable(difference.spec),
        "other": jsonable(difference.other),
    }


def brief(value: object, limit: int = 400) -> str:
    text = json.dumps(jsonable(value))
    return text if len(text) <= limit else text[: limit - 3] + "..."


def describe(difference: Difference, other: str) -> str:
    if difference.field == "error":
        return f"the spec gives {brief(difference.spec)}, and {other} fails: {difference.other}"
    values = f"the spec gives {brief(difference.spec)}, and {other} {brief(difference.other)}"
    return f"{difference.field}: {values}"


def _recorded_difference(
    comparison: Comparison, case: Located, constants: Constants, reply: Located
) -> Difference | None:
    if len(fields := reply.fields(optional=["result", "error"])) != 1:
        reply.fail("must hold either a result or an error")
    assert comparison.judge_recorded
    return comparison.judge_recorded(case, constants, {k: each.value for k, each in fields.items()})


def replay(node: Located, claim_files: tuple[Path, ...] = ()) -> Story:
    fields = node.fields(_FIELDS, ["adapter"])
    known = ADAPTER_COMPARISONS if "adapter" in fields else COMPARISONS
    comparison = known[fields["comparison"].choice(known)]
    claim, reading = claim_id(comparison.name), fields["reading"].choice([REPAIRED.name])
    fields["claim"].choice([claim])
    recorded = fields["difference"].fields(["field", "spec", "other"])
    case, constants = fields["case"], read_constants(fields["constants"])
    logs: list[Table] = []
    if "adapter" in fields:
        adapter = fields["adapter"].fields(["name", "reply"], [LOG])
        if LOG in adapter:
            lines = tuple((line.text(),) for line in adapter[LOG].items())
            logs.append(Table("The adapter's standard error", ("last lines",), lines))
        other = f"the recorded reply of {quoted(adapter['name'].text())}"
        difference = _recorded_difference(comparison, case, constants, adapter["reply"])
    else:
        other, difference = "the implementation", comparison.rerun(case, constants)
    figures = difference_document(difference) if difference else {}
    mismatches = [
        f"{name}: the file has {brief(recorded[name].value)}, and the replay gives {brief(value)}"
        for name, value in figures.items()
        if recorded[name].value != value
    ]
    outcome = describe(difference, other) if difference else f"{other} agrees with the spec"
    rows = tuple((name, brief(part.value)) for name, part in case.entries().items())
    told = comparison.tell(case, constants) if comparison.tell else None
    return Story(
        claim=claim,
        reading=reading,
        reproduced=bool(difference) and not mismatches,
        summary=f"{comparison.definition}: {outcome}.",
        tables=(told or Table("Case", ("name", "value"), rows), *logs),
        mismatches=tuple(mismatches) if difference else ("there is no disagreement on this case",),
        figures=figures,
    )
