"""The methods of strings, tuples, lists, sets and dictionaries, and the operator `in`."""

import operator
from functools import partial, reduce

import z3

from onesixth.core.symbolic.arithmetic import add, as_number, compare, is_integer
from onesixth.core.symbolic.bit_strings import Bits, is_bit_string
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import positions, type_of
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.few_values import on_known_values
from onesixth.core.symbolic.iteration import first_item, has_unknown_length, iterate, listed_entries
from onesixth.core.symbolic.mappings import look_up, pairs_of, require_hashable, view_of
from onesixth.core.symbolic.sequences import characters_of, is_sequence, item_at, joined, length
from onesixth.core.symbolic.slices import sliced
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose
from onesixth.core.symbolic.text import require_fixed_text, require_no_lookups
from onesixth.core.symbolic.values import (
    Generated,
    Items,
    Log,
    Span,
    StandIn,
    UnknownDict,
    Value,
    entries_of,
    is_plain,
    options_of,
    parts_of,
)

_NO_ARGUMENT = object()
_READING = {
    *("copy", "count", "get", "index", "items", "keys", "values"),
    *("difference", "intersection", "symmetric_difference", "union"),
    *("isdisjoint", "issubset", "issuperset"),
    *("as_integer_ratio", "bit_count", "bit_length", "is_integer", "limit_denominator"),
}
"""The methods that are admitted, beside those of strings."""


def call_method(context: Context, name: str, owner: Value, *arguments: Value) -> Value:
    """`owner.name(*arguments)`, where no argument is a `Choice`."""
    kind = type_of(owner)
    part: Value = arguments[0] if len(arguments) == 1 else _NO_ARGUMENT
    if name == "__getitem__":
        return item_at(context, owner, *arguments)
    if not (name in _READING or issubclass(kind, str)) or name.startswith("_"):
        raise unsupported(f"the method {name} here", "make a changed copy")
    if name in ("format", "format_map"):
        require_fixed_text(context, arguments)
        require_no_lookups(owner, arguments)
    if name == "copy" and not arguments:
        return owner
    if kind is dict and name in ("items", "keys", "values") and not arguments:
        return view_of(context, owner, name)
    if kind is dict and name == "get" and len(arguments) in (1, 2):
        return look_up(context, owner, arguments[0], lambda: (*arguments, None)[1])
    if name == "join" and part is not _NO_ARGUMENT:
        return _joined_by(context, owner, part)
    if part is not _NO_ARGUMENT and not is_plain((owner, part)):
        if name in ("startswith", "endswith"):
            return _has_end(context, name, owner, part)
        if name == "count" and isinstance(owner, Bits | Log) and _is_character(part):
            return _count(context, owner, part)
        if name in ("count", "index") and isinstance(owner, tuple | list | Items):
            entries = entries_of(owner)
            hits = [all_of(when, context.merger.equal(item, part)) for when, item in entries]
            if name == "count":
                return reduce(add, hits, 0)
            return first_item(context, zip(hits, positions(entries), strict=False), _not_there)
    return _on_known(context, name, owner, *arguments)


def _on_known(context: Context, name: str, owner: Value, *arguments: Value) -> Value:
    hint = "docs/subset.md lists the methods that there are"
    problem = unsupported(f"the method {name} on a value that is not known", hint)
    return on_known_values(
        context,
        lambda first, *rest: getattr(first, name)(*rest),
        owner,
        *arguments,
        otherwise=problem,
    )


def _not_there() -> Value:
    raise raised("ValueError: the item is not there")


def _is_character(value: Value) -> bool:
    return isinstance(value, str) and len(value) == 1


def _joined_by(context: Context, separator: Value, parts: Value) -> Value:
    def longer(text: Value, is_later: Term, part: Value) -> Value:
        if not all(issubclass(type_of(each), str) for _, each in options_of(part)):
            raise unsupported("joining what may not be text", "convert it with str")
        before = context.branch(is_later, partial(joined, context, text, separator), lambda: text)
        return joined(context, before, part)

    text, is_later = "", False
    for present, part in listed_entries(context, parts):
        same = partial(lambda text: text, text)
        text = context.branch(present, partial(longer, text, is_later, part), same)
        is_later = any_of(is_later, present)
    return text


