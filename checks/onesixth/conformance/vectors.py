"""The fixed requests of every op with the spec's results, as a file that any language can read."""

import hashlib
import json
from collections.abc import Iterable
from importlib.resources import files
from os import PathLike

from attrs import evolve, frozen

from onesixth.conformance.adapters.requests import read_request
from onesixth.conformance.adapters.results import read_result, reply_difference
from onesixth.conformance.adapters.sides import Implementation
from onesixth.conformance.adapters.spec_side import OPS as SPEC_OPS
from onesixth.conformance.comparison import Comparison, ComparisonInput, Failure, Trial
from onesixth.conformance.ops import OPS
from onesixth.conformance.ops.model import Op
from onesixth.errors import HarnessError, quoted
from onesixth.files.documents import read_json
from onesixth.files.located import Located
from onesixth.files.writing import Document, jsonable
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import REPAIRED

FORMAT = 1
KIND = "vectors"
_ID = "vector"


@frozen
class Vector:
    id: str
    request: ComparisonInput
    result: object
    labels: tuple[str, ...]


def op_vectors(op: Op) -> list[Vector]:
    """Each id holds a digest of its request, so it means the same in every release."""
    found: dict[str, Vector] = {}
    for request in op.fixed_requests(PAPER):
        digest = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
        _, arguments = read_request(Located(request, "request"))
        result, labels = jsonable(SPEC_OPS[op.name](**arguments)), sorted(op.labels(**arguments))
        found[digest] = Vector(f"{op.name}-{digest[:10]}", request, result, tuple(labels))
    if missed := set(op.required).difference(*(vector.labels for vector in found.values())):
        raise HarnessError(f"the vectors for {op.name} do not reach {sorted(missed)}")
    return list(found.values())


def vectors(ops: str | Iterable[str] = ()) -> Document:
    """The test vectors for the named ops, or for all of them."""
    named = {Located(name, "op").choice(OPS) for name in ([ops] if isinstance(ops, str) else ops)}
    cases = [
        {
            "id": vector.id,
            "note": f"{op.definition}: {'; '.join(vector.labels)}",
            "request": vector.request,
            "result": vector.result,
        }
        for op in OPS.values()
        if op.name in named or not named
        for vector in op_vectors(op)
    ]
    return {"format": FORMAT, "kind": KIND, "reading": REPAIRED.name, "cases": cases}


def vectors_text(suite: Document) -> str:
    """JSON with one case a line, so that two releases can be compared line by line."""
    head = json.dumps({name: value for name, value in suite.items() if name != "cases"})
    cases = ",\n".join(json.dumps(case, separators=(",", ":")) for case in suite["cases"])
    return f'{head[:-1]}, "cases": [\n{cases}\n]}}\n'


def schema_text() -> str:
    return files(__package__).joinpath("vectors.schema.json").read_text("utf-8")


def read_vectors(path: str | PathLike[str]) -> dict[str, list[Vector]]:
    """A file's vectors, by op."""
    suite = read_json(path)
    suite.format_number(FORMAT)
    suite.field("kind").choice([KIND])
    cases = suite.fields(["format", "kind", "cases"], ["reading", "$schema"])["cases"]
    by_op: dict[str, dict[str, Vector]] = {}
    for case in cases.items():
        fields = case.fields(["id", "request", "result"], ["note"])
        name, (op, arguments) = fields["id"].text(), read_request(fields["request"])
        if name in by_op.setdefault(op, {}):
            fields["id"].fail(f"{quoted(name)} is given twice; keep one")
        given = fields["request"].fields(["op"], ["id", *arguments])
        request = {key: part.value for key, part in given.items() if key != "id"} | {"op": op}
        result = jsonable(read_result(op, fields["result"]))
        by_op[op][name] = Vector(name, request, result, ())
    if not by_op:
        cases.fail("holds no case")
    return {op: list(by_op[op].values()) for op in OPS if op in by_op}


def first_failed_vector(
    side: Implementation, listed: Iterable[Vector], trial: Trial
) -> Failure | None:
    for vector in listed:
        trial.count()
        request = vector.request
        if difference := reply_difference(request["op"], vector.result, side.ask(request)):
            return Failure({_ID: vector.id, **request}, difference)
    return None


def without_vector_id(failure: Failure) -> Failure:
    return evolve(failure, case={key: part for key, part in failure.case.items() if key != _ID})


def vector_comparison(
    comparison: Comparison, side: Implementation, listed: list[Vector]
) -> Comparison:
    """An op's comparison, with a file's cases and results in place of the generated ones."""
    return evolve(
        comparison,
        scope="the file's vectors",
        required=(),
        run=lambda trial: first_failed_vector(side, listed, trial),
    )
