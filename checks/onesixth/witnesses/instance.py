"""Witnesses that hold one instance of a claim, which the claim's own `judge` evaluates."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path

from onesixth.claims.model import Document, Judgement
from onesixth.claims.registry import all_claims, find_claim, find_reading
from onesixth.errors import HarnessError, quoted
from onesixth.files.node import Node
from onesixth.files.writing import jsonable
from onesixth.witnesses.replay import FORMAT
from onesixth.witnesses.story import Story, Table
from onesixth_spec.readings import PRINTED, REPAIRED, Reading


def instance_witness(
    claim_id: str,
    reading: Reading,
    judge: Callable[[Node, Reading], Judgement],
    instance: Mapping[str, object],
) -> Document:
    """A witness for an instance that a search found, with the figures that `judge` computes."""
    judgement = judge(Node(jsonable(instance), "instance"), reading)
    if not judgement.violated:
        raise HarnessError(f"{claim_id}: the instance found does not break the claim on the spec")
    return {
        "format": FORMAT,
        "kind": "instance",
        "claim": claim_id,
        "reading": reading.name,
        "instance": dict(instance),
        "figures": dict(judgement.figures),
    }


def same_figure(recorded: Node, computed: object) -> bool:
    """Whether a file's figure is the computed one, however its numbers were typed."""
    expected = jsonable(computed)
    if isinstance(computed, Mapping):
        fields = recorded.fields(expected)
        return all(same_figure(fields[str(key)], value) for key, value in computed.items())
    if isinstance(computed, list | tuple):
        items = recorded.items()
        return len(items) == len(computed) and all(map(same_figure, items, computed))
    if computed is None or isinstance(computed, str | bool):
        return type(recorded.value) is type(expected) and bool(recorded.value == expected)
    return recorded.rational() == Node(expected, recorded.source).rational()


def figure_mismatches(recorded: Mapping[str, Node], computed: Mapping[str, object]) -> list[str]:
    return [
        f"{name}: the file has {quoted(recorded[name].value)}, "
        f"and the spec gives {quoted(jsonable(value))}"
        for name, value in computed.items()
        if not same_figure(recorded[name], value)
    ]


def replay(node: Node, claim_files: tuple[Path, ...]) -> Story:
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
