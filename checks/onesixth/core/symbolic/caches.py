"""`functools.cache`, `lru_cache` and `cached_property`.

A cache is read as the function behind it. That is right only if it cannot hand out anything but
what the function would give, in this round or a later one.
"""

import gc
from collections.abc import Iterator
from itertools import takewhile
from weakref import WeakKeyDictionary

from onesixth.core.symbolic.admission import admitted
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.mappings import require_hashable
from onesixth.core.symbolic.twins import Types, may_be_twins
from onesixth.core.symbolic.values import Value, is_plain, parts_of, tick

_key_types: WeakKeyDictionary[Value, Types | None] = WeakKeyDictionary()
"""Of all calls of each cache, which outlives an evaluation. `None` if its contents are wrong."""


def kept_result(context: Context, function: Value, /, *values: Value, **named: Value) -> Value:
    """The result of a call that Python makes once, and then hands out again."""
    began, place = tick(), context.place
    result = context.call(function, *values, **named)
    if context.leaves_generator(began):
        context.place = place
        raise unsupported("a cache that holds a generator", "return a tuple")
    return result


def call_cached(context: Context, cache: Value, /, *values: Value, **named: Value) -> Value:
    require_hashable(context, (*values, *named.values()))
    if cache not in _key_types:
        _key_types[cache] = _types_of_earlier_keys(cache)
    if (earlier := _key_types[cache]) is None:
        what = "a cache that holds other results than its function gives"
        raise unsupported(what, "set what the function reads before its first call")
    types = _types_of_key(cache, values, named)
    if may_be_twins(types, types | earlier):
        what = "a cache whose keys can be equal without being alike, as 1 and True are,"
        raise unsupported(what, "give each argument one type, or drop the cache")
    earlier |= types
    return kept_result(context, cache.__wrapped__, *values, **named)


def _types_of_key(cache: Value, values: Value, named: Value) -> Types:
    """The routes of keys that Python keeps apart begin differently."""
    is_typed, is_alone = cache.cache_parameters()["typed"], len(values) == 1 and not named
    types: Types = set()
    for name, value in (*enumerate(values), *named.items()):
        for route, part in parts_of(value):
            cls = type_of(part)
            is_apart = not route and (is_typed or (is_alone and cls in (int, str)))
            types.add(((len(values), name, id(cls) if is_apart else "", *route), cls))
    return types


def _types_of_earlier_keys(cache: Value) -> Types | None:
    """Of the calls that were made before the first evaluation, which are made again."""
    types: Types = set()
    try:
        for values, named in _earlier_calls(cache):
            kept, fresh = (_outline(f(*values, **named)) for f in (cache, cache.__wrapped__))
            if kept != fresh:
                return None
            types |= _types_of_key(cache, values, named)
    except Exception:
        return None
    return types


def _outline(result: Value) -> list[Value]:
    parts = (part for _, part in parts_of(admitted(result)))
    return [(type(part), part if is_plain(part) else None) for part in parts]


def _earlier_calls(cache: Value) -> Iterator[tuple[Value, Value]]:
    """Only the garbage collector can show a cache's keys, and the function that it really calls."""
    held, is_typed = gc.get_referents(cache), cache.cache_parameters()["typed"]
    table = [each for each in held if type(each) is dict and each is not vars(cache)][-1]
    if len(table) != cache.cache_info().currsize or not any(x is cache.__wrapped__ for x in held):
        raise LookupError
    mark = [each for each in held if type(each) is object][-1]
    for key in list(table):
        items = key if type(key) is tuple else (key,)
        # The arguments, a mark and each keyword with its value, and then perhaps their types.
        values = tuple(takewhile(lambda each: each is not mark, items))
        rest = items[len(values) + 1 :]
        if is_typed and rest:
            rest = rest[: (len(rest) - len(values)) // 3 * 2]
        elif is_typed:
            values = values[: len(values) // 2]
        yield values, dict(zip(rest[::2], rest[1::2], strict=True))
