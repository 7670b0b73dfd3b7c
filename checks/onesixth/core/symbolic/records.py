"""Attributes of objects, and the making of records and of other objects that never change."""

import dataclasses
import inspect
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from types import FunctionType, MemberDescriptorType, MethodDescriptorType, ModuleType

import attrs

from onesixth.core.symbolic.admission import admitted, is_standard
from onesixth.core.symbolic.arithmetic import as_number, is_integer, is_unknown
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import is_generated, type_of
from onesixth.core.symbolic.failures import as_python_does, raised, unsupported
from onesixth.core.symbolic.values import Bound, Native, StandIn, Value, field_names, is_own, record

_ABSENT = object()
_PLAIN_ATTRIBUTES = ("name", "value", "numerator", "denominator", "start", "stop", "step")
_BUILT_IN = (str, tuple, list, dict, set, frozenset, bool, int, Fraction, range)


def attribute(context: Context, owner: Value, name: str) -> Value:
    """`owner.name`. Properties and methods that are written in Python are read, not called."""
    cls = type_of(owner)
    if name.startswith("__") and not name.endswith("__"):
        raise unsupported(f"the private name {name}", "begin it with one underscore")
    if isinstance(owner, StandIn):
        found = _ABSENT if name[0] == "_" and name[1:2] != "_" else getattr(owner, name, _ABSENT)
        if found is _ABSENT:
            raise unsupported(f"the attribute {name} of this value", "use its documented methods")
        return Native(found) if inspect.ismethod(found) else found
    if isinstance(owner, ModuleType | type) or owner is None:
        return admitted(as_python_does(getattr, owner, name))
    if isinstance(owner, Enum | Fraction | int | range) and name in _PLAIN_ATTRIBUTES:
        return admitted(as_python_does(getattr, owner, name))
    if is_unknown(owner) and is_integer(owner) and name in ("numerator", "denominator"):
        return as_number(owner) if name == "numerator" else 1
    if cls in _BUILT_IN and callable(as_python_does(getattr, cls, name)):
        return Bound(name, owner)
    if is_own(cls) or cls in _BUILT_IN or name == "__dict__":
        raise unsupported(f"the attribute {name} of this value", "use arithmetic and comparisons")
    return _attribute_of_instance(context, owner, name)


def _attribute_of_instance(context: Context, owner: Value, name: str) -> Value:
    cls: Value = type(owner)
    if isinstance(cls.__getattribute__, FunctionType):
        raise unsupported(f"the attributes of a {cls.__name__}", "use a field or a property")
    found = next((vars(base)[name] for base in cls.__mro__ if name in vars(base)), _ABSENT)
    own = getattr(owner, "__dict__", {}) if not hasattr(found, "__set__") else {}
    if name in own:
        return own[name] if name in (field_names(cls) or ()) else admitted(own[name])
    if isinstance(found, MemberDescriptorType) and name in (field_names(cls) or ()):
        return as_python_does(found.__get__, owner)
    if isinstance(found, MemberDescriptorType):
        return admitted(found.__get__(owner))
    if isinstance(owner, tuple) and name in getattr(cls, "_fields", ()):
        return getattr(owner, name)
    if isinstance(owner, tuple) and name == "_replace":
        return Native(lambda **changes: owner._replace(**changes), takes_choices=True)  # type: ignore[attr-defined]
    if isinstance(found, property | cached_property):
        return context.call(found.fget if isinstance(found, property) else found.func, owner)
    if isinstance(found, MethodDescriptorType) and isinstance(owner, _BUILT_IN):
        return Bound(name, owner)
    if isinstance(found, FunctionType) or hasattr(found, "cache_info"):
        return Bound(found, owner)
    if isinstance(found, staticmethod | classmethod):
        return found.__get__(owner, cls)
    if found is _ABSENT and not hasattr(cls, "__getattr__"):
        raise raised(f"AttributeError: {cls.__name__} has no attribute {name}")
    if found is _ABSENT or hasattr(found, "__get__"):
        raise unsupported(f"the attribute {name} of this value", "use a field or a property")
    return admitted(found)


def construct(context: Context, cls: Value, arguments: tuple[Value, ...], keywords: Value) -> Value:
    """`cls(*arguments, **keywords)`."""
    problem = partial(unsupported, f"making a {cls.__name__}", "use a plain class or a record")
    if issubclass(cls, tuple) and hasattr(cls, "_make") and is_generated(cls.__new__):
        if cls.__init__ is not object.__init__:
            raise problem()
        return as_python_does(cls, *arguments, **keywords)
    is_usual = cls.__new__ is object.__new__ and type(cls).__call__ is type.__call__
    if not is_usual or is_standard(cls.__module__) or inspect.isabstract(cls):
        raise problem()
    made = record(cls, ())
    if field_names(cls) is not None and is_generated(cls.__init__):
        _fill(context, made, as_python_does(_signature(cls).bind, *arguments, **keywords).arguments)
    elif cls.__init__ is not object.__init__ or arguments or keywords:
        outer, context.being_made = context.being_made, made
        try:
            context.call(cls.__init__, made, *arguments, **keywords)
        finally:
            context.being_made = outer
    return made


@lru_cache(maxsize=512)
def _signature(cls: type) -> inspect.Signature:
    return inspect.signature(cls)


def _fields(cls: Value) -> list[Value]:
    return [*(attrs.fields(cls) if attrs.has(cls) else dataclasses.fields(cls))]


def _fill(context: Context, made: Value, given: dict[str, Value]) -> None:
    """What a generated `__init__` does."""
    cls: Value = type(made)
    fields = _fields(cls)
    has_other_parameters = len(_signature(cls).parameters) != sum(each.init for each in fields)
    if has_other_parameters or hasattr(cls, "__attrs_pre_init__"):
        raise unsupported(f"the constructor of {cls.__name__}", "use a plain frozen record")
    for each in fields:
        value = given.get(getattr(each, "alias", each.name), _ABSENT)
        value = _default(context, made, each) if value is _ABSENT else value
        converter = getattr(each, "converter", None)
        object.__setattr__(made, each.name, context.call(converter, value) if converter else value)
    for each in fields:
        if validator := getattr(each, "validator", None):
            context.call(validator, made, each, getattr(made, each.name))
    if check := getattr(cls, "__attrs_post_init__" if attrs.has(cls) else "__post_init__", None):
        context.call(check, made)


def _default(context: Context, made: Value, field: Value) -> Value:
    if hasattr(field.default, "takes_self"):
        return context.call(field.default.factory, *[made] * field.default.takes_self)
    if getattr(field, "default_factory", dataclasses.MISSING) is not dataclasses.MISSING:
        return context.call(field.default_factory)
    if field.default is attrs.NOTHING or field.default is dataclasses.MISSING:
        raise unsupported(f"the field {field.name}, which has no value,", "give it a default")
    return admitted(field.default)


def changed(
    context: Context, is_suitable: Callable[[type], bool], original: Value, /, **changes: Value
) -> Value:
    """`attrs.evolve` or `dataclasses.replace`, each for the classes that suit it."""

    def copy(original: Value) -> Value:
        if original is None:
            raise raised("TypeError: None has no fields")
        if not is_suitable(cls := type(original)) or is_own(cls):
            hint = "use attrs.evolve on an attrs record, and replace on a dataclass"
            raise unsupported("changing this value", hint)
        fields = (each for each in _fields(cls) if each.init)
        kept = {getattr(f, "alias", f.name): getattr(original, f.name) for f in fields}
        return construct(context, cls, (), kept | changes)

    return context.each(copy, original)
