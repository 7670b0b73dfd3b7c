"""Length, indexing, slicing, joining and membership, for strings, tuples and dictionaries."""

import operator
from functools import partial, reduce

import z3

from onesixth.symbolic.arithmetic import (
    NAME,
    add,
    as_number,
    compare,
    is_integer,
    is_unknown,
    known_difference,
)
from onesixth.symbolic.bit_strings import Bits, is_bit_string
from onesixth.symbolic.context import Context
from onesixth.symbolic.failures import as_python_does, raised, unsupported
from onesixth.symbolic.iteration import character_bit, digit, first_item, iterate, positions
from onesixth.symbolic.merging import entries_of, sequence_of
from onesixth.symbolic.terms import Term, all_of, any_of, choose, is_same_term, larger, lift
from onesixth.symbolic.values import (
    NO_TEXT,
    Choice,
    Guarded,
    Items,
    Log,
    Span,
    StandIn,
    Table,
    UnknownStart,
    Value,
    is_plain,
    options_of,
)

_MOST_ITEMS_BACK = 16
_OUT_OF_RANGE = "IndexError: index out of range"


def length(value: Value) -> Term:
    if isinstance(value, Bits | Log):
        return value.length
    if isinstance(value, Items) and value.kind is not set:
        return [*positions(list(value.entries))][-1]
    if isinstance(value, Span):
        return larger(value.stop - value.start, 0)
    if isinstance(value, StandIn):
        return value.__len__()  # type: ignore[attr-defined]
    if isinstance(value, tuple | list | dict) or is_plain(value):
        return as_python_does(len, value)
    raise unsupported("the length of this value", "count its items with sum")


def pairs_of(table: Table | dict[Value, Value]) -> tuple[Guarded, ...]:
    return table.entries if isinstance(table, Table) else entries_of(table.items())


def look_up(context: Context, table: Value, key: Value, otherwise: Value) -> Value:
    """The value for a key, or else what the function `otherwise` gives."""
    matches = (
        (all_of(present, context.merger.equal(known, key)), value)
        for present, (known, value) in reversed(pairs_of(table))
    )
    return first_item(context, matches, otherwise)


def _missing_key() -> Value:
    raise raised("KeyError")


def item_at(context: Context, value: Value, index: Value) -> Value:
    """`value[index]`."""
    if isinstance(value, StandIn):
        return value[index]  # type: ignore[index]
    if isinstance(value, dict | Table):
        return look_up(context, value, index, _missing_key)
    if is_plain(index) and (is_plain(value) or isinstance(value, tuple | list)):
        return as_python_does(operator.getitem, value, index)
    if not is_integer(index):
        raise raised("TypeError: an index must be an integer")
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
    entries = list(iterate(context, value))
    return context.cases(
        (all_of(present, compare(operator.eq, at, position)), lambda item=item: item)
        for (present, item), at in zip(entries, positions(entries), strict=False)
    )


def unknown_item(context: Context, start: UnknownStart, position: Term) -> Value:
    sort = NAME if start.alphabet is None else z3.IntSort()
    item = z3.Function(f"{start.name}_item", z3.IntSort(), sort)(lift(position))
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


def sliced(context: Context, value: Value, start: Value, stop: Value, stride: Value) -> Value:
    """`value[start:stop:stride]`."""
    if isinstance(value, StandIn):
        return value[start:stop:stride]  # type: ignore[index]
    known_ends = is_plain((start, stop, stride))
    if known_ends and (is_plain(value) or isinstance(value, tuple | list)):
        return as_python_does(operator.getitem, value, slice(start, stop, stride))
    if not all(end is None or is_integer(end) for end in (start, stop)):
        raise raised("TypeError: the ends of a slice must be integers")
    start, stop = (None if end is None else as_number(end) for end in (start, stop))
    if stride is None and isinstance(value, Log):
        return _slice_of_log(context, value, start, stop)
    if stride is None and is_bit_string(value):
        return _slice_of_bits(context, context.strings.lifted(value), start, stop)
    raise unsupported("this slice", "use known ends and no stride, or an index")


def _slice_of_bits(context: Context, bits: Bits, start: Value, stop: Value) -> Value:
    strings = context.strings
    if start is None or is_same_term(start, 0):
        if stop is None:
            return bits
        if not is_unknown(stop) and -_MOST_ITEMS_BACK <= stop < 0:
            return reduce(lambda shorter, _: strings.shortened(shorter), range(-stop), bits)
        return strings.prefix(bits, choose(stop < 0, add(bits.length, stop), stop))
    if stop is not None or is_unknown(start) or not -_MOST_ITEMS_BACK <= start < 0:
        raise unsupported("this slice of a transcript", "take a prefix, or the last few bits")

    def ending(count: int) -> Log:
        prefixes = [_slice_of_bits(context, bits, None, -back or None) for back in range(count)]
        return Log(NO_TEXT, tuple(digit(context, strings.last(p)) for p in reversed(prefixes)))

    return context.cases(_by_length(bits.length, -start, ending))


