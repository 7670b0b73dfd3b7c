"""Joins: one value from the values of several paths. Also equality and truth, which look inside."""

import operator
from collections.abc import Callable, Sequence
from enum import Enum
from fractions import Fraction
from itertools import zip_longest

import attrs
import z3

from onesixth.symbolic.arithmetic import (
    as_fraction,
    as_name,
    as_number,
    compare,
    is_integer,
    is_name,
    is_number,
)
from onesixth.symbolic.bit_strings import Bits, BitStrings, is_bit_string
from onesixth.symbolic.failures import unsupported
from onesixth.symbolic.terms import Term, all_of, any_of, choose, iff, negate
from onesixth.symbolic.values import (
    NO_TEXT,
    Choice,
    Guarded,
    Items,
    Log,
    Numbered,
    Sample,
    Span,
    StandIn,
    Table,
    Value,
    field_names,
    is_plain,
    options_of,
    record,
)

_MOST_KNOWN_BIT_STRINGS = 8


def _kind(value: Value) -> object:
    """Values of one kind merge into one. An `int` and a `Fraction` stay apart, as `/` tells them
    apart."""
    if isinstance(value, z3.ArithRef):
        return int if value.is_int() else Fraction
    if isinstance(value, z3.BoolRef):
        return bool
    if is_name(value):
        return int
    if isinstance(value, Items):
        return value.kind
    if isinstance(value, Log):
        return id(value.start), len(value.tail)
    cls = type(value)
    if isinstance(value, StandIn):
        return id(value)
    if cls in (bool, int, Fraction, Bits) or isinstance(value, tuple | list) or field_names(cls):
        return cls
    return (cls, value) if isinstance(value, str) else id(value)


def entries_of(sequence: Value) -> tuple[Guarded, ...]:
    return sequence.entries if isinstance(sequence, Items) else tuple((True, x) for x in sequence)


def sequence_of(kind: type, entries: Sequence[Guarded]) -> Value:
    """Python's own tuple or list, if each entry is known to be present or absent."""
    entries = [entry for entry in entries if entry[0] is not False]
    if kind is not set and all(present is True for present, _ in entries):
        return kind(item for _, item in entries)
    return Items(kind, tuple(entries))


def _chain(options: Sequence[Guarded], pick: Callable[[Term, Value, Value], Value]) -> Value:
    value = options[-1][1]
    for condition, option in reversed(options[:-1]):
        value = pick(condition, option, value)
    return value


