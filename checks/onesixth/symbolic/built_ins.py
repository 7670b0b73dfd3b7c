"""The built-in functions and methods of the subset."""

import ast
import dataclasses
import math
import typing
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import attrs
import z3

from onesixth.symbolic import arithmetic
from onesixth.symbolic.arithmetic import is_integer, is_number, is_unknown
from onesixth.symbolic.bit_strings import Bits, is_bit_string
from onesixth.symbolic.context import NO_VALUE, Context
from onesixth.symbolic.failures import as_python_does, inexact, raised, unsupported
from onesixth.symbolic.iteration import (
    Quantifiers,
    first_item,
    has_unknown_length,
    is_sample,
    iterate,
    known_items,
    listed_entries,
    positions,
)
from onesixth.symbolic.merging import sequence_of, truth
from onesixth.symbolic.operators import binary, comparison
from onesixth.symbolic.records import changed
from onesixth.symbolic.sequences import length, look_up, sliced
from onesixth.symbolic.terms import Term, all_of, any_of, choose, is_same_term, negate
from onesixth.symbolic.values import (
    Generated,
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
)

PURE_ON_KNOWN_VALUES = (
    str,
    round,
    pow,
    divmod,
    ord,
    chr,
    math.gcd,
    math.lcm,
    math.isqrt,
    math.comb,
)
_KNOWN_METHODS = {
    *("count", "endswith", "find", "index", "join", "lower", "lstrip", "removeprefix"),
    *("removesuffix", "replace", "rstrip", "startswith", "strip", "upper", "bit_count"),
    *("bit_length", "limit_denominator", "union", "intersection", "issubset"),
}


def _number(value: Value) -> Term:
    if isinstance(value, float):
        raise inexact()
    if not is_number(value):
        raise unsupported("this conversion", "give it a number")
    return arithmetic.as_number(value)


