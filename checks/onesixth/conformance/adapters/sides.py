"""What can be asked a request: a built-in side, or a user's Python object."""

import copy
from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeAlias

from attrs import define, field, frozen

from onesixth.conformance.adapters.requests import FIELDS, FORMAT, Arguments, read_request
from onesixth.conformance.comparison import ComparisonInput
from onesixth.core.variants.applying import applied
from onesixth.core.variants.python import PythonVariant
from onesixth.errors import InputError
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth.variants.argument import cannot_follow
from onesixth_spec.constants import PAPER, Constants

Reply: TypeAlias = dict[str, Any]
"""Either `{"result": ...}` or `{"error": text}`."""

HELLO: ComparisonInput = {"op": "hello"}
SIDES = ("spec", "impl")


class AdapterError(InputError):
    """The adapter broke the protocol. The notes hold the end of its standard error."""

    report: Any = None
    """From `diff`, the `DiffReport` of everything that was compared all the same."""

    def in_full(self) -> str:
        return "\n".join([str(self), *getattr(self, "__notes__", [])])


class Implementation(Protocol):
    def ask(self, request: ComparisonInput) -> Reply:
        """The reply to a valid request."""

    def restart(self) -> bool:
        """Forget every earlier request, and say whether that was possible."""


def _replying(answer: Callable[[], object]) -> Reply:
    """Whatever `answer` raises is its reply. Even `sys.exit()` must not end the caller."""
    try:
        return {"result": answer()}
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        name = "" if isinstance(error, InputError) else type(error).__name__
        return {"error": ": ".join(filter(None, [name, str(error)]))}


@define
class BuiltInSide:
    name: str
    new_ops: Callable[[], Mapping[str, Callable[..., object]]]
    constants: Constants = PAPER
    ops: Mapping[str, Callable[..., object]] = field(init=False)

    def __attrs_post_init__(self) -> None:
        self.restart()

    def answer(self, node: Located) -> Any:
        """The result of any request. A bad one raises `InputError`."""
        if node.field("op").choice(["hello", *self.ops]) == "hello":
            return {"name": f"onesixth {self.name}", "format": FORMAT, "ops": list(self.ops)}
        return self._result(*read_request(node, self.constants))

    def _result(self, op: str, arguments: Arguments) -> Any:
        with applied(self.constants):
            return jsonable(self.ops[op](**arguments))

    def ask(self, request: ComparisonInput) -> Reply:
        return _replying(lambda: self.answer(Located(request, "request")))

    def ask_parsed(self, op: str, arguments: Arguments) -> Reply:
        """`ask`, for a caller that has read the request already."""
        return _replying(lambda: self._result(op, arguments))

    def restart(self) -> bool:
        self.ops = self.new_ops()
        return True


def built_in_side(name: str, constants: Constants = PAPER) -> BuiltInSide:
    """One of `SIDES`, loaded on demand so that the spec's needs no Numba."""
    if name == "spec":
        from onesixth.conformance.adapters.spec_side import all_ops
    else:
        refuse_changed_rules(constants)
        from onesixth.conformance.adapters.impl_side import all_ops
    return BuiltInSide(name, all_ops, constants)


def refuse_changed_rules(constants: Constants) -> None:
    """The implementation has the paper's rules compiled in."""
    if isinstance(constants, PythonVariant):
        remedy = "diff --against, vectors and serve --side spec can"
        raise cannot_follow(constants, "the built-in implementation", remedy)


@frozen
class ObjectSide:
    """A Python object or module with a function for each op, which takes the op's fields."""

    target: object

    def ask(self, request: ComparisonInput) -> Reply:
        # An adapter that calls the spec must get the paper's rules, whatever it is compared with.
        with applied(PAPER):
            return _replying(lambda: self._answer(**copy.deepcopy(request)))

    def _answer(self, op: str, **fields: object) -> object:
        if op == "hello":
            name = getattr(self.target, "__name__", type(self.target).__name__)
            ops = [op for op in FIELDS if callable(getattr(self.target, op, None))]
            return {"name": name, "format": FORMAT, "ops": ops}
        return _as_data(jsonable(getattr(self.target, op)(**fields)))

    def restart(self) -> bool:
        return False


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