def _has_end(context: Context, name: str, text: Value, end: Value) -> Term:
    """`startswith` or `endswith`."""
    if isinstance(end, tuple) and not any(isinstance(x, tuple) for at, x in parts_of(end) if at):
        has = partial(context.each, partial(_has_end, context, name, text))
        return first_item(context, ((has(each), True) for each in end), lambda: False)
    if is_plain((text, end)) or not issubclass(type_of(end), str):
        return _on_known(context, name, text, end)
    if name == "endswith":
        size = length(end)
        ending = partial(sliced, context, text, -size, None, None)
        return context.branch(size == 0, lambda: True, lambda: context.merger.equal(ending(), end))
    if is_bit_string(text) and is_bit_string(end):
        return context.strings.starts_with(text, end)
    if isinstance(text, Log) and isinstance(end, Log) and text.start is end.start:
        return context.merger.equal(text.tail[: len(end.tail)], end.tail)
    if (characters := characters_of(context, end)) is None:
        return _on_known(context, name, text, end)

    def agrees() -> Term:
        own = tuple(item_at(context, text, at) for at in range(len(characters)))
        return context.merger.equal(own, characters)

    return context.branch(length(text) >= len(characters), agrees, lambda: False)


def _count(context: Context, text: Bits | Log, character: str) -> Term:
    if isinstance(text, Bits):
        ones = context.strings.ones(text)
        return {"1": ones, "0": text.length - ones}.get(character, 0)
    earlier = 0
    if has_unknown_length(text) and character in (text.start.alphabet or ()):
        earlier = z3.Int(f"{text.start.name}_count_{ord(character)}")
        context.assume(all_of(earlier >= 0, earlier <= text.start.length))
    return reduce(add, (context.merger.equal(item, character) for item in text.tail), earlier)


def contains(context: Context, container: Value, item: Value) -> Term:
    """`item in container`, where only the item may be a `Choice`."""
    kind = type_of(container)
    if isinstance(container, StandIn):
        return container.__contains__(item)  # type: ignore[operator]
    if is_sequence(container) and issubclass(kind, str):
        return context.each(partial(_in_text, context, container), item)
    if kind in (set, frozenset, dict, type({}.keys()), type({}.items())):
        context.each(partial(_require_key, context, kind), item)
    if isinstance(container, dict | UnknownDict):
        return context.merger.is_among(
            item, [(when, pair[0]) for when, pair in pairs_of(container)]
        )
    if isinstance(container, Span | range) and is_integer(item):
        return _in_range(context, container, as_number(item))
    if isinstance(container, type):
        raise unsupported("`in` on a class", "make a tuple of its members")
    entries = iterate(context, container, any_order=not isinstance(container, Generated))
    if isinstance(container, Generated):
        hits = ((context.merger.is_among(item, [entry]), True) for entry in entries)
        return first_item(context, hits, lambda: False)
    return context.merger.is_among(item, list(entries))


def _require_key(context: Context, kind: type, item: Value) -> None:
    """What `in` hashes of an item. In a set, it looks for a set as for a frozenset."""
    if kind is type({}.items()):
        if not (isinstance(item, tuple) and len(item) == 2):
            raise unsupported("looking for this value among `items()`", "look for a pair")
        require_hashable(context, item[0])
    elif not (kind in (set, frozenset) and type_of(item) is set):
        require_hashable(context, item)


def _in_range(context: Context, numbers: Span | range, number: Term) -> Term:
    stride = getattr(numbers, "step", 1)
    from_start, to_stop = number - numbers.start, numbers.stop - number
    between = choose(
        stride > 0, all_of(from_start >= 0, to_stop > 0), all_of(from_start <= 0, to_stop < 0)
    )
    if stride == 1:
        return between
    return all_of(between, compare(operator.eq, context.parities.remainder(from_start, stride), 0))


def _in_text(context: Context, text: Value, part: Value) -> Term:
    if has_unknown_length(text) and _is_character(part):
        return _count(context, text, part) > 0
    hint = "look for one character, or use startswith or endswith"
    problem = unsupported("this search in text that is not known", hint)
    return on_known_values(context, operator.contains, text, part, otherwise=problem)
