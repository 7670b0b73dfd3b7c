"""Joins: one value from the values of several paths. Also truth, which looks inside a value."""

import operator
from collections.abc import Callable, Sequence
from enum import Enum
from fractions import Fraction
from itertools import zip_longest

import z3

from onesixth.core.symbolic.arithmetic import (
    as_fraction,
    as_name,
    as_number,
    compare,
    is_integer,
    is_name,
    is_number,
)
from onesixth.core.symbolic.bit_strings import Bits, is_bit_string
from onesixth.core.symbolic.equality import Equality
from onesixth.core.symbolic.failures import inexact, unsupported
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose, negate
from onesixth.core.symbolic.values import (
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
    options_of,
    record,
)

_MOST_KNOWN_BIT_STRINGS = 8


def _kind(value: Value) -> object:
    """Values of one kind merge into one. An `int` and a `Fraction` stay apart, as `/` tells them
    apart."""
    if isinstance(value, z3.ArithRef):
        return int if is_integer(value) else Fraction
    if isinstance(value, z3.BoolRef):
        return bool
    if is_name(value):
        return int
    if isinstance(value, Items):
        return value.kind
    if isinstance(value, Log):
        return id(value.start), len(value.tail)
    cls: Value = type(value)
    if cls in (bool, int, Fraction, Bits, tuple, list):
        return cls
    if (names := field_names(cls) or ()) or isinstance(value, tuple):
        has_only_fields = getattr(value, "__dict__", {}).keys() <= set(names)
        return cls if has_only_fields else id(value)
    if cls is dict and all(isinstance(key, int | str) for key in value):
        return cls, *((type(key), key) for key in value)
    return (cls, value) if isinstance(value, str) else id(value)


def sequence_of(kind: type, entries: Sequence[Guarded]) -> Value:
    """Python's own tuple or list, if each entry is known to be present or absent."""
    entries = [entry for entry in entries if entry[0] is not False]
    if kind in (tuple, list) and all(present is True for present, _ in entries):
        return kind(item for _, item in entries)
    return Items(kind, tuple(entries))


def _chain(options: Sequence[Guarded], pick: Callable[[Term, Value, Value], Value]) -> Value:
    value = options[-1][1]
    for condition, option in reversed(options[:-1]):
        value = pick(condition, option, value)
    return value


class Merger(Equality):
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
        cls: Value = type(first)
        if names := field_names(cls):
            return record(cls, ((n, part(operator.attrgetter(n))) for n in names))
        if isinstance(first, dict):
            return {key: part(operator.itemgetter(key)) for key in first}
        if isinstance(first, tuple) and cls is not tuple:
            return tuple.__new__(cls, (part(operator.itemgetter(i)) for i in range(len(first))))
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
    if isinstance(value, Items | UnknownDict) or (isinstance(value, Sample) and value.is_list):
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
    for _, each in options:
        if isinstance(each, float):
            raise inexact(each)
    if not all(is_number(each) for _, each in options):
        raise unsupported("a result that is not an exact number", "return an int or a Fraction")
    whole = all(is_integer(each) for _, each in options)
    convert = as_number if whole else as_fraction
    return _chain([(when, convert(each)) for when, each in options], choose)