class BuiltIns:
    def __init__(self, context: Context) -> None:
        self._context = context
        every = Quantifiers(context).every
        by_option: dict[Any, Callable[..., Value]] = {
            len: length,
            abs: self._absolute,
            int: self._integer,
            Fraction: self._fraction,
            math.floor: lambda value: arithmetic.floor(_number(value)),
            math.ceil: lambda value: -arithmetic.floor(-_number(value)),
            range: self._range,
            isinstance: lambda value, classes: as_python_does(issubclass, _type(value), classes),
            type: _type,
            dict: self._dictionary,
            sorted: self._sorted,
            enumerate: self._enumerate,
            reversed: lambda items: Items(tuple, tuple(reversed(listed_entries(context, items)))),
        }
        self.functions: dict[Any, Callable[..., Value]] = {
            **{known: partial(self._for_each, mine) for known, mine in by_option.items()},
            bool: lambda value=False: truth(value),
            min: partial(self._extreme, ast.Lt),
            max: partial(self._extreme, ast.Gt),
            sum: self._sum,
            all: lambda items: every(items, True),
            any: lambda items: negate(every(items, False)),
            tuple: lambda items=(): sequence_of(tuple, listed_entries(context, items)),
            list: lambda items=(): sequence_of(list, listed_entries(context, items)),
            set: self.make_set,
            frozenset: self.make_set,
            zip: self._zip,
            map: lambda function, items: Generated(
                items, lambda item: [(True, context.call(function, item))]
            ),
            next: self._next,
            attrs.evolve: partial(changed, context),
            dataclasses.replace: partial(changed, context),
            typing.assert_never: _never,
            typing.cast: lambda _type, value: value,
        }

    def _for_each(self, function: Callable[..., Value], *values: Value, **keywords: Value) -> Value:
        return self._context.each(partial(function, **keywords), *values)

    def _absolute(self, value: Value) -> Term:
        value = _number(value)
        return choose(value < 0, -value, value)

    def _integer(self, value: Value = 0) -> Term:
        if is_plain(value):
            return as_python_does(int, value)
        if is_integer(value := _number(value)):
            return value
        return choose(value < 0, -arithmetic.floor(-value), arithmetic.floor(value))

    def _fraction(self, *parts: Value) -> Term:
        if is_plain(parts):
            return as_python_does(Fraction, *parts)
        numerator, denominator = (*map(_number, parts), 1)[:2]
        self._context.require(truth(denominator), raised("ZeroDivisionError"))
        return arithmetic.divide(numerator, denominator)

    def _range(self, *ends: Value) -> Value:
        if is_plain(ends):
            return as_python_does(range, *ends)
        if len(ends) > 2 or not all(map(is_integer, ends)):
            raise unsupported("this range", "give it a start and a stop, and filter with `if`")
        return Span(*map(arithmetic.as_number, (0, *ends)[-2:]))

    def _extreme(self, sign: type, *items: Value, key: Value = None, **default: Value) -> Value:
        """The first of the least or greatest items, as in Python."""
        context, merger = self._context, self._context.merger
        found, best, best_rank = False, NO_VALUE, NO_VALUE
        for present, item in iterate(context, items[0] if len(items) == 1 else items, samples=True):
            rank = context.under(present, partial(context.call, key, item)) if key else item
            if rank is not NO_VALUE and found is False:
                found, best, best_rank = present, item, rank
            elif rank is not NO_VALUE:
                beats = partial(comparison, context, sign, rank, best_rank)
                better = context.under(all_of(present, found), beats)
                wins = all_of(present, any_of(negate(found), better is not NO_VALUE and better))
                found, best = any_of(found, present), merger.either(wins, item, best)
                best_rank = merger.either(wins, rank, best_rank) if key else best
        if "default" in default:
            return merger.either(found, best, default["default"])
        context.require(found, raised("ValueError: min or max of nothing"))
        return best

    def _sum(self, items: Value, start: Value = 0) -> Value:
        context = self._context
        for present, item in iterate(context, items):
            more = partial(binary, context, ast.Add, start, item)
            start = context.branch(present, more, lambda start=start: start)  # type: ignore[misc]
        return start

    def _next(self, items: Value, *default: Value) -> Value:
        def otherwise() -> Value:
            if not default:
                raise raised("StopIteration")
            return default[0]

        if not isinstance(items, Generated):
            raise unsupported("next of this value", "give it a generator expression")
        return first_item(self._context, iterate(self._context, items), otherwise)

    def _sorted(self, items: Value, **order: Value) -> Value:
        if is_sample(items):
            return Sample(tuple(iterate(self._context, items, samples=True)))
        known = known_items(self._context, items)
        if len(known) < 2 or (is_plain(known) and not order.get("key")):
            return as_python_does(sorted, known, **order) if known[1:] else known
        raise unsupported("sorting values that are not known, or by a key,", "use min or max")

    def _enumerate(self, items: Value, start: Value = 0) -> Value:
        if has_unknown_length(items):
            return Numbered(items, start)
        entries = listed_entries(self._context, items)
        numbered = zip(entries, positions(entries, start), strict=False)
        return _once(Items(tuple, tuple((when, (at, item)) for (when, item), at in numbered)))

    def _zip(self, *sequences: Value, strict: Value = False) -> Value:
        columns = [known_items(self._context, each) for each in sequences]
        return _once(as_python_does(tuple, zip(*columns, strict=bool(strict is True))))

    def make_set(self, items: Value = ()) -> Value:
        listed = sequence_of(tuple, listed_entries(self._context, items))
        if is_plain(listed):
            return as_python_does(frozenset, listed)
        return sequence_of(set, listed_entries(self._context, listed))

    def _dictionary(self, pairs: Value = ()) -> Value:
        if isinstance(pairs, dict | Table):
            return pairs
        entries = listed_entries(self._context, pairs)
        if not all(isinstance(pair, tuple) and len(pair) == 2 for _, pair in entries):
            raise unsupported("this dictionary", "make it from pairs")
        if all(present is True and is_plain(key) for present, (key, _) in entries):
            return as_python_does(dict, [pair for _, pair in entries])
        return Table(tuple(entries))

    def method(self, name: str, owner: Value, *arguments: Value) -> Value:
        """`owner.name(*arguments)`, where no argument is a `Choice`."""
        context, strings = self._context, self._context.strings
        if name in _KNOWN_METHODS and is_plain((owner, arguments)):
            return as_python_does(getattr(owner, name), *arguments)
        if name in ("items", "keys", "values") and isinstance(owner, dict):
            return tuple(getattr(owner, name)())
        if name == "get" and isinstance(owner, dict | Table) and len(arguments) in (1, 2):
            return look_up(context, owner, arguments[0], lambda: (*arguments, None)[1])
        part: Value = arguments[0] if len(arguments) == 1 else None
        if name == "startswith" and is_bit_string(owner) and is_bit_string(part):
            return strings.starts_with(owner, part)
        if name == "endswith" and isinstance(owner, Bits | Log) and isinstance(part, str):
            ending = sliced(context, owner, -len(part), None, None) if part else ""
            return context.merger.equal(ending, part)
        if name == "count" and isinstance(owner, Bits) and isinstance(part, str) and len(part) == 1:
            ones = strings.ones(owner)
            return {"1": ones, "0": owner.length - ones}.get(part, 0)
        if name == "count" and isinstance(owner, Log) and isinstance(part, str) and len(part) == 1:
            return self._count_in_log(owner, part)
        if name in ("count", "index") and isinstance(owner, tuple | list) and len(arguments) == 1:
            matches = [context.merger.equal(item, part) for item in owner]
            if name == "count":
                return self._sum(matches)
            context.require(any_of(*matches), raised("ValueError: the item is not there"))
            return first_item(context, ((m, at) for at, m in enumerate(matches)), lambda: 0)
        raise unsupported(f"the method {name} here", "see the list of methods in the manual")

    def _count_in_log(self, log: Log, character: str) -> Term:
        context, earlier = self._context, 0
        if not is_same_term(log.start.length, 0):
            earlier = z3.Int(f"{log.start.name}_count_{ord(character)}")
            context.assume(all_of(earlier >= 0, earlier <= log.start.length))
        return self._sum([context.merger.equal(item, character) for item in log.tail], earlier)


def _once(items: Value) -> Generated:
    return Generated(items, lambda item: [(True, item)])


def _never(_value: Value) -> Value:
    raise raised("AssertionError: no case applies")


def _type(value: Value) -> type:
    if is_unknown(value):
        return bool if z3.is_bool(value) else int if is_integer(value) else Fraction
    if isinstance(value, Bits | Log):
        return tuple if isinstance(value, Log) and value.start.alphabet is None else str
    if isinstance(value, Items) and value.kind is not set:
        return value.kind
    is_record = field_names(type(value)) and not isinstance(value, StandIn)
    is_known = is_plain(value) and not isinstance(value, frozenset)
    if isinstance(value, tuple | list) or is_record or is_known:
        return type(value)
    raise unsupported("asking for the type of this value", "use its methods")
