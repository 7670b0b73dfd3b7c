"""The fixed requests of every op with the spec's results, as a file that any language can read."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from importlib.resources import files
from os import PathLike

from attrs import evolve, frozen

from onesixth.conformance.adapters.requests import FIELDS, PARTY_OPS, read_request
from onesixth.conformance.adapters.results import reply_difference
from onesixth.conformance.adapters.sides import Implementation, built_in_side
from onesixth.conformance.adapters.spec_side import OPS as SPEC_OPS
from onesixth.conformance.comparison import Comparison, ComparisonInput, Failure, Trial
from onesixth.conformance.disagreement import describe
from onesixth.conformance.ops import OPS
from onesixth.conformance.ops.model import Op
from onesixth.conformance.party.exchanges import exchanges
from onesixth.conformance.party.fixed_runs import fixed_runs
from onesixth.conformance.party.shortening import shortest
from onesixth.conformance.party.stored import REQUESTS
from onesixth.core.variants.applying import applied
from onesixth.errors import HarnessError, quoted
from onesixth.files.documents import read_json
from onesixth.files.located import Located
from onesixth.files.variant import constants_document, describe_constants, read_constants
from onesixth.files.writing import Document, jsonable
from onesixth.variants.argument import VariantChoice, variant_constants
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import REPAIRED

FORMAT = 1
KIND = "vectors"
_ID = "vector"
_PARTY = "party"
_NAMES = (*OPS, _PARTY)
_LONGEST_RUN = 300


@frozen
class Vector:
    id: str
    request: ComparisonInput
    result: object
    labels: tuple[str, ...]


def _digest(request: ComparisonInput, before: str = "") -> str:
    return hashlib.sha256((before + json.dumps(request, sort_keys=True)).encode()).hexdigest()


def op_vectors(op: Op, constants: Constants = PAPER) -> list[Vector]:
    """Each id holds a digest of its request, so it means the same in every release."""
    found: dict[str, Vector] = {}
    for request in op.fixed_requests(constants):
        digest = _digest(request)
        _, arguments = read_request(Located(request, "request"), constants)
        result, labels = jsonable(SPEC_OPS[op.name](**arguments)), sorted(op.labels(**arguments))
        found[digest] = Vector(f"{op.name}-{digest[:10]}", request, result, tuple(labels))
    missed = set(op.required).difference(*(vector.labels for vector in found.values()))
    if missed and constants == PAPER:
        raise HarnessError(f"the vectors for {op.name} do not reach {sorted(missed)}")
    return list(found.values())


def _party_vectors(constants: Constants) -> Iterator[Vector]:
    """These count only in order, so each digest takes in the requests before it."""
    digest = ""
    for run in fixed_runs(constants, _LONGEST_RUN):
        for each in exchanges(run, constants):
            digest = _digest(each.request, digest)
            labels = each.labels or ("the output",)
            yield Vector(f"{_PARTY}-{digest[:12]}", each.request, each.result, labels)


def vectors(ops: str | Iterable[str] = (), variant: VariantChoice = None) -> Document:
    """The test vectors for the named ops, or for all of them."""
    named = {
        Located(name, "op").choice(_NAMES) for name in ([ops] if isinstance(ops, str) else ops)
    }
    constants, cases = variant_constants(variant, python=True), []
    with applied(constants):
        for name in (name for name in _NAMES if name in named or not named):
            listed = op_vectors(OPS[name], constants) if name in OPS else _party_vectors(constants)
            definition = OPS.get(name, OPS["step"]).definition
            cases += [
                {
                    "id": vector.id,
                    "note": f"{definition}: {'; '.join(vector.labels)}",
                    "request": vector.request,
                    "result": vector.result,
                }
                for vector in listed
            ]
    rules = {} if constants == PAPER else {"constants": jsonable(constants_document(constants))}
    return {"format": FORMAT, "kind": KIND, "reading": REPAIRED.name, **rules, "cases": cases}


def vectors_text(suite: Document) -> str:
    """JSON with one case a line, so that two releases can be compared line by line."""
    head = json.dumps({name: value for name, value in suite.items() if name != "cases"})
    cases = ",\n".join(json.dumps(case, separators=(",", ":")) for case in suite["cases"])
    return f'{head[:-1]}, "cases": [\n{cases}\n]}}\n'


def schema_text() -> str:
    return files(__package__).joinpath("vectors.schema.json").read_text("utf-8")


@frozen
class VectorFile:
    constants: Constants
    """The rules under which it was written."""
    cases: dict[str, list[Located]]
    """By the name of the comparison."""

    def checked(self, name: str) -> list[Vector]:
        """One comparison's vectors. A result that is not the spec's is the file's fault."""
        spec, listed = built_in_side("spec", self.constants), list[Vector]()
        for case in self.cases[name]:
            fields = case.fields(["id", "request", "result"], ["note"])
            identifier, given = fields["id"].text(), fields["request"]
            op = given.field("op").choice(spec.ops)
            parts = given.fields(["op"], ["id", *FIELDS[op]])
            request = {key: part.value for key, part in parts.items() if key != "id"} | {"op": op}
            if name == _PARTY and not listed and op != "party_start":
                given.fail("comes before any party_start")
            result = spec.answer(given)
            if difference := reply_difference(op, result, {"result": fields["result"].value}):
                fields["result"].fail(
                    f"the result in the file is not the spec's, in the case {quoted(identifier)} "
                    f"({describe(difference, 'the file')}); write it again with `onesixth vectors`"
                )
            listed.append(Vector(identifier, request, result, ()))
        return listed


