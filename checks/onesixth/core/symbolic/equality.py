"""The Python type of a value, and `==`."""

import dataclasses
import math
import operator
from collections.abc import Iterator, Sequence
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from types import BuiltinFunctionType, FunctionType, ModuleType, NoneType

import attrs
import z3

from onesixth.core.symbolic.admission import definer
from onesixth.core.symbolic.arithmetic import add, compare, is_integer
from onesixth.core.symbolic.bit_strings import Bits, BitStrings, is_bit_string
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.origins import is_generated
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose, iff, implies
from onesixth.core.symbolic.values import (
    NO_TEXT,
    Bound,
    Choice,
    Guarded,
    Items,
    Log,
    Sample,
    Span,
    StandIn,
    UnknownDict,
    Value,
    entries_of,
    field_names,
    is_plain,
    parts_of,
)

_NEVER_COPIED = (NoneType, Enum, type, FunctionType, BuiltinFunctionType, ModuleType)
_FAMILIES = {int: Fraction, float: Fraction, frozenset: set}
_FAMILIES |= {cls: cls for cls in (Fraction, str, tuple, list, set, dict, range)}


def type_of(value: Value) -> type:
    """Of what a value stands for, which must not be a `Choice`. For a generator, a function or a
    stand-in it is a class of the evaluator."""
    if isinstance(value, z3.ExprRef):
        return bool if isinstance(value, z3.BoolRef) else int if is_integer(value) else Fraction
    if isinstance(value, Log):
        return tuple if value.start.alphabet is None else str
    if isinstance(value, Items):
        return value.kind
    return {Bits: str, UnknownDict: dict, Span: range}.get(type(value), type(value))


def is_never_copied(value: Value) -> bool:
    """Whether `is` can be trusted. Other objects are merged at joins, or shared between calls."""
    return isinstance(value, _NEVER_COPIED) or type(value) is object


@lru_cache(maxsize=512)
def family_of(cls: Value) -> type | None:
    """Values of two families are never equal. `None` is for an `==` that is not understood."""
    for base, family in _FAMILIES.items():
        if issubclass(cls, base):
            return family
    if issubclass(cls, _NEVER_COPIED):
        return object
    if cls in (Sample, Bound) or not (cls.__ne__ is object.__ne__ or is_generated(cls.__ne__)):
        return None
    if cls.__eq__ is object.__eq__:
        return object
    return cls if is_generated(cls.__eq__) and field_names(cls) is not None else None


def fields_of(cls: Value) -> list[Value]:
    """Of an attrs class or a dataclass."""
    return [*(attrs.fields(cls) if attrs.has(cls) else dataclasses.fields(cls))]


def compared_fields(cls: Value) -> list[str]:
    """Of a record whose `==` is generated."""
    fields = fields_of(definer(cls, "__eq__"))
    if any(getattr(each, "eq_key", None) for each in fields):
        raise unsupported(f"comparing a {cls.__name__}", "compare its fields")
    return [f.name for f in fields if (f.eq if isinstance(f, attrs.Attribute) else f.compare)]


def _equals_its_copy(value: Value) -> bool:
    """Two calls may share one result here, where Python makes two objects."""
    return all(
        isinstance(part, StandIn)
        or is_never_copied(part)
        or family_of(type_of(part)) not in (None, object)
        for _, part in parts_of(value)
    )


def positions(entries: Sequence[Guarded], start: Term = 0) -> Iterator[Term]:
    """For each entry and then for the end, how many before it are present."""
    yield start
    for present, _ in entries:
        yield (start := add(start, choose(present, 1, 0)))


