"""Who wrote a module or a function: Python, the harness, a class builder or a user."""

import sys
from functools import cache
from types import FunctionType

CACHED = type(cache(abs))
_HARNESS = ("onesixth", "onesixth_spec")
_CLASS_BUILDERS = ("attr._make", "collections", "dataclasses", "enum", "reprlib", "typing")


def is_standard(module: str | None) -> bool:
    return (module or "").partition(".")[0] in sys.stdlib_module_names


def is_harness(module: str) -> bool:
    return module.partition(".")[0] in _HARNESS


def is_library(module: str) -> bool:
    """Whether it is not a user's."""
    is_dependency = module.partition(".")[0] in ("attr", "attrs", "numpy")
    return is_dependency or is_harness(module) or is_standard(module)


def module_of(function: FunctionType) -> str:
    """Where its code was written. A decorator may have changed `__module__`."""
    return str(function.__globals__.get("__name__"))


def is_generated(function: object) -> bool:
    """Whether attrs, dataclasses, enum, typing or `namedtuple` gave it to a class."""
    if not isinstance(function, FunctionType):
        return False
    code, module = function.__code__, module_of(function)
    if code.co_filename == "<string>":
        return code.co_qualname.startswith("__create_fn__.") or module.startswith("namedtuple_")
    return code.co_filename.startswith("<attrs generated") or module in _CLASS_BUILDERS
