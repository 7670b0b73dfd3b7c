"""Dictionaries and sets."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from onesixth.core.symbolic.admission import definer
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import compared_fields, family_of, fields_of, type_of
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.iteration import (
    distinct,
    first_item,
    is_unordered,
    iterate,
    listed_entries,
)
from onesixth.core.symbolic.merging import sequence_of
from onesixth.core.symbolic.origins import is_generated
from onesixth.core.symbolic.terms import all_of
from onesixth.core.symbolic.twins import require_no_twins
from onesixth.core.symbolic.values import (
    Guarded,
    Items,
    StandIn,
    UnknownDict,
    Value,
    entries_of,
    is_plain,
    options_of,
)


def require_hashable(context: Context, value: Value) -> None:
    """Keys are then compared by `==` alone."""
    for when, option in options_of(value):
        if not isinstance(option, int | str | StandIn):
            context.under(when, partial(_require_hashable, context, option))


def _require_hashable(context: Context, value: Value) -> None:
    cls: Value = type_of(value)
    if cls.__hash__ is None:
        raise raised(f"TypeError: unhashable type: {cls.__name__}")
    if isinstance(value, tuple | Items):
        for present, item in entries_of(value):
            context.under(present, partial(require_hashable, context, item))
    elif not (is_plain(value) or family_of(cls) in (Fraction, str, range, set)):
        for name in _hashed_fields(cls):
            require_hashable(context, getattr(value, name))


def _hashed_fields(cls: Value) -> list[str]:
    """Equal values must have equal hashes, so each of these must also be compared."""
    is_built_in = type(cls.__hash__) is type(object.__hash__)
    if is_built_in and (family_of(cls) is object or cls is tuple):
        return []
    is_paired = definer(cls, "__hash__") is definer(cls, "__eq__")
    if family_of(cls) is cls and is_paired and is_generated(cls.__hash__):
        compared, fields = compared_fields(cls), fields_of(definer(cls, "__hash__"))
        hashed = [f.name for f in fields if (f.name in compared if f.hash is None else f.hash)]
        if set(hashed) <= set(compared):
            return hashed
    raise unsupported(f"the hash of a {cls.__name__}", "use its fields as the key")


def pairs_of(table: Value) -> tuple[Guarded, ...]:
    if type_of(table) is not dict:
        raise unsupported("this value as a dictionary", "use a plain dict")
    return table.entries if isinstance(table, UnknownDict) else entries_of(table.items())


def look_up(context: Context, table: Value, key: Value, otherwise: Callable[[], Value]) -> Value:
    """The value for a key, or else what `otherwise` gives."""
    require_hashable(context, key)
    matches = (
        (all_of(present, context.merger.equal(known, key)), value)
        for present, (known, value) in reversed(pairs_of(table))
    )
    return first_item(context, matches, otherwise)


def missing_key() -> Value:
    raise raised("KeyError")


def dictionary_of(context: Context, pairs: Value = (), /, **named: Value) -> Value:
    """`dict(pairs, **named)`."""
    entries = (
        pairs_of(pairs) if isinstance(pairs, dict | UnknownDict) else listed_entries(context, pairs)
    )
    entries = (*entries, *entries_of(named.items()))
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for _, pair in entries):
        raise unsupported("this dictionary", "make it from pairs")
    for present, (key, _) in entries:
        context.under(present, partial(require_hashable, context, key))
    if all(present is True and is_plain(key) for present, (key, _) in entries):
        return dict(pair for _, pair in entries)
    return UnknownDict(entries)


def updated(context: Context, table: Value, changes: Value) -> Value:
    """`table | changes`."""
    return dictionary_of(context, sequence_of(tuple, pairs_of(table) + pairs_of(changes)))


def view_of(context: Context, table: Value, name: str) -> Items:
    """What the method `keys`, `values` or `items` gives."""
    pairs = pairs_of(table)
    if isinstance(table, UnknownDict):
        pairs = tuple(
            (when, (key, context.under(when, partial(look_up, context, table, key, missing_key))))
            for when, key in iterate(context, table)
        )
    part: Value = {"keys": 0, "values": 1, "items": slice(None)}[name]
    return Items(type(getattr({}, name)()), tuple((when, pair[part]) for when, pair in pairs))


def set_of(context: Context, kind: type, items: Value = ()) -> Value:
    """`set(items)` or `frozenset(items)`."""
    entries = list(iterate(context, items, any_order=True))
    for present, item in entries:
        context.under(present, partial(require_hashable, context, item))
    if is_unordered(items):
        require_no_twins(context, entries)
    if is_plain(listed := sequence_of(tuple, entries)):
        return kind(listed)
    return Items(kind, tuple(distinct(context, entries)))