class Merger:
    def __init__(self, strings: BitStrings) -> None:
        self.strings = strings

    def either(self, condition: Term, then: Value, otherwise: Value) -> Value:
        return self.select([(condition, then), (negate(condition), otherwise)])

    def select(self, options: Sequence[Guarded]) -> Value:
        """The value whose condition holds. Exactly one does, wherever the result is used."""
        options = [option for option in options if option[0] is not False]
        if all(value is options[0][1] for _, value in options):
            return options[0][1]
        groups: dict[object, list[Guarded]] = {}
        for condition, value in options:
            for inner, option in options_of(value):
                groups.setdefault(_kind(option), []).append((all_of(condition, inner), option))
        known_bits = [kind for kind, group in groups.items() if is_bit_string(group[0][1])]
        if Bits in groups or len(known_bits) > _MOST_KNOWN_BIT_STRINGS:
            strings = [option for kind in known_bits for option in groups.pop(kind)]
            groups[Bits] = [(when, self.strings.lifted(string)) for when, string in strings]
        merged = [self._merged(group) for group in groups.values()]
        if len(merged) == 1:
            return merged[0]
        conditions = (any_of(*(when for when, _ in group)) for group in groups.values())
        return Choice(tuple(zip(conditions, merged, strict=True)))

    def _merged(self, group: list[Guarded]) -> Value:
        first = group[0][1]
        if isinstance(first, str | Enum) or all(value is first for _, value in group):
            return first

        def part(read: Callable[[Value], Value]) -> Value:
            return self.select([(when, read(value)) for when, value in group])

        if isinstance(first, Bits):
            return _chain(group, self.strings.chosen)
        if any(is_name(value) for _, value in group):
            return _chain([(when, as_name(value)) for when, value in group], choose)
        if is_number(first):
            return _chain(group, choose)
        if isinstance(first, Log):
            tails = self._merged([(when, log.tail) for when, log in group])
            return Log(first.start, tails)
        if names := field_names(type(first)):
            return record(type(first), ((n, part(operator.attrgetter(n))) for n in names))
        if hasattr(first, "_make"):
            return first._make(part(operator.itemgetter(i)) for i in range(len(first)))
        return self._merged_sequences(group)

    def _merged_sequences(self, group: list[Guarded]) -> Value:
        """Place by place, so that a join never makes more entries than its longest side has."""
        conditions, first, entries = [when for when, _ in group], group[0][1], []
        for place in zip_longest(*(entries_of(value) for _, value in group)):
            sides = list(zip(conditions, place, strict=True))
            present = _chain(
                [(when, entry[0] if entry else False) for when, entry in sides], choose
            )
            entries.append((present, self.select([(when, e[1]) for when, e in sides if e])))
        return sequence_of(first.kind if isinstance(first, Items) else type(first), entries)

    def equal(self, first: Value, second: Value) -> Term:
        """Python's `==`."""
        if first is second and not isinstance(first, float):
            return True
        if isinstance(first, Choice):
            return any_of(*(self._and_equal(when, each, second) for when, each in first.options))
        if isinstance(second, Choice):
            return self.equal(second, first)
        if is_plain(first) and is_plain(second):
            return bool(first == second)
        if isinstance(first, StandIn) or isinstance(second, StandIn):
            return first == second
        if is_number(first) or is_number(second):
            return _equal_numbers(first, second)
        if isinstance(first, Bits) or isinstance(second, Bits):
            if not isinstance(first, Log) and not isinstance(second, Log):
                both = is_bit_string(first) and is_bit_string(second)
                return both and self.strings.equal(first, second)
        elif isinstance(first, Log) and isinstance(second, Log):
            if first.start is second.start:
                return self.equal(first.tail, second.tail)
        elif isinstance(first, tuple | list) and isinstance(second, tuple | list):
            alike = isinstance(first, list) == isinstance(second, list)
            return alike and len(first) == len(second) and all_of(*map(self.equal, first, second))
        elif any(each is None or isinstance(each, type) for each in (first, second)):
            return False
        elif isinstance(first, Log) or isinstance(second, Log):
            log, other = (first, second) if isinstance(first, Log) else (second, first)
            if log.start is NO_TEXT and isinstance(other, str):
                return self.equal(log.tail, tuple(other))
            if is_plain(other) and other == (() if log.start.alphabet is None else ""):
                return compare(operator.eq, log.length, 0)
        elif not any(isinstance(x, _UNCOMPARED) for x in (first, second)):
            return self._equal_objects(first, second)
        raise unsupported("comparing these two collections", "compare their lengths or items")

    def _and_equal(self, condition: Term, first: Value, second: Value) -> Term:
        return all_of(condition, self.equal(first, second))

    def _equal_objects(self, first: Value, second: Value) -> Term:
        cls: Value = type(first)
        written = [_has_written_equality(type(each)) for each in (first, second)]
        if any(written) or (field_names(cls) and cls.__eq__ is object.__eq__):
            raise unsupported(f"comparing a {cls.__name__}", "compare its fields")
        if cls is not type(second) or not (names := field_names(cls)):
            return False
        if attrs.has(cls):
            names = tuple(each.name for each in attrs.fields(cls) if each.eq)
        return all_of(*(self.equal(getattr(first, n), getattr(second, n)) for n in names))


_UNCOMPARED = (Items, Sample, Table, Span, Numbered, dict, set, frozenset)


def _has_written_equality(cls: type) -> bool:
    """Whether `==` runs code that neither attrs nor dataclasses made."""
    code = getattr(cls.__eq__, "__code__", None)
    return code is not None and not code.co_filename.startswith(("<attrs generated", "<string>"))


def _equal_numbers(first: Value, second: Value) -> Term:
    first, second = (Fraction(x) if isinstance(x, float) else x for x in (first, second))
    if all(isinstance(each, bool | z3.BoolRef) for each in (first, second)):
        return iff(first, second)
    return is_number(first) and is_number(second) and compare(operator.eq, first, second)


def truth(value: Value) -> Term:
    """Python's `bool`."""
    if isinstance(value, bool | z3.BoolRef):
        return value
    if isinstance(value, Choice):
        return any_of(*(all_of(when, truth(option)) for when, option in value.options))
    if isinstance(value, z3.ExprRef):
        return negate(compare(operator.eq, value, 0))
    if isinstance(value, Bits | Log):
        return value.length > 0
    if isinstance(value, Items | Table):
        return any_of(*(present for present, _ in value.entries))
    if isinstance(value, Span):
        return value.start < value.stop
    if isinstance(value, tuple | list | dict) or is_plain(value):
        return bool(value)
    if isinstance(value, StandIn) and hasattr(value, "__len__"):
        return value.__len__() > 0
    if isinstance(value, Sample) or hasattr(value, "__bool__") or hasattr(value, "__len__"):
        raise unsupported("the truth of this value", "write the condition out")
    return True


def as_term(value: Value) -> Term:
    """A number or truth value as one term, even if it is a `Choice` between several types."""
    options = options_of(value)
    if all(isinstance(each, bool | z3.BoolRef) for _, each in options):
        return _chain(options, choose)
    if not all(is_number(each) for _, each in options):
        raise unsupported("a result that is not an exact number", "return an int or a Fraction")
    whole = all(is_integer(each) for _, each in options)
    convert = as_number if whole else as_fraction
    return _chain([(when, convert(each)) for when, each in options], choose)
