"""Length, indexing, joining and repeating, for strings, tuples and lists."""

import operator
from functools import partial, reduce

from onesixth.core.symbolic.arithmetic import add, as_number, compare, is_integer, known_difference
from onesixth.core.symbolic.bit_strings import Bits
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import family_of, positions, type_of
from onesixth.core.symbolic.failures import PathEndedError, as_python_does, raised, unsupported
from onesixth.core.symbolic.few_values import narrowed, upper_bound
from onesixth.core.symbolic.iteration import character_bit, digit, first_item, iterate
from onesixth.core.symbolic.mappings import look_up, missing_key
from onesixth.core.symbolic.merging import sequence_of
from onesixth.core.symbolic.terms import Term, all_of, choose, is_same_term, larger
from onesixth.core.symbolic.values import (
    NO_TEXT,
    Choice,
    Items,
    Log,
    Sample,
    Span,
    StandIn,
    UnknownDict,
    UnknownStart,
    Value,
    entries_of,
    is_plain,
    options_of,
)

SEQUENCES = (str, tuple, list)
_OUT_OF_RANGE = "IndexError: index out of range"


def length(value: Value) -> Term:
    if isinstance(value, Bits | Log):
        return value.length
    if isinstance(value, Items):
        return [*positions(value.entries)][-1]
    if isinstance(value, Span):
        return larger(value.stop - value.start, 0)
    if isinstance(value, StandIn):
        return value.__len__()  # type: ignore[attr-defined]
    if isinstance(value, tuple | list | dict) or is_plain(value):
        return as_python_does(len, value)
    raise unsupported("the length of this value", "count its items with sum")


def item_at(context: Context, value: Value, index: Value) -> Value:
    """`value[index]`."""
    if isinstance(value, StandIn):
        return value[index]  # type: ignore[index]
    if isinstance(value, dict | UnknownDict):
        return look_up(context, value, index, missing_key)
    if is_plain(index) and (is_plain(value) or isinstance(value, tuple | list)):
        return as_python_does(operator.getitem, value, index)
    if isinstance(value, Sample) and value.is_list and type(index) is int and index == 0:
        return first_item(context, iterate(context, value, samples=True), _out_of_range)
    if not issubclass(type_of(value), (*SEQUENCES, range)):
        raise unsupported("an index into this value", "index a string, a tuple or a list")
    if not is_integer(index):
        raise not_an_index(index)
    size, index = length(value), as_number(index)
    inside = compare(operator.ge, index, -size), compare(operator.lt, index, size)
    context.require(all_of(*inside), raised(_OUT_OF_RANGE))
    if isinstance(value, Bits) and is_same_term(index, -1):
        return digit(context, context.strings.last(value))
    position = choose(compare(operator.lt, index, 0), add(index, size), index)
    if isinstance(value, Bits):
        return digit(context, context.strings.bit(value, position))
    if isinstance(value, Log):
        return _item_of_log(context, value, position)
    if isinstance(value, Span):
        return add(value.start, position)
    entries = list(iterate(context, value))
    return context.cases(
        (all_of(present, compare(operator.eq, at, position)), partial(lambda item: item, item))
        for (present, item), at in zip(entries, positions(entries), strict=False)
    )


def not_an_index(value: Value) -> PathEndedError:
    if family_of(type_of(value)) is None:
        return unsupported("this value as an index", "use an int, or write the slice out")
    return raised("TypeError: an index must be an integer")


def _out_of_range() -> Value:
    raise raised(_OUT_OF_RANGE)


def unknown_item(context: Context, start: UnknownStart, position: Term) -> Value:
    item = start.item(position)
    if start.alphabet is None:
        return item
    context.assume(all_of(item >= 0, item < len(start.alphabet)))
    return context.merger.select([(item == at, each) for at, each in enumerate(start.alphabet)])


def _item_of_log(context: Context, log: Log, position: Term) -> Value:
    offset = known_difference(position, log.start.length)
    if offset is not None and offset >= 0:
        return as_python_does(operator.getitem, log.tail, offset)
    if offset is not None and log.start is not NO_TEXT:
        return unknown_item(context, log.start, position)
    known = partial(item_at, context, log.tail, position - log.start.length)
    unknown = partial(unknown_item, context, log.start, position)
    return context.branch(log.start is NO_TEXT or position >= log.start.length, known, unknown)


def characters_of(context: Context, text: Value) -> tuple[Value, ...] | None:
    """Of a string whose length is known."""
    if isinstance(text, Log):
        return text.tail if text.start is NO_TEXT else None
    options = options_of(text)
    if not all(isinstance(each, str) and len(each) == len(options[0][1]) for _, each in options):
        return None
    places = range(len(options[0][1]))
    if len(places) == 1 and all(type(each) is str for _, each in options):
        return (text,)
    return tuple(context.merger.select([(when, s[at]) for when, s in options]) for at in places)


def is_sequence(value: Value) -> bool:
    return all(issubclass(type_of(option), SEQUENCES) for _, option in options_of(value))


def sequence_type(value: Value) -> type:
    return next(each for each in SEQUENCES if issubclass(type_of(value), each))


def joined(context: Context, first: Value, second: Value) -> Value:
    """`first + second`. A character that is a `Choice` is appended as one item."""
    characters = characters_of(context, second)
    if isinstance(first, Log) and first.start.alphabet is not None and characters is not None:
        return Log(first.start, first.tail + characters)
    if isinstance(first, Bits) and characters is not None:
        bits = (character_bit(context, character) for character in characters)
        return reduce(context.strings.appended, bits, first)
    if isinstance(first, Choice) or isinstance(second, Choice):
        result = context.each(partial(joined, context), first, second)
        # Each length of a tail costs a copy of all later work, and most cannot occur together.
        are_logs = all(isinstance(each, Log) for _, each in options_of(result))
        return narrowed(context, result) if are_logs else result
    if (kind := sequence_type(first)) is not sequence_type(second):
        raise raised("TypeError: + joins two strings, two tuples or two lists")
    if isinstance(first, Log) and isinstance(second, tuple):
        return Log(first.start, first.tail + second)
    if isinstance(first, str) and isinstance(second, Log) and characters is not None:
        return Log(NO_TEXT, (*first, *characters))
    if isinstance(second, Bits | Log) and is_plain(first) and not first:
        return second
    if any(isinstance(each, Bits | Log) for each in (first, second)):
        raise unsupported("this use of +", "append only text or a tuple of a known length")
    if isinstance(first, Items) or isinstance(second, Items):
        return sequence_of(kind, entries_of(first) + entries_of(second))
    return first + second


def repeated(context: Context, sequence: Value, count: Term) -> Value:
    """`sequence * count`."""
    problem = unsupported("repeating this many times", "bound the count with min(...)")
    most, empty = upper_bound(context, count, problem), sequence_type(sequence)()

    def copies(number: int) -> Value:
        return reduce(partial(joined, context), [sequence] * number, empty)

    more = [(compare(operator.eq, count, n), partial(copies, n)) for n in range(1, most + 1)]
    return context.cases([(compare(operator.le, count, 0), partial(copies, 0)), *more])
