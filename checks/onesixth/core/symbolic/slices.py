"""Slices of strings, tuples and lists."""

import operator
from collections.abc import Callable
from functools import lru_cache, partial, reduce

import z3

from onesixth.core.symbolic.arithmetic import (
    add,
    as_number,
    compare,
    is_integer,
    is_unknown,
    known_difference,
)
from onesixth.core.symbolic.bit_strings import Bits, is_bit_string
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import positions
from onesixth.core.symbolic.failures import as_python_does, unsupported
from onesixth.core.symbolic.iteration import digit, has_unknown_length
from onesixth.core.symbolic.merging import sequence_of
from onesixth.core.symbolic.sequences import (
    is_sequence,
    length,
    not_an_index,
    sequence_type,
    unknown_item,
)
from onesixth.core.symbolic.terms import Term, all_of, choose, is_same_term, larger, smaller
from onesixth.core.symbolic.values import (
    NO_TEXT,
    Log,
    StandIn,
    UnknownStart,
    Value,
    entries_of,
    is_plain,
)

_MOST_ITEMS = 16


def sliced(context: Context, value: Value, start: Value, stop: Value, stride: Value) -> Value:
    """`value[start:stop:stride]`."""
    if isinstance(value, StandIn):
        return value[start:stop:stride]  # type: ignore[index]
    if is_plain((start, stop, stride)):
        ends = slice(start, stop, stride)
        if is_plain(value) or isinstance(value, tuple | list):
            return as_python_does(operator.getitem, value, ends)
        if isinstance(value, Log) and not has_unknown_length(value):
            return Log(value.start, as_python_does(operator.getitem, value.tail, ends))
    if stride is not None or not is_sequence(value):
        raise unsupported("this slice", "slice a string, a tuple or a list, with no stride")
    for end in (start, stop):
        if not (end is None or is_integer(end)):
            raise not_an_index(end)
    start, stop = (None if end is None else as_number(end) for end in (start, stop))
    if isinstance(value, Log) and has_unknown_length(value):
        return _slice_of_log(context, value, start, stop)
    if is_bit_string(value):
        return _slice_of_bits(context, context.strings.lifted(value), start, stop)
    return _slice_of_known_items(context, value, start, stop)


def _place(end: Term, size: Term) -> Term:
    """Where an end of a slice falls, from 0 to `size`."""
    return choose(end < 0, larger(add(size, end), 0), smaller(end, size))


def _slice_of_known_items(context: Context, value: Value, start: Value, stop: Value) -> Value:
    size, kind = length(value), sequence_type(value)
    first, last = (
        0 if start is None else _place(start, size),
        _place(size if stop is None else stop, size),
    )
    items = value.tail if isinstance(value, Log) else value
    if kind is not str:
        entries = entries_of(items)
        placed = zip(entries, positions(entries), strict=False)
        return sequence_of(kind, [(all_of(e[0], at >= first, at < last), e[1]) for e, at in placed])

    def text(begin: int, end: int) -> Value:
        return Log(NO_TEXT, items[begin:end]) if isinstance(value, Log) else items[begin:end]

    equal = partial(compare, operator.eq)
    pieces = [(begin, end) for end in range(size + 1) for begin in range(end)]
    sides = [(all_of(equal(first, b), equal(last, e)), partial(text, b, e)) for b, e in pieces]
    return context.cases([(first >= last, lambda: ""), *sides])


def _slice_of_bits(context: Context, bits: Bits, start: Value, stop: Value) -> Value:
    strings = context.strings

    def before(stop: Value) -> Bits:
        if stop is None:
            return bits
        if not is_unknown(stop) and -_MOST_ITEMS <= stop < 0:
            return reduce(lambda shorter, _: strings.shortened(shorter), range(-stop), bits)
        return strings.prefix(bits, choose(stop < 0, add(bits.length, stop), stop))

    def ending(last: int, count: int) -> Log:
        prefixes = [before(last - back or None) for back in range(count)]
        return Log(NO_TEXT, tuple(digit(context, strings.last(p)) for p in reversed(prefixes)))

    def piece(first: Term, count: int) -> Log:
        places = (add(first, at) for at in range(count))
        return Log(NO_TEXT, tuple(digit(context, strings.bit(bits, at)) for at in places))

    if start is None or is_same_term(start, 0):
        return before(stop)
    if is_plain((start, stop)) and -_MOST_ITEMS <= start < (0 if stop is None else stop) <= 0:
        size, most = larger(add(bits.length, stop or 0), 0), (stop or 0) - start
        if stop != 0:
            return context.cases(_by_length(size, most, partial(ending, stop or 0)))
    first = _place(start, bits.length)
    width = None if stop is None else known_difference(stop, start)
    if width is not None and 0 < width <= _MOST_ITEMS:
        size = larger(_place(stop, bits.length) - first, 0)
        return context.cases(_by_length(size, width, partial(piece, first)))
    return strings.suffix(before(stop), first)


def _by_length(size: Term, most: int, make: Callable[[int], Value]) -> list[tuple[Term, Value]]:
    """The sides for taking `most` items, or all if there are fewer."""
    shorter = [(compare(operator.eq, size, count), partial(make, count)) for count in range(most)]
    return [*shorter, (size >= most, partial(make, most))]


@lru_cache(maxsize=256)
def _without_last(start: UnknownStart, count: int) -> UnknownStart:
    """The solver is told its length, and nothing of how its items lie to those of `start`."""
    size = z3.If(start.length >= count, start.length - count, 0)
    return UnknownStart(f"{start.name}_less_{count}", size, start.alphabet)


def _slice_of_log(context: Context, log: Log, start: Value, stop: Value) -> Value:
    size = log.start.length

    def made(tail: tuple[Value, ...]) -> Value:
        return tail if log.start.alphabet is None else Log(NO_TEXT, tail)

    def offset(end: Term) -> int | None:
        """From the first known item. It is negative only for an end that counts from the back."""
        if not is_unknown(end) and end < 0:
            return int(len(log.tail) + end)
        difference = known_difference(end, size)
        return None if difference is None or difference < 0 else difference

    def ending(last: int, count: int) -> Value:
        items = (
            unknown_item(context, log.start, size - n) for n in range(count, max(-last, 0), -1)
        )
        return made((*items, *log.tail[: max(last, 0)]))

    if (last := len(log.tail) if stop is None else offset(stop)) is not None:
        if start is None or is_same_term(start, 0):
            return (
                Log(log.start, log.tail[:last])
                if last >= 0
                else Log(_without_last(log.start, -last))
            )
        if (first := offset(start)) is not None and first >= 0:
            return made(log.tail[first : max(last, 0)])
        if first is not None and first >= -_MOST_ITEMS:
            return context.cases(_by_length(size, -first, partial(ending, last)))
    hint = "count both ends from the back, as in [-4:-2] or [:-2]"
    raise unsupported("this slice of the updates or the history", hint)
