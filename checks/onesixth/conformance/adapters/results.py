"""Whether a reply means the same as the spec's result, and if not, in which field it differs."""

import json
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from attrs import evolve

from onesixth.conformance.adapters.sides import Reply
from onesixth.conformance.comparison import Difference, first_difference
from onesixth.errors import InputError
from onesixth.files.located import Located

# A shape is a reader of one value, a list of one shape, or a table of shapes.
_GUESS = {"updates": Located.text, "weight": Located.integer}
_MESSAGE = {"token": [Located.integer], "delta": Located.text}
_OUTCOME = {
    "case": Located.text,
    "state": {**_GUESS, "history": [Located.integer], "asked": Located.boolean},
    "message": _MESSAGE,
    "probability": Located.rational,
}
_SHAPES: dict[str, object] = {
    "evaluate": Located.text,
    "op_input": Located.text,
    "op_target": Located.text,
    "otimes": _GUESS,
    "suffix_distance": Located.rational,
    "encode": [Located.integer],
    "list": [Located.text],
    "decode": lambda node: _read_or_null(Located.text, node),
    "step": [_OUTCOME],
    "scaling": {"clause": Located.integer, "good": Located.boolean},
    "party_start": lambda node: _read_or_null(_MESSAGE, node),
    "party_receive": _MESSAGE,
    "party_output": {"transcript": Located.text, "confidence": Located.rational},
    "ecc_decode": lambda node: _read_or_null({**_MESSAGE, "distance": Located.rational}, node),
}


def read_result(op: str, node: Located) -> Any:
    """A result with its numbers exact and reduced, and without fields of the adapter's own."""
    return _read(_SHAPES[op], node)


def _read_or_null(shape: Any, node: Located) -> Any:
    return None if node.value is None else _read(shape, node)


def _read(shape: Any, node: Located) -> Any:
    if isinstance(shape, dict):
        return {name: _read(part, node.field(name)) for name, part in shape.items()}
    if isinstance(shape, list):
        return [_read(shape[0], item) for item in node.items()]
    reader: Callable[[Located], object] = shape
    return reader(node)


def reply_difference(op: str, expected: object, reply: Reply) -> Difference | None:
    difference = _difference(op, expected, reply)
    return difference and evolve(difference, reply=reply)


def _difference(op: str, expected: object, reply: Reply) -> Difference | None:
    if "error" in reply:
        return Difference("error", expected, reply["error"])
    # As text, since Python holds 1 and true equal.
    if json.dumps(reply["result"], sort_keys=True) == json.dumps(expected, sort_keys=True):
        return None
    spec = read_result(op, Located(expected, "result"))
    try:
        other = read_result(op, Located(reply["result"], "result"))
    except InputError as error:
        return Difference(str(error), expected, reply["result"])
    if op == "step":
        return _distribution_difference(spec, other)
    if op == "list":
        return None if spec == other else Difference(_list_field(spec, other), spec, other)
    difference = first_difference(spec, other)
    if difference and difference.field.startswith("["):
        return evolve(difference, field="result" + difference.field)
    return difference


def _list_field(spec: list[str], other: list[str]) -> str:
    return "result (its order)" if spec == sorted(other) else "result"


def _merged(outcomes: list[dict[str, Any]]) -> dict[str, Fraction]:
    """The total probability of each outcome, keyed by the outcome as JSON."""
    totals: dict[str, Fraction] = {}
    for outcome in outcomes:
        key = json.dumps({name: part for name, part in outcome.items() if name != "probability"})
        totals[key] = totals.get(key, Fraction(0)) + outcome["probability"]
    return totals


def _distribution_difference(
    spec: list[dict[str, Any]], other: list[dict[str, Any]]
) -> Difference | None:
    if impossible := [outcome for outcome in other if outcome["probability"] <= 0]:
        return Difference("probability", "above 0", impossible[0]["probability"])
    wanted, given = _merged(spec), _merged(other)
    if extra := [json.loads(key) for key in given if key not in wanted]:
        missing = [key for key in wanted if key not in given] or list(wanted)
        pairs = [(json.loads(key), outcome) for key in missing for outcome in extra]
        return first_difference(*min(pairs, key=lambda pair: _parts_apart(*pair)))
    for key, probability in wanted.items():
        if given.get(key) != probability:
            return Difference("probability", probability, given.get(key, Fraction(0)))
    return None


def _parts_apart(first: object, second: object) -> int:
    if isinstance(first, dict) and isinstance(second, dict):
        return sum(_parts_apart(first[name], second[name]) for name in first)
    return first != second