def read_vectors(path: str | PathLike[str], variant: Constants | None = None) -> VectorFile:
    """A file records its variant. One that is given must be the same, and supplies any code."""
    suite = read_json(path)
    suite.format_number(FORMAT)
    suite.field("kind").choice([KIND])
    fields = suite.fields(["format", "kind", "cases"], ["reading", "constants", "$schema"])
    with applied(variant or PAPER):
        constants = read_constants(fields["constants"]) if "constants" in fields else PAPER
    if variant is not None and variant != constants:
        suite.fail(
            f"was written under {describe_constants(constants)}, and not under "
            f"{describe_constants(variant)}; write it again with `onesixth vectors --variant`"
        )
    by_name: dict[str, dict[str, Located]] = {}
    for case in fields["cases"].items():
        op, identifier = (
            case.field("request").field("op").choice([*OPS, *PARTY_OPS]),
            case.field("id"),
        )
        if identifier.text() in (cases := by_name.setdefault(op if op in OPS else _PARTY, {})):
            identifier.fail(f"{quoted(identifier.value)} is given twice; keep one")
        cases[identifier.text()] = case
    if not by_name:
        fields["cases"].fail("holds no case")
    return VectorFile(constants, {n: list(by_name[n].values()) for n in _NAMES if n in by_name})


def first_failed_vector(
    side: Implementation, listed: Iterable[Vector], trial: Trial
) -> Failure | None:
    for vector in listed:
        trial.count()
        request = vector.request
        if difference := reply_difference(request["op"], vector.result, side.ask(request)):
            return Failure({_ID: vector.id, **request}, difference)
    return None


def _first_failed_run(side: Implementation, listed: list[Vector], trial: Trial) -> Failure | None:
    """A party's failure is its whole run, shrunk like any other."""
    if (failure := first_failed_vector(side, listed, trial)) is None:
        return None
    requests = [vector.request for vector in listed[: trial.cases]]
    shrunk = shortest(side, Failure({REQUESTS: requests}, failure.difference), trial)
    return evolve(shrunk, case={_ID: failure.case[_ID], **shrunk.case})


def without_vector_id(failure: Failure) -> Failure:
    return evolve(failure, case={key: part for key, part in failure.case.items() if key != _ID})


def vector_comparison(
    comparison: Comparison, side: Implementation, listed: list[Vector]
) -> Comparison:
    """An op's comparison, with a file's cases and results in place of the generated ones."""
    first_failed = _first_failed_run if comparison.name == _PARTY else first_failed_vector
    return evolve(
        comparison,
        scope="the file's vectors",
        required=(),
        run=lambda trial: first_failed(side, listed, trial),
    )
