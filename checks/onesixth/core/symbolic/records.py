"""Attributes of objects, and the making of records and of other objects that never change."""

import dataclasses
import enum
import inspect
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from types import FunctionType, MemberDescriptorType, MethodDescriptorType, ModuleType

import attrs

from onesixth.core.symbolic.admission import (
    ABSENT,
    TUPLE_FIELD,
    admitted,
    class_member,
    definer,
    is_opaque,
)
from onesixth.core.symbolic.arithmetic import as_number, is_integer, is_unknown
from onesixth.core.symbolic.caches import kept_result
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import fields_of, type_of
from onesixth.core.symbolic.failures import as_python_does, raised, unsupported
from onesixth.core.symbolic.origins import CACHED, is_generated, is_library, is_standard
from onesixth.core.symbolic.values import Bound, Native, StandIn, Value, field_names, is_own, record

_CONVERTER: Value = getattr(attrs, "Converter", None)
"""attrs has it from version 24.1."""
_PLAIN_ATTRIBUTES = ("name", "value", "numerator", "denominator", "start", "stop", "step")
_BUILT_IN = (str, tuple, list, dict, set, frozenset, bool, int, Fraction, range)


def attribute(context: Context, owner: Value, name: str) -> Value:
    """`owner.name`. Properties and methods that are written in Python are read, not called."""
    cls = type_of(owner)
    if isinstance(owner, StandIn):
        found = ABSENT if name[0] == "_" and name[-2:] != "__" else getattr(owner, name, ABSENT)
        if found is ABSENT:
            raise unsupported(f"the attribute {name} of this value", "use its documented methods")
        return Native(found) if inspect.ismethod(found) else found
    is_hooked = cls is ModuleType and name not in vars(owner) and "__getattr__" in vars(owner)
    if is_hooked and not is_library(owner.__name__):
        raise unsupported("a module's `__getattr__`", f"define {name} in the module")
    if cls is ModuleType or isinstance(owner, type) or owner is None:
        return admitted(as_python_does(getattr, owner, name))
    is_listed = name in _PLAIN_ATTRIBUTES and isinstance(owner, enum.Enum | Fraction | int | range)
    if is_listed and is_standard((definer(cls, name) or object).__module__):
        return admitted(as_python_does(getattr, owner, name))
    if is_unknown(owner) and is_integer(owner) and name in ("numerator", "denominator"):
        return as_number(owner) if name == "numerator" else 1
    if cls in _BUILT_IN and callable(as_python_does(getattr, cls, name)):
        return Bound(name, owner)
    if is_opaque(cls) or cls in _BUILT_IN or name == "__dict__":
        raise unsupported(f"the attribute {name} of this value", "use arithmetic and comparisons")
    return _attribute_of_instance(context, owner, name)


def _attribute_of_instance(context: Context, owner: Value, name: str) -> Value:
    cls: Value = type(owner)
    found, is_field = class_member(cls, name), name in (field_names(cls) or ())
    own = getattr(owner, "__dict__", {}) if not hasattr(type(found), "__set__") else {}
    if name in own:
        return own[name] if is_field else admitted(own[name])
    if isinstance(found, MemberDescriptorType | TUPLE_FIELD) and is_field:
        return as_python_does(found.__get__, owner)
    if isinstance(found, MemberDescriptorType | TUPLE_FIELD):
        return admitted(found.__get__(owner))
    if name == "_replace" and is_generated(found) and definer(cls, "_make") is definer(cls, name):
        return Native(partial(as_python_does, found, owner), takes_choices=True)
    if isinstance(found, property | enum.property) and found.fget:
        return context.call(found.fget, owner)
    if isinstance(found, cached_property) and hasattr(owner, "__dict__") and found.attrname == name:
        return kept_result(context, found.func, owner)
    if isinstance(found, MethodDescriptorType) and definer(cls, name) in _BUILT_IN:
        return Bound(name, owner)
    if isinstance(found, FunctionType | CACHED):
        return Bound(found, owner)
    if isinstance(found, staticmethod | classmethod):
        return admitted(found.__get__(owner, cls))
    if found is ABSENT and not hasattr(cls, "__getattr__"):
        raise raised(f"AttributeError: {cls.__name__} has no attribute {name}")
    if found is ABSENT or hasattr(type(found), "__get__"):
        raise unsupported(f"the attribute {name} of this value", "use a field or a property")
    return admitted(found)


