"""Calls: what each kind of function does on values that are not known."""

import ast
import contextlib
import operator
from collections import ChainMap, Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from enum import EnumType
from functools import partial
from types import BuiltinMethodType, FunctionType, MethodType, MethodWrapperType
from typing import Any

from onesixth.core.symbolic.admission import admitted, definer, is_opaque
from onesixth.core.symbolic.built_ins import built_ins, require_known_keywords
from onesixth.core.symbolic.caches import call_cached
from onesixth.core.symbolic.context import NO_VALUE, Context, Path
from onesixth.core.symbolic.conversions import on_few_values
from onesixth.core.symbolic.expressions import evaluate
from onesixth.core.symbolic.failures import (
    MISFITS,
    Cause,
    inexact,
    likeliest_cause,
    misfit,
    raised,
    unsupported,
)
from onesixth.core.symbolic.frames import UNBOUND, Closure, Frame, Variables
from onesixth.core.symbolic.iteration import generator_of
from onesixth.core.symbolic.methods import call_method
from onesixth.core.symbolic.origins import CACHED, is_harness, is_library, is_standard, module_of
from onesixth.core.symbolic.records import attribute, construct
from onesixth.core.symbolic.source import (
    definition_of,
    is_generator,
    local_names,
    outward_declaration,
)
from onesixth.core.symbolic.statements import Body, Pause
from onesixth.core.symbolic.values import Bound, Choice, Guarded, Native, StandIn, Value