class Equality:
    def __init__(self, strings: BitStrings) -> None:
        self.strings = strings

    def equal(self, first: Value, second: Value) -> Term:
        """Python's `==`."""
        if first is second and _equals_its_copy(first):
            return True
        if isinstance(first, Choice):
            return any_of(*(all_of(when, self.equal(each, second)) for when, each in first.options))
        if isinstance(second, Choice):
            return self.equal(second, first)
        if is_plain(first) and is_plain(second):
            return bool(first == second)
        if isinstance(first, StandIn) or isinstance(second, StandIn):
            return _equal_stand_ins(first, second)
        family, others = (family_of(type_of(each)) for each in (first, second))
        if family and others and family is not others:
            return False
        if family is object and others and (is_never_copied(first) or is_never_copied(second)):
            return first is second
        if family in (None, object) or others is None:
            raise unsupported("== on an object of this class", "compare numbers, text or records")
        return self._equal_in(family, first, second)

    def _equal_in(self, family: Value, first: Value, second: Value) -> Term:
        if family is Fraction:
            return _equal_numbers(first, second)
        if family is set:
            return all_of(self.is_within(first, second), self.is_within(second, first))
        if field_names(family) is not None:
            names = compared_fields(family)
            return all_of(*(self.equal(getattr(first, n), getattr(second, n)) for n in names))
        if isinstance(first, Log) or isinstance(second, Log):
            return self._equal_to_log(*((first, second)[:: 1 if isinstance(first, Log) else -1]))
        if family is str:
            texts = ["".join(x) if isinstance(x, str) else x for x in (first, second)]
            return all(map(is_bit_string, texts)) and self.strings.equal(*texts)
        if family in (tuple, list):
            return self._equal_sequences(first, second)
        if all(isinstance(each, dict) and is_plain([*each]) for each in (first, second)):
            same_keys = first.keys() == second.keys()
            return same_keys and all_of(*(self.equal(first[key], second[key]) for key in first))
        raise unsupported("comparing these two collections", "compare their lengths or items")

    def is_among(self, item: Value, entries: Sequence[Guarded]) -> Term:
        return any_of(*(all_of(present, self.equal(each, item)) for present, each in entries))

    def is_within(self, first: Value, second: Value) -> Term:
        others = entries_of(second)
        return all_of(*(implies(when, self.is_among(x, others)) for when, x in entries_of(first)))

    def _equal_sequences(self, first: Value, second: Value) -> Term:
        if not (isinstance(first, Items) or isinstance(second, Items)):
            return len(first) == len(second) and all_of(*map(self.equal, first, second))
        mine, theirs = entries_of(first), entries_of(second)
        (*my_places, my_length), (*their_places, their_length) = positions(mine), positions(theirs)
        conditions = [compare(operator.eq, my_length, their_length)]
        for (here, item), place in zip(mine, my_places, strict=True):
            for (there, other), other_place in zip(theirs, their_places, strict=True):
                meet = all_of(here, there, compare(operator.eq, place, other_place))
                conditions.append(meet is False or implies(meet, self.equal(item, other)))
        return all_of(*conditions)

    def _equal_to_log(self, log: Log, other: Value) -> Term:
        if isinstance(other, Log):
            return self._equal_logs(*sorted((log, other), key=lambda each: len(each.tail)))
        if isinstance(other, str | tuple):
            return self._equal_to_log(log, Log(NO_TEXT, tuple(other)))
        if isinstance(other, Bits) and log.start is NO_TEXT:
            bits = self.strings.lifted("")
            for character in log.tail:
                bits = self.strings.appended(bits, self.equal(character, "1"))
            are_bits = (self.is_among(each, entries_of("01")) for each in log.tail)
            return all_of(*are_bits, self.strings.equal(bits, other))
        hint = "compare their lengths, or their last few items"
        raise unsupported("comparing all of the updates or the history with this", hint)

    def _equal_logs(self, first: Log, second: Log) -> Term:
        """The tail of `first` is no longer than that of `second`."""
        extra, start = len(second.tail) - len(first.tail), first.start
        conditions = [compare(operator.eq, start.length, add(second.start.length, extra))]
        if conditions[0] is False or (extra and start is second.start):
            return False
        conditions.append(self.equal(first.tail, second.tail[extra:]))
        for back, item in enumerate(reversed(second.tail[:extra]), 1):
            term = start.item(start.length - back)
            characters = [(term == at, each) for at, each in enumerate(start.alphabet or ())]
            conditions.append(self.is_among(item, characters or [(True, term)]))
        if start is not second.start and NO_TEXT not in (start, second.start):
            conditions.append(z3.Bool(f"{start.name}_is_{second.start.name}_and_{extra}_more"))
        return all_of(*conditions)


def _equal_stand_ins(first: Value, second: Value) -> Term:
    sides: tuple[Value, ...] = type(first), type(second)
    if any(issubclass(cls, StandIn) and cls.__eq__ is not object.__eq__ for cls in sides):
        return first is second or first == second
    if first is second or first is None or second is None:
        return first is second
    raise unsupported("comparing this value", "use its documented methods")


def _equal_numbers(first: Value, second: Value) -> Term:
    if any(isinstance(each, float) and not math.isfinite(each) for each in (first, second)):
        return False
    first, second = (Fraction(x) if isinstance(x, float) else x for x in (first, second))
    if all(isinstance(each, bool | z3.BoolRef) for each in (first, second)):
        return iff(first, second)
    return compare(operator.eq, first, second)
