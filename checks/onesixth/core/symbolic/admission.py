"""What evaluated code may take from outside: a module's constants, or a class's attributes.

Elsewhere an instance of `int`, `str` or `dict` is taken to behave as one. A subclass need not.
"""

import sys
from enum import Enum
from fractions import Fraction
from functools import lru_cache

from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.values import Value, field_names

_COLLECTIONS = (tuple, list, set, frozenset, dict)
_BUILT_IN = (bool, int, float, Fraction, str, *_COLLECTIONS)
_HARMLESS = {
    *("__new__", "__init__", "__repr__", "__str__", "__format__", "__reduce_ex__"),
    *("__getnewargs__", "__replace__", "__class_getitem__", "__annotate_func__"),
}


def is_standard(module: str | None) -> bool:
    return (module or "").partition(".")[0] in sys.stdlib_module_names


@lru_cache(maxsize=512)
def _has_own_operators(cls: type) -> bool:
    if cls in _BUILT_IN or not issubclass(cls, (*_BUILT_IN, Enum)):
        return False
    return any(
        name.startswith("__") and name not in _HARMLESS and hasattr(member, "__get__")
        for base in cls.__mro__[:-1]
        if base not in _BUILT_IN and base.__module__ != "enum"
        for name, member in vars(base).items()
        if callable(member)
    )


def admitted(value: Value) -> Value:
    cls: type = value if isinstance(value, type) else type(value)
    if _has_own_operators(cls):
        hint = "use a plain int, Fraction, str, tuple, list or dict"
        raise unsupported(f"the class {cls.__name__}, which has operators of its own,", hint)
    if isinstance(value, _COLLECTIONS):
        for each in value.items() if isinstance(value, dict) else value:
            admitted(each)
    elif cls is not value:
        for name in field_names(cls) or ():
            admitted(getattr(value, name, None))
    return value
