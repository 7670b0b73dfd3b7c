"""The classes whose values may enter evaluated code, by list.

A class may define only the special methods that are listed here. The evaluator reads each of them,
or refuses at every place where Python would call it.
"""

import enum
import math
from abc import ABC
from collections import namedtuple
from fractions import Fraction
from functools import cached_property, lru_cache
from types import (
    FunctionType,
    GetSetDescriptorType,
    MemberDescriptorType,
    MethodDescriptorType,
    SimpleNamespace,
    WrapperDescriptorType,
)
from typing import Final, Generic, Protocol

import z3

from onesixth.core.symbolic.failures import inexact, unsupported
from onesixth.core.symbolic.origins import (
    CACHED,
    is_generated,
    is_standard,
)
from onesixth.core.symbolic.values import Value, field_names, is_own

ABSENT: Final = object()
TUPLE_FIELD = type(vars(namedtuple("Single", "item"))["item"])

_COLLECTIONS = (tuple, list, set, frozenset, dict)
_BUILT_IN = (bool, int, float, Fraction, str, *_COLLECTIONS)
_KNOWN_BASES = (
    *(object, int, str, tuple, ABC, Generic, Protocol, FunctionType, CACHED, SimpleNamespace),
    *(enum.Enum, enum.ReprEnum, enum.IntEnum, enum.StrEnum, enum.Flag, enum.IntFlag),
)
_DESCRIPTORS = (
    *(FunctionType, CACHED, property, cached_property, enum.property, staticmethod, classmethod),
    *(TUPLE_FIELD, MemberDescriptorType, GetSetDescriptorType),
    *(MethodDescriptorType, WrapperDescriptorType),
)


def _special(*lines: str) -> set[str]:
    return {f"__{name}__" for line in lines for name in line.split()}


_ON_ANY_CLASS = _special(
    "new new_member init call repr str format dict weakref init_subclass annotate annotate_func",
    "reduce reduce_ex getnewargs getstate setstate copy deepcopy replace",
)
_ARITHMETIC = "add sub mul matmul truediv floordiv mod divmod pow lshift rshift and or xor"
_ON_OBJECTS = _ON_ANY_CLASS | _special(
    "post_init attrs_post_init eq ne hash lt le gt ge bool len iter next reversed contains",
    "getitem setitem delitem enter exit neg pos abs invert int float round floor ceil trunc",
    *(side + name for name in _ARITHMETIC.split() for side in ("", "r", "i")),
)
"""Not on an enum or a named tuple, which Python itself computes with when it is known."""


def definer(cls: Value, name: str) -> type | None:
    """The class from which `cls` gets this attribute."""
    return next((base for base in cls.__mro__ if name in vars(base)), None)


def class_member(cls: type, name: str) -> Value:
    """As it stands in the class, with no descriptor run, or else `ABSENT`."""
    return vars(base)[name] if (base := definer(cls, name)) else ABSENT


@lru_cache(maxsize=512)
def is_opaque(cls: type) -> bool:
    """Whether its instances may be passed on, but not looked into."""
    is_foreign = (is_standard(base.__module__) and base not in _KNOWN_BASES for base in cls.__mro__)
    return is_own(cls) or any(is_foreign)


def _is_hook(name: str, member: Value, allowed: set[str]) -> bool:
    kind = type(member)
    is_descriptor = any(hasattr(kind, each) for each in ("__get__", "__set__", "__delete__"))
    if is_descriptor and kind not in _DESCRIPTORS:
        return True
    function = member.__func__ if kind in (staticmethod, classmethod) else member
    if kind is classmethod and type(function) not in (FunctionType, CACHED):
        return True
    is_special = name.startswith("__") and name.endswith("__") and name not in allowed
    is_usual = is_generated(function) or member is vars(object).get(name) is object.__setattr__
    return is_special and (is_descriptor or callable(member)) and not is_usual


@lru_cache(maxsize=512)
def _hook_of(cls: type) -> str | None:
    """The name of a member that Python would run where the evaluator does not expect it."""
    if is_own(cls) or issubclass(cls, z3.AstRef):
        return None
    allowed = _ON_ANY_CLASS if issubclass(cls, (*_BUILT_IN, enum.Enum)) else _ON_OBJECTS
    bases = (base for base in cls.__mro__ if not is_standard(base.__module__))
    hooks = [n for base in bases for n, each in vars(base).items() if _is_hook(n, each, allowed)]
    hooks += [n for n in field_names(cls) or () if isinstance(class_member(cls, n), property)]
    return next(iter(hooks), None)


@lru_cache(maxsize=512)
def _imitates_a_built_in(cls: Value) -> bool:
    """Everywhere else, an instance of `int`, `str` or `dict` is taken to behave as one."""
    bases = {base for base in _BUILT_IN if issubclass(cls, base)}
    if issubclass(cls, enum.Enum):
        return not bases <= {int, str} or field_names(cls) is not None
    is_named_tuple = bases == {tuple} and is_generated(class_member(cls, "_asdict"))
    return bool(bases) and cls not in _BUILT_IN and not (is_named_tuple and not is_opaque(cls))


def admitted(value: Value) -> Value:
    """A value from outside the call, such as a module's constant or a class's attribute."""
    is_class = issubclass(type(value), type)
    cls: Value = value if is_class else type(value)
    hook = _hook_of(cls) if is_standard(type(cls).__module__) else "metaclass"
    if hook:
        hint = "use a record, an enum or a plain class"
        raise unsupported(f"the class {cls.__name__}, with its own {hook},", hint)
    if is_class and not issubclass(cls, enum.Enum):
        return value
    if _imitates_a_built_in(cls) or not (is_class or value.__class__ is cls):
        hint = "use a plain int, Fraction, str, tuple, list or dict"
        raise unsupported(f"the class {cls.__name__}, which may have operators of its own,", hint)
    if cls is float and math.isnan(value):
        raise inexact(value)
    if isinstance(value, _COLLECTIONS):
        for each in value.items() if isinstance(value, dict) else value:
            admitted(each)
    elif not is_class:
        for name in vars(value) if cls is SimpleNamespace else field_names(cls) or ():
            admitted(getattr(value, name, None))
    return value
