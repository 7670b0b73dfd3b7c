"""The values that stand for what is not known, beside Z3's terms and `Bits`.

Tuples, lists and records stay Python's own, and may hold any of these.
"""

import dataclasses
from collections.abc import Callable, Iterable
from enum import Enum
from fractions import Fraction
from typing import Any, TypeAlias

import attrs
from attrs import field, frozen

from onesixth.symbolic.terms import Term

Value: TypeAlias = Any
Guarded: TypeAlias = tuple[Term, Value]
"""A condition, and the value that goes with it."""


@frozen(eq=False)
class Choice:
    """One of several values that cannot be merged, such as `None` or a record.

    Exactly one of the conditions holds.
    """

    options: tuple[Guarded, ...]


@frozen(eq=False)
class Items:
    """A tuple, list or set in which each item is present under its own condition."""

    kind: type
    entries: tuple[Guarded, ...]


@attrs.define(eq=False)
class Sample:
    """A collection of any size, given by an arbitrary member and then the members that are known.

    It can be mapped, filtered and sorted, and then give its least or greatest item. That is exact,
    since the arbitrary member may be the one that wins. Anything else is unsupported.
    """

    entries: tuple[Guarded, ...]
    used: bool = False


@frozen(eq=False)
class Table:
    """A dictionary whose keys are not known. Of the pairs with one key, the last counts."""

    entries: tuple[Guarded, ...]


@frozen(eq=False)
class UnknownStart:
    """The part of a `Log` that is not known: any sequence of this length."""

    name: str
    length: Term
    alphabet: tuple[str, ...] | None
    """The characters of a string, or `None` for a tuple of integers."""


@frozen(eq=False)
class Log:
    """A string or tuple that only grows: an unknown start, and then a known number of items."""

    start: UnknownStart
    tail: tuple[Value, ...] = ()

    @property
    def length(self) -> Term:
        return self.start.length + len(self.tail) if self.tail else self.start.length


NO_TEXT = UnknownStart("no_text", 0, ())
"""The start of a string that has a known length, and characters that need not be known."""


@attrs.define(eq=False)
class Generated:
    """A generator: `expand` gives the entries that one item of `source` leads to."""

    source: Value
    expand: Callable[[Value], list[Guarded]]
    used: bool = False


@frozen(eq=False)
class Span:
    """`range(start, stop)` with an end that is not known."""

    start: Term
    stop: Term


@frozen(eq=False)
class Numbered:
    """`enumerate` of a sequence whose length is not known."""

    sequence: Value
    start: Term


@frozen(eq=False)
class Bound:
    """A method of `owner`: a function that takes it first, or the name of a built-in method."""

    function: Value
    owner: Value


@frozen(eq=False)
class Native:
    """A function that is called as it is, and not read. No argument is a `Choice`, unless
    `takes_choices`."""

    function: Callable[..., Value]
    takes_choices: bool = field(default=False, kw_only=True)


class StandIn:
    """The base of objects whose methods are called as they are, on values that are not known.

    Operators go to the usual special methods. `name[key] = value` assigns `name.with_item(key,
    value)`. A `for` over one calls its `loop(variables, body)`, which returns the variables after
    the loop; `body(variables, item)` returns those after one pass, and the condition for `break`.
    """


def options_of(value: Value) -> tuple[Guarded, ...]:
    return value.options if isinstance(value, Choice) else ((True, value),)


def field_names(cls: type) -> tuple[str, ...] | None:
    """The fields of an attrs class or a dataclass, and `None` for any other class."""
    if cls.__module__.startswith(__package__):
        return None
    if attrs.has(cls):
        return tuple(each.name for each in attrs.fields(cls))
    if dataclasses.is_dataclass(cls):
        return tuple(each.name for each in dataclasses.fields(cls))
    return None


def record(cls: type, fields: Iterable[tuple[str, Value]]) -> Value:
    """An instance with these fields, made without running any of the class's code."""
    made: Value = object.__new__(cls)
    for name, value in fields:
        object.__setattr__(made, name, value)
    return made


def is_plain(value: Value) -> bool:
    """Whether the value is wholly known, and made of built-in types alone."""
    if isinstance(value, tuple | list | set | frozenset):
        return all(map(is_plain, value))
    if isinstance(value, dict):
        return all(map(is_plain, value.items()))
    return value is None or isinstance(value, int | str | Fraction | float | Enum | range)
