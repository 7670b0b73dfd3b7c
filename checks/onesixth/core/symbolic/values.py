"""The values that stand for what is not known, beside Z3's terms and `Bits`.

Tuples, lists and records stay Python's own, and may hold any of these.
"""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from itertools import count
from types import SimpleNamespace
from typing import Any, TypeAlias

import attrs
import z3
from attrs import field, frozen

from onesixth.core.symbolic.arithmetic import NAME
from onesixth.core.symbolic.terms import Term, lift

Value: TypeAlias = Any
Guarded: TypeAlias = tuple[Term, Value]
"""A condition, and the value that goes with it."""
Route: TypeAlias = tuple[int | str | None, ...]
"""The indices and fields that lead to a part of a value. `None` is any index."""

tick = count().__next__
"""Gives a larger number at each call, which tells which of two things was made first."""


@frozen(eq=False)
class Choice:
    """One of several values that cannot be merged, such as `None` or a record.

    Exactly one of the conditions holds.
    """

    options: tuple[Guarded, ...]


@frozen(eq=False)
class Items:
    """A tuple, list, set or view of a dictionary in which each item is present under its own
    condition. No two items of a set that are present are equal."""

    kind: type
    entries: tuple[Guarded, ...]


@attrs.define(eq=False)
class OneShot:
    """A value that the evaluator goes through at most once."""

    used: bool = field(default=False, init=False)
    made: int = field(factory=tick, init=False)


@attrs.define(eq=False)
class Sample(OneShot):
    """A collection of any size, cut down to one free member and then the members that are known.

    Code may map, filter and sort it, and then pick one item: the least, the greatest or the first.
    The solver may take the free member to be the one that Python picks, so no outcome is missed.
    Two picks could need two free members, so a sample is used once.
    """

    entries: tuple[Guarded, ...]
    is_list: bool = False
    """It has been made into a list or tuple, so it has a truth value and a first item."""
    has_one_each: bool = True
    """No member has led to more than one entry."""


@frozen(eq=False)
class UnknownDict:
    """A dictionary whose keys are not known. Of the pairs with one key, the last counts."""

    entries: tuple[Guarded, ...]


@frozen(eq=False)
class UnknownStart:
    """The part of a `Log` that is not known: any sequence of this length."""

    name: str
    length: Term
    alphabet: tuple[str, ...] | None
    """The characters of a string, or `None` for a tuple of integers."""

    def item(self, position: Term) -> Term:
        """An integer of a tuple, or the place in `alphabet` of a character."""
        sort = NAME if self.alphabet is None else z3.IntSort()
        return z3.Function(f"{self.name}_item", z3.IntSort(), sort)(lift(position))


@frozen(eq=False)
class Log:
    """A string or tuple that only grows: an unknown start, and then a known number of items."""

    start: UnknownStart
    tail: tuple[Value, ...] = ()

    @property
    def length(self) -> Term:
        return self.start.length + len(self.tail) if self.tail else self.start.length


NO_TEXT = UnknownStart("no_text", 0, ())
"""An empty start. A `Log` with it is a string of known length, whose characters may be unknown."""


@attrs.define(eq=False)
class Generated(OneShot):
    """A generator: `expand` gives the entries that one item of `source` leads to."""

    source: Value
    expand: Callable[[Value], Iterable[Guarded]]
    has_one_each: bool = False
    """`expand` never gives more than one entry."""


@frozen(eq=False)
class Span:
    """`range(start, stop)` with an end that is not known."""

    start: Term
    stop: Term


@attrs.define(eq=False)
class Numbered(OneShot):
    """`enumerate` of a sequence whose length is not known."""

    sequence: Value
    start: Term


@attrs.define(eq=False)
class Zipped(OneShot):
    """`zip` of sequences of which some have a length that is not known."""

    sequences: tuple[Value, ...]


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


def entries_of(collection: Value) -> tuple[Guarded, ...]:
    if isinstance(collection, Items):
        return collection.entries
    return tuple((True, item) for item in collection)


def is_own(cls: type) -> bool:
    """Whether this is a class of the evaluator, which the evaluated code must not look into."""
    return cls.__module__.startswith(f"{__package__}.") or issubclass(cls, StandIn)


@lru_cache(maxsize=512)
def field_names(cls: Value) -> tuple[str, ...] | None:
    """The fields of an attrs class or a dataclass, and `None` for any other class."""
    if is_own(cls):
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


def parts_of(value: Value, route: Route = ()) -> Iterator[tuple[Route, Value]]:
    """The value and all that its collections and records may hold. No part is a `Choice`."""
    for _, option in options_of(value):
        yield route, option
        for step, member in _members(option):
            yield from parts_of(member, (*route, step))


def _members(value: Value) -> Iterable[tuple[int | str | None, Value]]:
    if isinstance(value, tuple | list):
        return enumerate(value)
    if isinstance(value, Items | Sample | UnknownDict):
        return ((None, item) for _, item in value.entries)
    if isinstance(value, set | frozenset | dict):
        return ((None, item) for item in (value.items() if isinstance(value, dict) else value))
    if isinstance(value, Log) and value.start.alphabet is None:
        return ((None, item) for item in (value.start.item(0), *value.tail))
    cls: type = type(value)
    names = vars(value) if cls is SimpleNamespace else field_names(cls) or ()
    return ((name, getattr(value, name)) for name in names)


def is_plain(value: Value) -> bool:
    """Whether the value is wholly known, and made of built-in types alone."""
    if isinstance(value, tuple | list | set | frozenset):
        return all(map(is_plain, value))
    if isinstance(value, dict):
        return all(map(is_plain, value.items()))
    return value is None or isinstance(value, int | str | Fraction | float | Enum | range)
