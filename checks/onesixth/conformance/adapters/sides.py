"""What can be asked a request: a built-in side, or a user's Python object."""

import copy
from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeAlias

from attrs import frozen

from onesixth.conformance.adapters.requests import FIELDS, FORMAT, read_request
from onesixth.conformance.comparison import ComparisonInput
from onesixth.errors import InputError
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec.constants import PAPER, Constants

Reply: TypeAlias = dict[str, Any]
"""Either `{"result": ...}` or `{"error": text}`."""

HELLO: ComparisonInput = {"op": "hello"}
SIDES = ("spec", "impl")


class Implementation(Protocol):
    def ask(self, request: ComparisonInput) -> Reply:
        """The reply to a valid request."""

    def restart(self) -> None:
        """Forget every earlier request, if that is possible."""


def _failed(error: Exception) -> Reply:
    return {"error": f"{type(error).__name__}: {error}"}


@frozen
class BuiltInSide:
    name: str
    ops: Mapping[str, Callable[..., object]]
    constants: Constants = PAPER

    def answer(self, node: Located) -> Any:
        """The result of any request. A bad one raises `InputError`."""
        if node.field("op").choice(["hello", *self.ops]) == "hello":
            return {"name": f"onesixth {self.name}", "format": FORMAT, "ops": list(self.ops)}
        op, arguments = read_request(node, self.constants)
        return jsonable(self.ops[op](**arguments))

    def ask(self, request: ComparisonInput) -> Reply:
        try:
            return {"result": self.answer(Located(request, "request"))}
        except InputError as error:
            return {"error": str(error)}
        except Exception as error:
            return _failed(error)

    def restart(self) -> None:
        """It keeps nothing that could change a result."""


def built_in_side(name: str, constants: Constants = PAPER) -> BuiltInSide:
    """One of `SIDES`, loaded on demand so that the spec's needs no Numba."""
    if name == "spec":
        from onesixth.conformance.adapters.spec_side import OPS
    else:
        from onesixth.conformance.adapters.impl_side import OPS
    return BuiltInSide(name, OPS, constants)


@frozen
class ObjectSide:
    """A Python object or module with a function for each op, which takes the op's fields."""

    target: object

    def ask(self, request: ComparisonInput) -> Reply:
        fields = copy.deepcopy(request)
        op = fields.pop("op")
        if op == "hello":
            name = getattr(self.target, "__name__", type(self.target).__name__)
            ops = [op for op in FIELDS if callable(getattr(self.target, op, None))]
            return {"result": {"name": name, "format": FORMAT, "ops": ops}}
        try:
            return {"result": _as_data(jsonable(getattr(self.target, op)(**fields)))}
        except Exception as error:
            return _failed(error)

    def restart(self) -> None:
        """An object cannot be made anew."""


def _as_data(value: object) -> object:
    """`value` as JSON could carry it. NumPy's scalars and arrays count as numbers and lists."""
    if isinstance(value, dict):
        return {key: _as_data(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_data(item) for item in value]
    if hasattr(value, "tolist"):
        return _as_data(value.tolist())
    if isinstance(value, float):
        return repr(value)
    if value is None or isinstance(value, str | int):
        return value
    raise TypeError(f"a result cannot hold a {type(value).__name__}")
