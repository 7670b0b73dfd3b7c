"""The built-in functions that go through a collection."""

import ast
import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from onesixth.core.symbolic.arithmetic import add, as_number, is_integer
from onesixth.core.symbolic.context import NO_VALUE, Context
from onesixth.core.symbolic.equality import family_of, type_of
from onesixth.core.symbolic.failures import (
    as_python_does,
    inexact,
    raised,
    unsupported,
)
from onesixth.core.symbolic.iteration import (
    first_item,
    generator_of,
    has_one_each,
    has_unknown_length,
    is_sample,
    is_unordered,
    iterable,
    iterate,
    known_items,
    listed_entries,
    members_of_sample,
)
from onesixth.core.symbolic.merging import sequence_of, truth
from onesixth.core.symbolic.operators import binary, comparison
from onesixth.core.symbolic.quantifiers import Quantifiers, exceptions_to, needs_quantifier
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose, negate
from onesixth.core.symbolic.twins import is_totally_ordered, require_no_twins, types_in
from onesixth.core.symbolic.values import (
    Generated,
    Guarded,
    Numbered,
    Sample,
    Value,
    Zipped,
    is_plain,
    options_of,
)

_MOST_SORTED = 8


class Aggregates:
    def __init__(self, context: Context) -> None:
        self._context, self._quantifiers = context, Quantifiers(context)
        self.functions: dict[Any, Callable[..., Value]] = {
            min: partial(self._extreme, ast.Lt),
            max: partial(self._extreme, ast.Gt),
            sum: self._sum,
            math.prod: lambda items, *, start=1: self._total(ast.Mult, items, start),
            functools.reduce: self._reduce,
            all: lambda items: self._every(items, True),
            any: lambda items: negate(self._every(items, False)),
            next: self._next,
            tuple: partial(self._listed, tuple),
            list: partial(self._listed, list),
            sorted: self._sorted,
            iter: lambda items: Generated(iterable(context, items), lambda x: [(True, x)], True),
            map: self._map,
            filter: self._filter,
            enumerate: lambda items, start=0: context.each(self._enumerate, items, start),
            reversed: partial(context.each, self._reversed),
            zip: self._zip,
            itertools.chain: lambda *parts: Generated(parts, partial(iterate, context)),
            itertools.product: self._product,
            itertools.pairwise: lambda items: self._later(itertools.pairwise, items),
        }

    def _extreme(
        self,
        sign: type,
        first: Value,
        /,
        *more: Value,
        key: Value = None,
        default: Value = NO_VALUE,
    ) -> Value:
        """The first of the least or greatest items, as in Python."""
        if more and default is not NO_VALUE:
            raise raised("TypeError: a default needs a single collection")
        context, merger = self._context, self._context.merger
        found, best, best_rank = False, NO_VALUE, NO_VALUE
        items, ranks = (first, *more) if more else first, []
        for present, item in self._to_be_ordered(items, key):
            if (rank := self._rank(key, present, item)) is NO_VALUE:
                continue
            ranks.append(rank)
            if found is False:
                found, best, best_rank = present, item, rank
            else:
                beats = partial(comparison, context, sign, rank, best_rank)
                better = context.under(all_of(present, found), beats)
                wins = all_of(present, any_of(negate(found), better is not NO_VALUE and better))
                found, best = any_of(found, present), merger.either(wins, item, best)
                best_rank = best if key is None else merger.either(wins, rank, best_rank)
        if is_sample(items):
            _require_total_order(ranks)
        if default is not NO_VALUE:
            return merger.either(found, best, default)
        context.require(found, raised("ValueError: min or max of nothing"))
        return best

    def _to_be_ordered(self, items: Value, key: Value) -> Iterable[Guarded]:
        """The items of a set will do only if the result is the same in any order."""
        entries = iterate(self._context, items, samples=True, any_order=key is None)
        if key is not None or not is_unordered(items):
            return entries
        if (listed := list(entries))[1:]:
            _require_total_order([item for _, item in listed])
            require_no_twins(self._context, listed)
        return listed

    def _rank(self, key: Value, present: Term, item: Value) -> Value:
        if key is None:
            return item
        return self._context.under(present, partial(self._context.call, key, item))

    def _sum(self, items: Value, /, start: Value = 0) -> Value:
        if any(issubclass(type_of(each), str) for _, each in options_of(start)):
            raise raised("TypeError: sum cannot join strings")
        if needs_quantifier(items):
            return binary(self._context, ast.Add, start, self._quantifiers.count(items))
        return self._total(ast.Add, items, start)

    def _total(self, sign: type, items: Value, total: Value) -> Value:
        context = self._context
        for present, item in iterate(context, items, any_order=is_plain(total) and total in (0, 1)):
            for _, option in (*options_of(total), *options_of(item)):
                if isinstance(option, float):
                    # How a sum is rounded depends on the order, and on the version of Python.
                    raise inexact(option)
            more = partial(binary, context, sign, total, item)
            total = context.branch(present, more, partial(_same, total))
        return total

    def _reduce(self, function: Value, items: Value, /, *initial: Value) -> Value:
        values = itertools.chain(initial, known_items(self._context, items))
        if initial[1:] or (first := next(values, NO_VALUE)) is NO_VALUE:
            raise raised("TypeError: reduce needs an item, or one initial value")
        return functools.reduce(partial(self._context.call, function), values, first)

    def _every(self, items: Value, wanted: bool) -> Term:
        """Whether the truth of every item is `wanted`."""
        if needs_quantifier(items):
            return self._quantifiers.every(items, wanted)
        entries = iterate(self._context, items, samples=True, any_order=True)
        exceptions: Iterable[Guarded] = map(partial(exceptions_to, wanted), entries)
        if is_unordered(items):
            what = "failing on some item of a set, whose order is not fixed,"
            problem = unsupported(what, "sort it first")
            exceptions = self._context.or_refused(partial(list, exceptions), problem)
        return first_item(self._context, exceptions, lambda: True)

    def _next(self, items: Value, default: Value = NO_VALUE, /) -> Value:
        def otherwise() -> Value:
            if default is NO_VALUE:
                raise raised("StopIteration")
            return default

        if not isinstance(items, Generated):
            raise unsupported("next of this value", "give it a generator expression")
        if needs_quantifier(items):
            return self._quantifiers.first(items, otherwise)
        return first_item(self._context, iterate(self._context, items, samples=True), otherwise)

    def _listed(self, kind: type, items: Value = (), /) -> Value:
        entries = listed_entries(self._context, items, samples=True)
        return _collected(kind, items, entries)

    def _sorted(self, items: Value, /, *, key: Value = None, reverse: Value = False) -> Value:
        context = self._context
        entries = list(self._to_be_ordered(items, key))
        in_turn = members_of_sample(context, entries) if is_sample(items) else entries
        rows = [(when, self._rank(key, when, item), item) for when, item in in_turn]
        rows = [row for row in rows if row[1] is not NO_VALUE]
        ranks = [rank for _, rank, _ in rows]
        if is_sample(items):
            _require_total_order(ranks)
        if has_one_each(items) and isinstance(reverse, bool) and all(map(_is_token, ranks)):
            # The free member comes first, and may be any. That spares the solver the tokens' order.
            return _collected(list, items, entries)
        are_all_present = all(when is True for when, _, _ in rows)
        if is_plain([reverse, *ranks]) and (are_all_present or is_totally_ordered(ranks)):
            rows = as_python_does(sorted, rows, key=operator.itemgetter(1), reverse=reverse)
        elif any(family_of(cls) is set for _, cls in types_in(*ranks)):
            raise unsupported("sorting sets, which have no total order,", "give a key")
        elif len(rows) <= _MOST_SORTED and isinstance(reverse, bool):
            self._sort(rows, ast.Gt if reverse else ast.Lt)
        else:
            raise unsupported(f"sorting over {_MOST_SORTED} unknown values", "use min or max")
        return _collected(list, items, [(when, item) for when, _, item in rows])

    def _sort(self, rows: list[Value], sign: type) -> None:
        """By swaps of neighbours, which keep equal items in order. Absent ones go to the end."""
        context, either = self._context, self._context.merger.either
        for at in (at for end in range(len(rows)) for at in range(end, 0, -1)):
            left, right = rows[at - 1 : at + 1]
            beats = partial(comparison, context, sign, right[1], left[1])
            better = context.under(all_of(left[0], right[0]), beats)
            swaps = all_of(right[0], any_of(negate(left[0]), better is not NO_VALUE and better))
            rows[at - 1 : at + 1] = either(swaps, right, left), either(swaps, left, right)

    def _map(self, function: Value, items: Value, /, *more: Value) -> Generated:
        call = partial(self._context.call, function)
        if more:
            return Generated(self._zip(items, *more), lambda row: [(True, call(*row))])
        return Generated(iterable(self._context, items), lambda item: [(True, call(item))], True)

    def _filter(self, function: Value, items: Value, /) -> Generated:
        test = partial(self._context.call, bool if function is None else function)
        return Generated(iterable(self._context, items), lambda x: [(truth(test(x)), x)], True)

    def _enumerate(self, items: Value, start: Value) -> Value:
        if not is_integer(start):
            raise raised("TypeError: enumerate starts from an integer")
        if has_unknown_length(items):
            return Numbered(items, as_number(start))

        def numbered() -> Iterator[Guarded]:
            count = 0
            for present, item in iterate(self._context, items):
                yield present, (add(start, count), item)
                count = add(count, choose(present, 1, 0))

        iterable(self._context, items)
        return generator_of(numbered)

    def _reversed(self, items: Value, /) -> Generated:
        if not hasattr(type_of(items), "__reversed__") and not hasattr(type_of(items), "index"):
            raise unsupported("reversing this value", "make a tuple of it first")
        iterable(self._context, items)
        return generator_of(lambda: listed_entries(self._context, items)[::-1])

    def _zip(self, *sequences: Value, strict: Value = False) -> Value:
        if not isinstance(strict, bool):
            raise unsupported("this value for strict", "write True or False")
        sequences = tuple(iterable(self._context, each) for each in sequences)
        if not any(map(has_unknown_length, sequences)):
            return self._later(partial(zip, strict=strict), *sequences)
        if strict:
            raise unsupported("a strict zip of unknown length", "compare the lengths yourself")
        return Zipped(sequences)

    def _later(self, function: Callable[..., Any], *collections: Value) -> Generated:
        """What a lazy function of Python's makes of the items, which it takes when it wants."""

        def made() -> Iterator[Guarded]:
            rows = function(*(known_items(self._context, each) for each in collections))
            try:
                yield from ((True, row) for row in rows)
            except ValueError as error:
                raise raised(f"ValueError: {error}") from None

        for each in collections:
            iterable(self._context, each)
        return generator_of(made)

    def _product(self, *collections: Value, repeat: int = 1) -> Generated:
        columns = [listed_entries(self._context, each) for each in collections]
        rows = itertools.product(*columns, repeat=repeat)
        return generator_of(
            lambda: [(all_of(*(w for w, _ in r)), tuple(x for _, x in r)) for r in rows]
        )


def _collected(kind: type, items: Value, entries: list[Guarded]) -> Value:
    """The list or tuple of these entries, which came from `items`."""
    if is_sample(items):
        return Sample(tuple(entries), True, has_one_each(items))
    return sequence_of(kind, entries)


def _require_total_order(ranks: list[Value]) -> None:
    """Of a set or a sample, Python may compare other pairs than are compared here."""
    if not is_totally_ordered(ranks):
        hint = "compare numbers, text, or tuples that hold one of those in each place"
        raise unsupported("ordering values of which some may not be comparable", hint)


def _same(value: Value) -> Value:
    return value


def _is_token(value: Value) -> bool:
    return type(value) is tuple and all(map(is_integer, value))
