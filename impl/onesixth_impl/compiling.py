"""How functions are compiled and cached.

A `kernel` stays a plain Python function, exact on integers of any size, and is compiled only as
part of an `entry` that calls it. So one text serves the exact API and the fast engine.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from operator import itemgetter
from pathlib import Path
from types import FunctionType
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import leading_zeros
from numba.extending import overload, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

Record: TypeAlias = Any
"""One element of a structured array. Kernels share it by reference and use its fields by name."""

Array: TypeAlias = Any

# Kernels allocate nothing, and counting references to their arrays would be most of their work.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    register_jitable(**_OPTIONS)(function)
    return function


def bit_length(value: int) -> int:
    return int(value).bit_length()


overload(bit_length)(lambda value: lambda value: 64 - leading_zeros(value))


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


class _DispensableCache:
    """Numba's cache, except that a damaged file or a full disk only costs a compilation."""

    def __init__(self, files: Any) -> None:
        self._files = files

    def __getattr__(self, name: str) -> Any:
        return getattr(self._files, name)

    def load_overload(self, *arguments: object) -> Any:
        try:
            return self._files.load_overload(*arguments)
        except Exception:
            # An empty index lets the next save start afresh.
            with suppress(OSError):
                self._files.flush()
            return None

    def save_overload(self, *arguments: object) -> None:
        with suppress(Exception):
            self._files.save_overload(*arguments)


def entry(function: Function) -> Function:
    """The compiled form of `function`, cached beside the package or else in the user's cache."""
    copy = FunctionType(function.__code__, function.__globals__)
    # Numba watches only the entry's own file. Its cache is named after the function, so this
    # name makes a change to any kernel count.
    copy.__qualname__ = f"{function.__name__}_{_source_digest()}"
    try:
        compiled = njit(cache=True, nogil=True, **_OPTIONS)(copy)
    except (RuntimeError, OSError):  # No folder can be written to.
        return cast(Function, njit(nogil=True, **_OPTIONS)(copy))
    # Numba has no public way to survive its cache. A test notices if this attribute goes.
    if hasattr(compiled, "_cache"):
        compiled._cache = _DispensableCache(compiled._cache)
    return cast(Function, compiled)


class _Fields(np.void):  # type: ignore[misc, unused-ignore]
    """A record with its fields as attributes. Uncompiled kernels are far slower on `np.record`."""


def _field(name: str) -> property:
    def assign(record: Record, value: int) -> None:
        record[name] = value

    return property(itemgetter(name), assign)


def layout(integers: str, **others: str) -> np.dtype[Any]:
    """A record type with a 64-bit field for each name in `integers`."""
    fields = [(name, "i8") for name in integers.split()] + list(others.items())
    for name, _ in fields:
        setattr(_Fields, name, _field(name))
    return np.dtype((_Fields, np.dtype(fields, align=True)))


def new_record(dtype: np.dtype[Any], **values: int) -> Record:
    record = np.zeros(1, dtype)[0]
    for name, value in values.items():
        record[name] = value
    return record
