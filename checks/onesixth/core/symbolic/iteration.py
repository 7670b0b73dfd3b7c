"""Going through a collection item by item."""

from collections.abc import Callable, Iterable, Iterator
from enum import EnumType
from functools import partial

from onesixth.core.symbolic.arithmetic import add, is_number
from onesixth.core.symbolic.bit_strings import Bits
from onesixth.core.symbolic.context import NO_VALUE, Context, Reliance
from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.failures import PathEndedError, raised, unsupported
from onesixth.core.symbolic.few_values import upper_bound
from onesixth.core.symbolic.terms import Term, all_of, is_same_term, negate
from onesixth.core.symbolic.values import (
    Choice,
    Generated,
    Guarded,
    Items,
    Log,
    Numbered,
    OneShot,
    Sample,
    Span,
    UnknownDict,
    Value,
    Zipped,
    entries_of,
    options_of,
    tick,
)

MOST_PASSES = 256
_ITERABLE = (
    *(tuple, list, str, range, dict, set, frozenset, EnumType),
    *(Items, UnknownDict, Bits, Log, Span, OneShot),
)


def digit(context: Context, bit: Term) -> Value:
    return context.merger.either(bit, "1", "0")


def _sources(value: Value) -> Iterator[Value]:
    """What a value takes its items from in the end."""
    for _, option in options_of(value):
        yield from _sources(option.source) if isinstance(option, Generated) else (option,)


def is_sample(value: Value) -> bool:
    return any(isinstance(each, Sample) for each in _sources(value))


def has_one_each(value: Value) -> bool:
    """Whether it comes from one `Sample`, with at most one entry for each member of that."""
    if isinstance(value, Generated):
        return value.has_one_each and has_one_each(value.source)
    return isinstance(value, Sample) and value.has_one_each


def is_unordered(value: Value) -> bool:
    return any(type_of(each) in (set, frozenset) for each in _sources(value))


def has_unknown_length(value: Value) -> bool:
    if isinstance(value, Log):
        return not is_same_term(value.start.length, 0)
    return isinstance(value, Bits | Span | Numbered | Zipped)


def use_up(context: Context, value: OneShot) -> None:
    context.reliances.append(Reliance(value.made, None))
    if value.used and isinstance(value, Sample):
        raise unsupported("a second use of the candidates", "pick one with min, max or next")
    if value.used:
        raise unsupported("a second use of one generator", "make it again, or make a tuple of it")
    value.used = True


def for_any_number(context: Context, compute: Callable[[], Value]) -> Value:
    """Evaluate one pass that stands for any number of passes."""
    known, began = len(context.reliances), tick()
    value = compute()
    _require_nothing_spent(context, known, began)
    return value


def members_of_sample(context: Context, entries: Iterable[Guarded]) -> Iterator[Guarded]:
    """What is done with each of these stands for any number of passes."""
    known, began = len(context.reliances), tick()
    for entry in entries:
        yield entry
        _require_nothing_spent(context, known, began)


def _require_nothing_spent(context: Context, known: int, began: int) -> None:
    if any(each.made < began and not each.is_unchanged for each in context.reliances[known:]):
        what = "using one generator, or the same candidates, in each pass of this loop"
        raise unsupported(what, "make a tuple of it, or pick one before the loop")


def iterable(context: Context, items: Value) -> Value:
    """`items`, for a generator to go through. Python checks them before any item is taken."""

    def checked(option: Value) -> Value:
        if option is None or is_number(option):
            raise raised("TypeError: this value is not iterable")
        if not isinstance(option, _ITERABLE):
            raise unsupported("a loop over this value", "loop over a tuple or a list")
        return option

    is_fine = all(isinstance(each, _ITERABLE) for _, each in options_of(items))
    return items if is_fine else context.each(checked, items)


def generator_of(compute: Callable[[], Iterable[Guarded]]) -> Generated:
    """A generator that calls `compute` when its first item is asked for."""
    return Generated((None,), lambda _: compute())


