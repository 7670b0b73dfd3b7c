"""Calls: what each kind of function does on values that are not known."""

import ast
import contextlib
import inspect
import itertools
from collections import ChainMap
from collections.abc import Callable, Hashable, Mapping
from enum import Enum
from functools import cache, partial
from types import FunctionType, MethodType
from typing import Any

from onesixth.symbolic.built_ins import PURE_ON_KNOWN_VALUES, BuiltIns
from onesixth.symbolic.context import NO_VALUE, Context
from onesixth.symbolic.expressions import evaluate
from onesixth.symbolic.failures import Cause, as_python_does, likeliest_cause, raised, unsupported
from onesixth.symbolic.frames import Closure, Frame
from onesixth.symbolic.iteration import known_items
from onesixth.symbolic.records import construct
from onesixth.symbolic.source import definition_of, is_generator, local_names
from onesixth.symbolic.statements import Body
from onesixth.symbolic.values import Bound, Choice, Native, StandIn, Value, field_names, is_plain

_MOST_DEPTH = 40
_CACHED = type(cache(abs))


class NoValueError(Exception):
    """Every path through the function fails."""

    def __init__(self, cause: Cause) -> None:
        super().__init__(str(cause))
        self.cause = cause


class Evaluator(Context):
    """Reads functions, and gathers the `facts` and `failures` of all that it has read.

    A value is right wherever the facts hold and no failure's condition does. `replacements` maps a
    function, which may be a built-in, to the one to use in its place: a contract, or a stand-in.
    """

    def __init__(self, replacements: Mapping[Any, Value] | None = None) -> None:
        super().__init__()
        self.replacements = dict(replacements or {})
        self._built_ins = BuiltIns(self)
        self._closures: dict[FunctionType, Closure] = {}
        self._depth = 0

    def evaluate(self, function: Value, /, *arguments: Value, **keywords: Value) -> Value:
        """`function(*arguments, **keywords)`, from outside any evaluation."""
        return self.value_of(partial(self.call, function, *arguments, **keywords))

    def value_of(self, compute: Callable[[], Value]) -> Value:
        """The result of code that uses `call` or other parts of the evaluator."""
        known = len(self.failures)
        if (value := self.under(True, compute)) is NO_VALUE:
            raise NoValueError(likeliest_cause(self.failures[known:], self.facts))
        return value

    def call(self, function: Value, /, *arguments: Value, **keywords: Value) -> Value:
        if isinstance(function, Choice):
            return self.each(lambda each: self.call(each, *arguments, **keywords), function)
        if isinstance(function, Native):
            native = partial(function.function, **keywords)
            return native(*arguments) if function.takes_choices else self.each(native, *arguments)
        if isinstance(function, Bound) and isinstance(function.function, str):
            if keywords:
                raise unsupported("a keyword here", "give the arguments by position")
            method = partial(self._built_ins.method, function.function, function.owner)
            return self.each(method, *arguments)
        if isinstance(function, Bound):
            return self.call(function.function, function.owner, *arguments, **keywords)
        if isinstance(function, Closure):
            return self.once(None, partial(self._run, function, arguments, keywords))
        if not callable(function) or isinstance(function, StandIn):
            raise raised("TypeError: this value cannot be called")
        # A guard that only checks a user's function on known values names what it guards.
        function = getattr(function, "unguarded", function)
        if isinstance(function, Hashable) and function in self.replacements:
            return self.call(self.replacements[function], *arguments, **keywords)
        return self.call_as_written(function, *arguments, **keywords)

    def call_as_written(self, function: Value, /, *arguments: Value, **keywords: Value) -> Value:
        """Call a real function, even one that has a replacement."""
        if isinstance(function, FunctionType) and function not in self._built_ins.functions:
            inputs = (function, len(arguments), *arguments, *keywords, *keywords.values())
            run = partial(self._run, self._closure(function), arguments, keywords)
            return self.once(inputs, run)
        if isinstance(function, MethodType):
            return self.call(function.__func__, function.__self__, *arguments, **keywords)
        if isinstance(function, partial):
            keywords = function.keywords | keywords
            return self.call(function.func, *function.args, *arguments, **keywords)
        if isinstance(function, _CACHED):
            return self.call(function.__wrapped__, *arguments, **keywords)
        if isinstance(function, Hashable) and function in self._built_ins.functions:
            return self._call_built_in(function, arguments, keywords)
        if isinstance(function, type) and field_names(function):
            return construct(self, function, arguments, keywords)
        if isinstance(function, type) and hasattr(function, "_make"):
            return as_python_does(function, *arguments, **keywords)
        if function is itertools.product and not keywords:
            return tuple(itertools.product(*(known_items(self, each) for each in arguments)))
        if function is partial and arguments:
            return Native(partial(self.call, *arguments, **keywords), takes_choices=True)
        return self.each(partial(_call_on_known_values, function, keywords), *arguments)

    def _call_built_in(self, function: Value, arguments: Value, keywords: Value) -> Value:
        mine: Value = self._built_ins.functions[function]
        try:
            return mine(*arguments, **keywords)
        except TypeError:
            try:
                inspect.signature(mine.args[0] if _is_by_option(mine) else mine).bind(
                    *arguments, **keywords
                )
            except TypeError:
                hint = "use its plainest form"
                raise unsupported(f"this call of {function.__name__}", hint) from None
            raise

    def _closure(self, function: FunctionType) -> Closure:
        if function not in self._closures:
            cells = {}
            for name, cell in zip(
                function.__code__.co_freevars, function.__closure__ or (), strict=True
            ):
                with contextlib.suppress(ValueError):
                    cells[name] = cell.cell_contents
            self._closures[function] = Closure(
                definition_of(function),
                function.__code__.co_filename,
                ChainMap(cells, function.__globals__),
                function.__defaults__ or (),
                function.__kwdefaults__ or {},
            )
        return self._closures[function]

    def _run(self, function: Closure, arguments: Value, keywords: Value) -> Value:
        node = function.definition
        variables = function.bound_to(arguments, keywords)
        if is_generator(node):
            self.place = function.file, node.lineno
            raise unsupported("`yield`", "return a tuple")
        if self._depth >= _MOST_DEPTH:
            raise unsupported(f"a chain of over {_MOST_DEPTH} calls", "use a formula")
        frame = Frame(self, function.file, node, local_names(node), variables, function.outer)
        self._depth += 1
        try:
            if isinstance(node, ast.Lambda):
                return evaluate(frame, node.body)
            return Body(frame).result(node.body)
        except RecursionError:
            raise unsupported("code that is nested this deeply", "use a formula") from None
        finally:
            self._depth -= 1


def _is_by_option(function: Value) -> bool:
    return isinstance(function, partial) and function.func.__name__ == "_for_each"


def _call_on_known_values(function: Value, keywords: Value, *arguments: Value) -> Value:
    is_enum = isinstance(function, type) and issubclass(function, Enum)
    name = getattr(function, "__qualname__", type(function).__name__)
    if not (is_enum or function in PURE_ON_KNOWN_VALUES):
        raise unsupported(f"calling {name}", "write a helper function with exact arithmetic")
    if not is_plain((arguments, keywords)):
        raise unsupported(f"{name} of a value that is not known", "use arithmetic and comparisons")
    return as_python_does(function, *arguments, **keywords)
