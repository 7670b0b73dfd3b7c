"""The functions of Python's library that are in the subset, each with what is done in its place."""

import ast
import dataclasses
import itertools
import math
import operator
import typing
from abc import ABCMeta
from collections.abc import Callable, Iterable
from enum import EnumType
from functools import partial
from types import SimpleNamespace, UnionType
from typing import Any

import attrs

from onesixth.core.symbolic.admission import admitted
from onesixth.core.symbolic.aggregates import Aggregates
from onesixth.core.symbolic.context import NO_VALUE, Context
from onesixth.core.symbolic.conversions import conversions
from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.failures import as_python_does, raised, unsupported
from onesixth.core.symbolic.frames import Closure
from onesixth.core.symbolic.mappings import dictionary_of, set_of, view_of
from onesixth.core.symbolic.merging import truth
from onesixth.core.symbolic.operators import BINARY, ORDERS, binary, comparison
from onesixth.core.symbolic.records import attribute, changed
from onesixth.core.symbolic.sequences import item_at, length
from onesixth.core.symbolic.values import Bound, Native, UnknownDict, Value, is_own, options_of

_KEYWORDS: dict[Any, set[str]] = {
    **{each: {"key", "default"} for each in (min, max)},
    **{each: {"start"} for each in (sum, math.prod, enumerate)},
    sorted: {"key", "reverse"},
    zip: {"strict"},
    itertools.product: {"repeat"},
}
_WITH_ANY_KEYWORD = (dict, partial, SimpleNamespace, attrs.evolve, dataclasses.replace)


def require_known_keywords(function: Value, names: Iterable[str]) -> None:
    """The parameters of what is done in a built-in's place have names that Python's lack."""
    for name in () if function in _WITH_ANY_KEYWORD else names:
        if name not in _KEYWORDS.get(function, ()):
            raise unsupported(f"the keyword {name} here", "give the argument by position")


def built_ins(context: Context) -> dict[Any, Callable[..., Value]]:
    def size(value: Value) -> Value:
        return length(view_of(context, value, "keys") if isinstance(value, UnknownDict) else value)

    def named_attribute(owner: Value, name: Value, default: Value = NO_VALUE, /) -> Value:
        if default is not NO_VALUE:
            raise unsupported("getattr with a default", "test for None first")
        if not isinstance(name, str):
            raise unsupported("this name of an attribute", "give it as text that is known")
        return attribute(context, owner, "".join(name))

    def getter(read: Value, name: Value, /) -> Native:
        return Native(lambda owner, /: context.each(read, owner, name))

    def partly_applied(function: Value, /, *first: Value, **named: Value) -> Native:
        for _, option in options_of(function):
            if not (callable(option) or isinstance(option, Bound | Closure | Native)):
                raise unsupported("`partial` of this value", "give it a function")
        return Native(partial(context.call, function, *first, **named), takes_choices=True)

    def dotted(owner: Value, path: Value) -> Value:
        for name in path.split("."):
            owner = context.each(named_attribute, owner, name)
        return owner

    by_option: dict[Any, Callable[..., Value]] = {
        **conversions(context),
        len: size,
        type: exact_type,
        isinstance: is_instance,
        getattr: named_attribute,
        dict: partial(dictionary_of, context),
    }
    signs = {**ORDERS, ast.Eq: operator.eq, ast.NotEq: operator.ne}
    return {
        **{known: partial(_by_option, context, mine) for known, mine in by_option.items()},
        **Aggregates(context).functions,
        **{known: partial(binary, context, sign) for sign, known in BINARY.items()},
        **{known: partial(comparison, context, sign) for sign, known in signs.items()},
        operator.itemgetter: partial(getter, partial(item_at, context)),
        operator.attrgetter: lambda path: getter(dotted, "" + path),
        bool: lambda value=False, /: truth(value),
        set: partial(set_of, context, set),
        frozenset: partial(set_of, context, frozenset),
        partial: partly_applied,
        SimpleNamespace: lambda **named: SimpleNamespace(**named),
        attrs.evolve: partial(changed, context, attrs.has),
        dataclasses.replace: partial(changed, context, dataclasses.is_dataclass),
        typing.assert_never: _never,
        typing.cast: lambda _type, value: value,
    }


def _by_option(context: Context, function: Value, /, *values: Value, **keywords: Value) -> Value:
    return context.each(partial(function, **keywords), *values)


def _never(_value: Value) -> Value:
    raise raised("AssertionError: no case applies")


def exact_type(value: Value, /) -> type:
    if is_own(cls := type_of(value)):
        raise unsupported("asking for the type of this value", "use its methods")
    return cls


def is_instance(value: Value, classes: Value, /) -> Value:
    origin: Value = typing.get_origin(classes)
    if isinstance(classes, tuple) or origin in (UnionType, typing.Union):
        return any(is_instance(value, each) for each in typing.get_args(classes) or classes)
    is_abstract_base = isinstance(classes, ABCMeta) and not getattr(classes, "_is_protocol", 0)
    if not (type(classes) in (type, EnumType) or is_abstract_base):
        raise unsupported("`isinstance` with this value", "give it a class, not a protocol")
    return as_python_does(issubclass, exact_type(value), admitted(classes))