def iterate(
    context: Context, value: Value, *, samples: bool = False, any_order: bool = False
) -> Iterator[Guarded]:
    """Each item, with the condition that it is present.

    As in Python, an item is made when it is asked for, from the variables as they are then.
    A `Sample` is refused unless `samples`, and a set unless `any_order`.
    """
    inner = partial(iterate, context, samples=samples, any_order=any_order)
    if isinstance(value := iterable(context, value), Choice):
        for when, option in value.options:
            yield from entries_where(context, when, partial(inner, option))
    elif isinstance(value, Generated):
        use_up(context, value)
        for present, item in inner(value.source):
            yield from entries_where(context, present, partial(value.expand, item))
    elif isinstance(value, Sample):
        if not samples:
            raise unsupported("this use of the candidates", "pick one with min, max or next")
        use_up(context, value)
        yield from members_of_sample(context, value.entries)
    elif has_unknown_length(value):
        yield from _few_items(context, value)
    elif isinstance(value, Log):
        yield from entries_of(value.tail)
    elif isinstance(value, UnknownDict):
        yield from distinct(context, ((when, key) for when, (key, _) in value.entries))
    else:
        if isinstance(value, range) and value[MOST_PASSES:]:
            raise unsupported(f"a loop of over {MOST_PASSES} passes", "use a formula")
        if not any_order and type_of(value) in (set, frozenset) and entries_of(value)[1:]:
            raise unsupported("a loop over a set, whose order is not fixed,", "sort it first")
        yield from entries_of(value)


def entries_where(
    context: Context, when: Term, make: Callable[[], Iterable[Guarded]]
) -> Iterator[Guarded]:
    """The entries that `make` gives on one side of a branch, each made when it is asked for."""

    def made() -> Iterator[Guarded]:
        yield from make()

    following = partial(next, made(), NO_VALUE)
    while (entry := context.under(when, following)) is not NO_VALUE:
        yield all_of(when, entry[0]), entry[1]


def _few_items(context: Context, value: Value) -> Iterator[Guarded]:
    hint = "bound it with min(...), or use any, all, count, startswith, len, an index or a slice"
    problem = unsupported("a loop whose length is not known", hint)
    if isinstance(value, Span):
        count = value.stop - value.start
        for at in range(upper_bound(context, count, problem)):
            yield count > at, add(value.start, at)
    elif isinstance(value, Bits):
        for at in range(upper_bound(context, value.length, problem)):
            yield value.length > at, digit(context, context.strings.bit(value, at))
    elif isinstance(value, Numbered):
        use_up(context, value)
        for at, (present, item) in enumerate(_few_items(context, value.sequence)):
            yield present, (add(value.start, at), item)
    else:
        raise problem


def distinct(context: Context, entries: Iterable[Guarded]) -> list[Guarded]:
    """The first of each group of equal items."""
    seen: list[Guarded] = []
    kept = []
    for present, item in entries:
        kept.append((all_of(present, negate(context.merger.is_among(item, seen))), item))
        seen.append((present, item))
    return [entry for entry in kept if entry[0] is not False]


def listed_entries(context: Context, value: Value, samples: bool = False) -> list[Guarded]:
    return list(iterate(context, value, samples=samples))


def known_items(context: Context, value: Value) -> Iterator[Value]:
    for present, item in iterate(context, value):
        if present is True:
            yield item
        elif present is not False:
            raise unsupported("this use of a collection whose length varies", "use a loop")


def first_item(context: Context, entries: Iterable[Guarded], otherwise: Value) -> Value:
    """The first item present, or else what the function `otherwise` gives. Each entry is made only
    on the path where none before it is present."""
    before, doubtful = context.path, []
    try:
        for present, last in entries:
            if present is True:
                break
            if present is not False:
                doubtful.append((present, last))
                context.path = context.path.where(negate(present))
        else:
            last = otherwise()
    except PathEndedError as ending:
        if not doubtful:
            raise
        context.record(ending)
        _, last = doubtful.pop()
    finally:
        context.path = before
    for present, item in reversed(doubtful):
        last = context.merger.either(present, item, last)
    return last


def character_bit(context: Context, character: Value) -> Term:
    """Whether a character, which must be 0 or 1, is 1."""
    options = options_of(character)
    others = [when for when, option in options if option not in ("0", "1")]
    problem = unsupported("joining a transcript to other text", "append only 0 and 1")
    context.require(all_of(*map(negate, others)), problem)
    return context.merger.equal(character, "1")
