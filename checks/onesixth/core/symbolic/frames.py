"""The variables of one call, and the functions that are defined during it."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Final

from attrs import define, field, frozen

from onesixth.core.symbolic.admission import admitted
from onesixth.core.symbolic.context import Context, Reliance
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.source import Definition
from onesixth.core.symbolic.terms import Term
from onesixth.core.symbolic.values import Choice, Guarded, Value, tick

UNBOUND: Final = object()
UNKNOWABLE: Final = object()
"""What a loop left in a variable that is not followed from one pass to the next."""

Variables = dict[str, Value]


class _Joined:
    """A variable after a join. Most are never read again, so it is merged only when it is."""

    def __init__(self, context: Context, sides: list[Guarded]) -> None:
        self._context, self._sides = context, sides

    @cached_property
    def value(self) -> Value:
        return self._context.merger.select([(when, merged(each)) for when, each in self._sides])


def merged(variable: Value) -> Value:
    return variable.value if isinstance(variable, _Joined) else variable


def join(context: Context, sides: Sequence[tuple[Term, Variables]]) -> Variables:
    """The variables after several paths meet. Exactly one side's condition holds."""
    variables = {}
    for name in dict.fromkeys(name for _, side in sides for name in side):
        values = [(when, side.get(name, UNBOUND)) for when, side in sides]
        same = all(value is values[0][1] for _, value in values)
        variables[name] = values[0][1] if same else _Joined(context, values)
    return variables


@define(eq=False)
class Frame:
    context: Context
    file: str
    definition: Definition
    local_names: frozenset[str]
    variables: Variables
    outer: "Frame | ChainMap[str, Value]"
    """The enclosing call, or else the function's closure, its globals and its built-ins."""
    made: int = field(factory=tick)

    def read(self, name: str) -> Value:
        if name in self.local_names:
            value = self.current(name)
            if isinstance(value, Choice) and any(is_missing(each) for _, each in value.options):
                return self.context.each(lambda option: _bound(name, option), value)
            return _bound(name, value)
        if isinstance(outer := self.outer, Frame):
            if name in outer.local_names:
                seen = outer.variables.get(name)
                reliance = Reliance(outer.made, lambda: outer.variables.get(name) is seen)
                self.context.reliances.append(reliance)
            return outer.read(name)
        if (value := outer.get(name, UNBOUND)) is UNBOUND:
            raise raised(f"NameError: {name} is not defined")
        return admitted(value)

    def namespaces(self) -> Sequence[Mapping[str, Value]]:
        """The globals and the built-ins."""
        return self.outer.namespaces() if isinstance(self.outer, Frame) else self.outer.maps[1:]

    def current(self, name: str) -> Value:
        return merged(self.variables.get(name, UNBOUND))

    def write(self, name: str, value: Value) -> None:
        self.variables[name] = value

    def write_where(self, condition: Term, name: str, value: Value) -> None:
        self.write(name, self.context.merger.either(condition, value, self.current(name)))

    def inner(self, variables: Variables) -> "Frame":
        """The scope of one pass of a comprehension."""
        return Frame(
            self.context, self.file, self.definition, frozenset(variables), variables, self
        )


def is_missing(value: Value) -> bool:
    return value is UNBOUND or value is UNKNOWABLE


def _bound(name: str, value: Value) -> Value:
    if value is UNKNOWABLE:
        hint = "set it before the loop, or pass it as an argument"
        raise unsupported(f"reading {name} outside the pass of the loop that set it", hint)
    if value is UNBOUND:
        raise raised(f"UnboundLocalError: {name} has no value yet")
    return value


@frozen(eq=False)
class Closure:
    """A function, as its source and the variables around it."""

    definition: Definition
    file: str
    outer: Frame | ChainMap[str, Value]
    defaults: tuple[Value, ...]
    keyword_defaults: Mapping[str, Value]

    def bound_to(self, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Variables:
        """The parameters, with the values that a call gives them."""
        declared = self.definition.args
        names = [each.arg for each in (*declared.posonlyargs, *declared.args)]
        by_keyword = {each.arg for each in (*declared.args, *declared.kwonlyargs)}
        given: Variables = dict(zip(names, arguments, strict=False))
        others = {name: value for name, value in keywords.items() if name not in by_keyword}
        named = {name: value for name, value in keywords.items() if name in by_keyword}
        defaults = dict(zip(reversed(names), reversed(self.defaults), strict=False))
        variables = {**defaults, **self.keyword_defaults, **given, **named}
        if (
            (arguments[len(names) :] and not declared.vararg)
            or (others and not declared.kwarg)
            or given.keys() & named.keys()
            or not variables.keys() >= {*names, *by_keyword}
        ):
            raise raised("TypeError: the arguments do not fit the function")
        if declared.vararg:
            variables[declared.vararg.arg] = tuple(arguments[len(names) :])
        if declared.kwarg:
            variables[declared.kwarg.arg] = others
        return variables
