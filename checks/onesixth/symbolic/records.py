"""Attributes of objects, and the making of records: attrs classes, dataclasses and named tuples."""

import dataclasses
import inspect
from enum import Enum
from fractions import Fraction
from functools import cached_property
from types import FunctionType, MemberDescriptorType, ModuleType

import attrs

from onesixth.symbolic.arithmetic import is_unknown
from onesixth.symbolic.bit_strings import Bits
from onesixth.symbolic.context import Context
from onesixth.symbolic.failures import as_python_does, raised, unsupported
from onesixth.symbolic.values import (
    Bound,
    Items,
    Log,
    Native,
    StandIn,
    Table,
    Value,
    field_names,
    record,
)

_ABSENT = object()


def attribute(context: Context, owner: Value, name: str) -> Value:
    """`owner.name`. Properties and methods that are written in Python are read, not called."""
    if isinstance(owner, StandIn):
        found = getattr(owner, name, _ABSENT)
        if found is _ABSENT:
            raise unsupported(f"the attribute {name} of this value", "use its documented methods")
        return Native(found) if inspect.ismethod(found) else found
    if isinstance(owner, ModuleType | type) or owner is None:
        return as_python_does(getattr, owner, name)
    if isinstance(owner, Enum | Fraction | int | range) and name in _PLAIN_ATTRIBUTES:
        return as_python_does(getattr, owner, name)
    if is_unknown(owner):
        raise unsupported(f"the attribute {name} of a number", "use arithmetic and comparisons")
    if isinstance(owner, Bits | Log | Items | Table):
        return Bound(name, owner)
    if name in getattr(owner, "_fields", ()):
        return getattr(owner, name)
    if type(owner) in (str, tuple, list, dict, set, frozenset, int, Fraction):
        as_python_does(getattr, owner, name)
        return Bound(name, owner)
    return _attribute_of_instance(context, owner, name)


_PLAIN_ATTRIBUTES = ("name", "value", "numerator", "denominator", "start", "stop")


def _attribute_of_instance(context: Context, owner: Value, name: str) -> Value:
    found = inspect.getattr_static(owner, name, _ABSENT)
    in_class = found is inspect.getattr_static(type(owner), name, _ABSENT)
    if found is _ABSENT and not hasattr(owner, "__getattr__"):
        raise raised(f"AttributeError: {type(owner).__name__} has no attribute {name}")
    if not in_class:
        return found
    if isinstance(found, MemberDescriptorType):
        return as_python_does(found.__get__, owner)
    if isinstance(found, property | cached_property):
        return context.call(found.fget if isinstance(found, property) else found.func, owner)
    if isinstance(found, FunctionType):
        return Bound(found, owner)
    if isinstance(found, staticmethod | classmethod):
        return found.__get__(owner, type(owner))
    if found is _ABSENT or hasattr(found, "__get__"):
        raise unsupported(f"the attribute {name} of this value", "use a field or a property")
    return found


def _is_generated(function: Value) -> bool:
    file = getattr(getattr(function, "__code__", None), "co_filename", "")
    return file.startswith(("<attrs generated", "<string>"))


def construct(context: Context, cls: type, arguments: tuple[Value, ...], keywords: Value) -> Value:
    """`cls(*arguments, **keywords)`, for a class that `field_names` knows."""
    initialiser = cls.__init__  # type: ignore[misc]
    if not _is_generated(initialiser) or hasattr(cls, "__attrs_pre_init__"):
        raise unsupported(f"the constructor of {cls.__name__}", "use a plain frozen record")
    given = as_python_does(_signature(cls).bind, *arguments, **keywords).arguments
    made = record(cls, ())
    for each in attrs.fields(cls) if attrs.has(cls) else dataclasses.fields(cls):
        if getattr(each, "validator", None):
            raise unsupported(f"the validators of {cls.__name__}", "make the record beforehand")
        value = given.get(getattr(each, "alias", each.name), _ABSENT)
        value = _default(context, made, each) if value is _ABSENT else value
        converter = getattr(each, "converter", None)
        object.__setattr__(made, each.name, context.call(converter, value) if converter else value)
    if check := getattr(cls, "__attrs_post_init__", getattr(cls, "__post_init__", None)):
        context.call(check, made)
    return made


_SIGNATURES: dict[type, inspect.Signature] = {}


def _signature(cls: type) -> inspect.Signature:
    if cls not in _SIGNATURES:
        _SIGNATURES[cls] = inspect.signature(cls)
    return _SIGNATURES[cls]


def _default(context: Context, made: Value, field: Value) -> Value:
    if hasattr(field.default, "takes_self"):
        return context.call(field.default.factory, *[made] * field.default.takes_self)
    if getattr(field, "default_factory", dataclasses.MISSING) is not dataclasses.MISSING:
        return context.call(field.default_factory)
    if field.default is attrs.NOTHING or field.default is dataclasses.MISSING:
        raise unsupported(f"the field {field.name}, which has no value,", "give it a default")
    return field.default


def changed(context: Context, original: Value, /, **changes: Value) -> Value:
    """`attrs.evolve` and `dataclasses.replace`."""

    def copy(original: Value) -> Value:
        cls: type = type(original)
        if field_names(cls) is None or isinstance(original, StandIn):
            raise unsupported("changing this value", "change an attrs record or a dataclass")
        fields = attrs.fields(cls) if attrs.has(cls) else dataclasses.fields(cls)
        kept = {getattr(f, "alias", f.name): getattr(original, f.name) for f in fields if f.init}
        return construct(context, cls, (), kept | changes)

    return context.each(copy, original)