def _by_length(size: Term, most: int, make: Value) -> list[tuple[Term, Value]]:
    """The sides for taking `most` items, or all if there are fewer."""
    shorter = [(compare(operator.eq, size, count), partial(make, count)) for count in range(most)]
    return [*shorter, (size >= most, partial(make, most))]


def _slice_of_log(context: Context, log: Log, start: Value, stop: Value) -> Value:
    def made(tail: tuple[Value, ...]) -> Value:
        return tail if log.start.alphabet is None else Log(NO_TEXT, tail)

    def offset(end: Term) -> int | None:
        """From the first known item."""
        if not is_unknown(end) and end < 0:
            return int(len(log.tail) + end)
        return known_difference(end, log.start.length)

    if is_same_term(log.start.length, 0) and is_plain((start, stop)):
        return Log(log.start, log.tail[:stop]) if start is None else made(log.tail[start:stop])
    last = len(log.tail) if stop is None else offset(stop)
    if last is not None and last >= 0:
        if start is None or is_same_term(start, 0):
            return Log(log.start, log.tail[:last])
        if (first := offset(start)) is not None and first >= 0:
            return made(log.tail[first:last])
        if first is not None and not is_unknown(start) and -_MOST_ITEMS_BACK <= start < 0:
            size = log.start.length

            def ending(count: int) -> Value:
                items = (unknown_item(context, log.start, size - n) for n in range(count, 0, -1))
                return made((*items, *log.tail[:last]))

            return context.cases(_by_length(size, -first, ending))
    hint = "take the last few items, or cut off only what this step has added"
    raise unsupported("this slice of the updates or the history", hint)


def _characters(context: Context, text: Value) -> tuple[Value, ...] | None:
    """Of a string whose length is known."""
    if isinstance(text, Log):
        return text.tail if text.start is NO_TEXT else None
    options = options_of(text)
    if not all(isinstance(each, str) and len(each) == len(options[0][1]) for _, each in options):
        return None
    places = range(len(options[0][1]))
    if len(places) == 1:
        return (text,)
    return tuple(context.merger.select([(when, s[at]) for when, s in options]) for at in places)


def is_sequence(value: Value) -> bool:
    kinds = str, tuple, list, Bits, Log, Items
    return all(isinstance(option, kinds) for _, option in options_of(value))


def joined(context: Context, first: Value, second: Value) -> Value:
    """`first + second`. A character that is a `Choice` is appended as one item."""
    characters = _characters(context, second)
    if isinstance(first, Log) and first.start.alphabet is not None and characters is not None:
        return Log(first.start, first.tail + characters)
    if isinstance(first, Bits) and characters is not None:
        bits = (character_bit(context, character) for character in characters)
        return reduce(context.strings.appended, bits, first)
    if isinstance(first, Choice) or isinstance(second, Choice):
        return context.each(partial(joined, context), first, second)
    if isinstance(first, Log) and first.start.alphabet is None and isinstance(second, tuple):
        return Log(first.start, first.tail + second)
    if isinstance(first, str) and isinstance(second, Log) and characters is not None:
        return Log(NO_TEXT, (*first, *characters))
    if isinstance(first, str) and not first and isinstance(second, Bits):
        return second
    if any(isinstance(each, Bits | Log) for each in (first, second)):
        raise unsupported("this use of +", "append only text of a known length, or a tuple")
    kinds = {each.kind if isinstance(each, Items) else type(each) for each in (first, second)}
    if isinstance(first, Items) or isinstance(second, Items):
        if kinds not in ({tuple}, {list}):
            raise unsupported("this use of +", "join two tuples, or two lists")
        return sequence_of(kinds.pop(), entries_of(first) + entries_of(second))
    return as_python_does(operator.add, first, second)


def contains(context: Context, container: Value, item: Value) -> Term:
    """`item in container`, where only the item may be a `Choice`."""
    equal = context.merger.equal
    if isinstance(container, StandIn):
        return container.__contains__(item)  # type: ignore[operator]
    if isinstance(container, Bits) and is_plain(item) and item in ("0", "1"):
        ones = context.strings.ones(container)
        return ones > 0 if item == "1" else ones < container.length
    if isinstance(container, str | Bits) or getattr(container, "start", None) is NO_TEXT:
        return context.each(partial(_in_text, container), item)
    if isinstance(container, dict | Table):
        return any_of(*(all_of(when, equal(key, item)) for when, (key, _) in pairs_of(container)))
    stride = getattr(container, "step", 1)
    if isinstance(container, Span | range) and is_integer(item) and stride == 1:
        return all_of(as_number(item) >= container.start, as_number(item) < container.stop)
    entries = container.entries if isinstance(container, Items) else iterate(context, container)
    return any_of(*(all_of(present, equal(each, item)) for present, each in entries))


def _in_text(text: Value, part: Value) -> Term:
    if not is_plain((text, part)):
        raise unsupported("a search in text that is not known", "use startswith or endswith")
    return as_python_does(operator.contains, text, part)