def construct(context: Context, cls: Value, arguments: tuple[Value, ...], keywords: Value) -> Value:
    """`cls(*arguments, **keywords)`."""
    problem = partial(unsupported, f"making a {cls.__name__}", "use a plain class or a record")
    if is_opaque(cls) or is_standard(cls.__module__) or inspect.isabstract(cls):
        raise problem()
    if issubclass(cls, tuple) and is_generated(cls.__new__) and cls.__init__ is object.__init__:
        admitted(cls.__new__.__defaults__)
        return as_python_does(cls, *arguments, **keywords)
    if cls.__new__ is not object.__new__ or type(cls).__call__ is not type.__call__:
        raise problem()
    made = record(cls, ())

    def initialise() -> None:
        context.being_made = made
        if context.call(cls.__init__, made, *arguments, **keywords) is not None:
            raise unsupported("an `__init__` that returns a value", "remove the `return`")

    if field_names(cls) is not None and is_generated(cls.__init__):
        bound = as_python_does(_signature(cls).bind, made, *arguments, **keywords)
        _fill(context, made, bound.arguments)
    elif not isinstance(class_member(cls, "__init__"), FunctionType | type(object.__init__)):
        raise problem()
    elif cls.__init__ is not object.__init__ or arguments or keywords:
        context.once(None, initialise)
    return made


@lru_cache(maxsize=512)
def _signature(cls: Value) -> inspect.Signature:
    """Of a generated `__init__`, if all that it does is to set each of the class's fields."""
    signature, base = inspect.signature(cls.__init__), definer(cls, "__init__")
    names = {getattr(each, "alias", each.name) for each in fields_of(cls) if each.init}
    lists = {definer(cls, each) for each in ("__attrs_attrs__", "__dataclass_fields__")} - {None}
    is_set_plainly = cls.__setattr__ is object.__setattr__ or definer(cls, "__setattr__") is base
    is_frozen = cls.__setattr__.__name__ == "_frozen_setattrs" and attrs.has(cls)
    if (
        lists != {base}
        or set([*signature.parameters][1:]) != names
        or not (is_set_plainly or is_frozen)
        or hasattr(cls, "__attrs_pre_init__")
    ):
        raise unsupported(f"the constructor of {cls.__name__}", "use a plain frozen record")
    return signature


def _fill(context: Context, made: Value, given: dict[str, Value]) -> None:
    """What a generated `__init__` does."""
    cls: Value = type(made)
    fields = fields_of(cls)
    for each in fields:
        value = given.get(getattr(each, "alias", each.name), ABSENT) if each.init else ABSENT
        value = _default(context, made, each) if value is ABSENT else value
        converter: Value = getattr(each, "converter", None)
        if type(converter) is _CONVERTER:
            more = *[made] * bool(converter.takes_self), *[each] * bool(converter.takes_field)
            value = context.call(converter.converter, value, *more)
        elif converter is not None:
            value = context.call(converter, value)
        object.__setattr__(made, each.name, value)
    for each in fields:
        if (validator := getattr(each, "validator", None)) is not None:
            context.call(validator, made, each, getattr(made, each.name))
    # A subclass that adds one of these inherits an `__init__` that does not call it.
    for name in {"__attrs_post_init__", "__post_init__"} & {*cls.__init__.__code__.co_names}:
        context.call(attribute(context, made, name))


def _default(context: Context, made: Value, field: Value) -> Value:
    default, is_attrs = field.default, isinstance(field, attrs.Attribute)
    if is_attrs and type(default) is attrs.Factory:
        return context.call(default.factory, *[made] * bool(default.takes_self))
    if not is_attrs and field.default_factory is not dataclasses.MISSING:
        return context.call(field.default_factory)
    if default is attrs.NOTHING or default is dataclasses.MISSING:
        raise unsupported(f"the field {field.name}, which has no value,", "give it a default")
    in_class = class_member(type(made), field.name)
    if not (is_attrs or field.init or isinstance(in_class, MemberDescriptorType)):
        # A dataclass leaves such a field to be found in the class.
        return attribute(context, made, field.name)
    return admitted(default)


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
        fields = (each for each in fields_of(cls) if each.init)
        kept = {getattr(f, "alias", f.name): getattr(original, f.name) for f in fields}
        return construct(context, cls, (), kept | changes)

    return context.each(copy, original)