_MOST_DEPTH, _FREE_DEPTH, _MOST_DEEP_CALLS = 16, 3, 100
"""Of one function's calls of itself. Those below the free depth are counted, as they may branch."""
_HINT = "a result must follow from the arguments, by the functions that docs/subset.md lists"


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
        self._built_ins = built_ins(self)
        self._closures: dict[FunctionType, Closure] = {}
        self._depths: Counter[ast.AST] = Counter()
        self._deep_calls = 0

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
        return self.noted(self._call(function, arguments, keywords))

    def _call(self, function: Value, arguments: Value, keywords: Value) -> Value:
        if isinstance(function, Choice):
            return self.each(lambda each: self.call(each, *arguments, **keywords), function)
        if isinstance(function, Native):
            if function.takes_choices:
                return function.function(*arguments, **keywords)
            by_option = partial(_with_keywords, function.function, list(keywords))
            return self.each(by_option, *keywords.values(), *arguments)
        if isinstance(function, Bound) and isinstance(function.function, str):
            if keywords:
                raise unsupported("a keyword here", "give the arguments by position")
            method = partial(call_method, self, function.function, function.owner)
            return self.each(method, *arguments)
        if isinstance(function, Bound):
            return self.call(function.function, function.owner, *arguments, **keywords)
        if isinstance(function, Closure):
            return self._call_written(function, None, arguments, keywords)
        if not callable(function) or isinstance(function, StandIn):
            raise raised("TypeError: this value cannot be called")
        admitted(function)
        if _is_guard(function):
            return self.each(_exact, self.call(function.unguarded, *arguments, **keywords))
        if _is_key(function) and function in self.replacements:
            return self.call(self.replacements[function], *arguments, **keywords)
        return self.call_as_written(function, *arguments, **keywords)

    def call_as_written(self, function: Value, /, *arguments: Value, **keywords: Value) -> Value:
        """Call a real function, even one that has a replacement."""
        if _is_key(function) and function in self._built_ins:
            require_known_keywords(function, keywords)
            return self._built_ins[function](*arguments, **keywords)
        if isinstance(function, FunctionType) and not is_standard(module_of(function)):
            inputs = (function, len(arguments), *arguments, *keywords, *keywords.values())
            return self._call_written(self._closure(function), inputs, arguments, keywords)
        if isinstance(function, EnumType) and len(arguments) == 1 and not keywords:
            if not is_standard(definer(function, "_missing_").__module__):
                raise unsupported("calling an enum that has `_missing_`", "use a dictionary")
            return on_few_values(self, function, *arguments)
        if isinstance(function, type):
            return construct(self, function, arguments, keywords)
        if isinstance(function, CACHED):
            return call_cached(self, function, *arguments, **keywords)
        return self.call(self._unwrapped(function), *arguments, **keywords)

    def _unwrapped(self, function: Value) -> Value:
        """What a callable object calls."""
        if isinstance(function, MethodType):
            return Bound(function.__func__, admitted(function.__self__))
        if type(function) is partial:
            first, named = admitted(function.args), admitted(function.keywords)
            return self.call(partial, function.func, *first, **named)
        if isinstance(function, operator.attrgetter | operator.itemgetter):
            return self.call(type(function), *admitted(function.__reduce__()[1]))
        is_method = isinstance(function, BuiltinMethodType | MethodWrapperType)
        if is_method and type(function.__self__) in (str, tuple, list, dict, set, frozenset):
            return Bound(function.__name__, admitted(function.__self__))
        # Python looks for `__call__` in the class alone.
        cls: Value = type(function)
        is_written = not (is_opaque(cls) or is_standard(cls.__module__))
        if is_written and "__call__" not in getattr(function, "__dict__", ()):
            return attribute(self, function, "__call__")
        name = getattr(function, "__qualname__", type(function).__name__)
        raise unsupported(f"calling {name}", _HINT)

    def _closure(self, function: FunctionType) -> Closure:
        if function not in self._closures:
            code = function.__code__
            cells = dict.fromkeys(code.co_freevars, UNBOUND)
            for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
                with contextlib.suppress(ValueError):
                    cells[name] = cell.cell_contents
            self._closures[function] = Closure(
                definition_of(function),
                code.co_filename,
                ChainMap(cells, function.__globals__, function.__builtins__),  # type: ignore[attr-defined, unused-ignore]
                admitted(function.__defaults__ or ()),
                admitted(function.__kwdefaults__ or {}),
            )
            if not is_library(module_of(function)):
                self.users_files.add(code.co_filename)
        return self._closures[function]

    def _call_written(
        self, function: Closure, inputs: Value, arguments: Value, keywords: Value
    ) -> Value:
        variables = function.bound_to(arguments, keywords)
        if is_generator(function.definition):
            return generator_of(partial(self._yielded, function, variables))
        return self.once(inputs, partial(self._run, function, variables, []))

    def _yielded(self, function: Closure, variables: Variables) -> Iterator[Guarded]:
        """The whole body is evaluated at once, while Python pauses at each `yield`. So a failure
        counts only when the next item is asked for, and what the body read must not change."""
        pauses: list[Pause] = []
        attempt, reported = self.attempt(partial(self._run, function, variables, pauses)), 0
        for pause in pauses:
            self.report(attempt.failures[reported : pause.failures])
            reported = pause.failures
            yield pause.entry
            if not all(each.is_unchanged() for each in attempt.reliances if each.is_unchanged):
                hint = "make a list of it first"
                raise unsupported("changing what a running generator reads", hint)
        self.report(attempt.failures[reported:])

    def _run(self, function: Closure, variables: Variables, pauses: list[Pause]) -> Value:
        node, depth = function.definition, self._depths[function.definition]
        self.place = function.file, node.lineno
        if declaration := outward_declaration(node):
            self.place = function.file, declaration.lineno
            hint = "a rule keeps no state of its own, so compute it from the arguments"
            raise unsupported(f"`{ast.unparse(declaration)}`", hint)
        self._deep_calls += depth > _FREE_DEPTH
        if depth > _FREE_DEPTH and (depth > _MOST_DEPTH or self._deep_calls > _MOST_DEEP_CALLS):
            raise unsupported("recursion that may go this deep", "use a formula or a loop")
        frame = Frame(self, function.file, node, local_names(node), variables, function.outer)
        self._depths[node] += 1
        try:
            if isinstance(node, ast.Lambda):
                return evaluate(frame, node.body)
            return Body(frame, pauses).result(node.body)
        except MISFITS as error:
            # The paths that were set aside are lost too, so the whole call must count as failed.
            self.path = Path()
            raise misfit(error) from None
        finally:
            self._depths[node] -= 1
            if depth == _FREE_DEPTH:
                self._deep_calls = 0


def _is_guard(function: Value) -> bool:
    """Whether it is the harness's wrapper of a user's rule, which it names `unguarded`."""
    if type(function) is partial and not (function.args or function.keywords):
        return vars(function).get("unguarded") is function.func
    return is_harness(type(function).__module__) and hasattr(function, "unguarded")


def _is_key(function: Value) -> bool:
    """Whether it can be looked up without running a user's `__hash__` or `__eq__`."""
    is_users = not (isinstance(function, type) or is_library(type(function).__module__))
    return isinstance(function, Hashable) and not is_users


def _with_keywords(function: Value, names: list[str], /, *values: Value) -> Value:
    return function(*values[len(names) :], **dict(zip(names, values, strict=False)))


def _exact(result: Value) -> Value:
    if isinstance(result, float):
        raise inexact(result)
    return result
