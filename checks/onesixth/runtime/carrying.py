"""Functions of a notebook or a script, written out as a file that a worker can load.

The file is made from the objects, and not from the history of cells: each function has the source
of its own code, and each name that it reads has the value that it has at this moment.
"""

import ast
import builtins
import sys
from collections import deque, namedtuple
from collections.abc import Collection, Iterable, Mapping
from enum import Enum, IntEnum, StrEnum
from fractions import Fraction
from functools import cache, lru_cache, partial
from hashlib import sha256
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FunctionType, ModuleType, NoneType
from typing import Any

import attrs
from attrs import field, frozen

from onesixth.core.symbolic.origins import CACHED, is_generated, is_harness, is_standard
from onesixth.runtime.live_functions import (
    cannot_carry,
    inner_names,
    live_definition,
    outer_names,
    outer_value,
)
from onesixth.runtime.sources import is_installed

_SCALARS = (NoneType, bool, int, float, str, bytes, Fraction)
_ABOUT_A_CLASS = (
    *("__annotations__", "__annotate_func__", "__annotations_cache__", "__orig_bases__"),
    *("__firstlineno__", "__static_attributes__"),
)


@frozen
class DeferredCall:
    """Stands for the result of a call that the file makes when it is loaded."""

    function: object
    arguments: tuple[object, ...]
    keywords: Mapping[str, object] = field(factory=dict)


def carried_file(title: str, named: Mapping[str, object], reserved: Collection[str] = ()) -> Path:
    """A file that defines these names and no others of `reserved`. It lasts while Python runs."""
    text = _Writer(named, reserved).text().encode("utf-8")
    path = Path(_folder().name, f"{title}-{sha256(text).hexdigest()[:12]}.py")
    if not path.is_file() or path.read_bytes() != text:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        path.write_bytes(text)
    return path


@cache
def _folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="onesixth-")


class _Writer:
    def __init__(self, named: Mapping[str, object], reserved: Collection[str]) -> None:
        self._named, self._taken = named, {*named, *reserved, *vars(builtins)}
        self._names: dict[tuple[int, str], tuple[str, object]] = {}
        """Each value is kept with its name, so that no other object gets its id."""
        self._statements: list[ast.stmt] = []
        self._unread: deque[tuple[FunctionType, ast.AST]] = deque()

    def text(self) -> str:
        for name, value in self._named.items():
            if known := self._names.get(_key(name, value)):
                self._add(f"{name} = {known[0]}")
            else:
                self._define(name, value, name)
        # Bodies come last, since functions may read each other.
        while self._unread:
            self._carry_what_it_reads(*self._unread.popleft())
        return ast.unparse(ast.Module(self._statements, [])) + "\n"

    def _add(self, statement: str) -> None:
        self._statements += ast.parse(statement).body

    def _name_of(self, value: object, wanted: str) -> str:
        """The name under which the file has the value: `wanted`, unless that is taken."""
        if wanted in vars(builtins) and value is vars(builtins)[wanted]:
            return wanted
        if known := self._names.get(_key(wanted, value)):
            return known[0]
        names = (wanted if number == 1 else f"{wanted}_{number}" for number in count(1))
        self._taken.add(name := next(each for each in names if each not in self._taken))
        self._define(name, value, wanted)
        return name

    def _define(self, name: str, value: Any, label: str) -> None:
        self._names[_key(label, value)] = name, value
        if isinstance(value, ModuleType):
            if not _is_library(value):
                raise cannot_carry(label, "is a module of your own; import the names from it")
            self._add(f"import {value.__name__} as {name}")
        elif home := _library_of(value):
            alias = "" if name == value.__name__ else f" as {name}"
            self._add(f"from {home} import {value.__name__}{alias}")
        elif isinstance(value, FunctionType):
            self._define_function(name, value)
        else:
            self._add(f"{name} = {self._made(value, label)}")

    def _define_function(self, name: str, function: FunctionType) -> None:
        node = live_definition(function)

        def default(value: object) -> ast.expr:
            return ast.parse(self._written(value, f"default_of_{name}"), mode="eval").body

        by_keyword = function.__kwdefaults__ or {}
        node.args.defaults = [default(each) for each in function.__defaults__ or ()]
        node.args.kw_defaults = [
            default(by_keyword[each.arg]) if each.arg in by_keyword else None
            for each in node.args.kwonlyargs
        ]
        if isinstance(node, ast.FunctionDef):
            node.name = name
            self._statements.append(node)
        else:
            self._statements.append(ast.Assign([ast.Name(name, ast.Store())], node, lineno=0))
        self._unread.append((function, node))

    def _carry_what_it_reads(self, function: FunctionType, node: Any) -> None:
        code = function.__code__
        body = node.body if isinstance(node.body, list) else [node.body]
        uses = [each for part in body for each in ast.walk(part) if isinstance(each, ast.Name)]
        read = sorted(outer_names(code) & {each.id for each in uses})
        names = {old: self._name_of(outer_value(function, old), old) for old in read}
        for old, new in names.items():
            if old != new and (both := {old, new} & inner_names(code)):
                raise cannot_carry(code.co_name, f"needs the name {min(both)} for two things")
        for each in uses:
            each.id = names.get(each.id, each.id)

    def _written(self, value: object, label: str) -> str:
        """An expression. Whatever has an identity gets a name, and so stays one object."""
        if _library_of(value) or isinstance(value, FunctionType | type):
            own_name: str = getattr(value, "__name__", "")
            return self._name_of(value, own_name if own_name.isidentifier() else "function")
        if isinstance(value, ModuleType | list | dict | set | CACHED):
            return self._name_of(value, f"part_of_{label}")
        return self._made(value, label)

    def _made(self, value: Any, label: str) -> str:
        """An expression that makes the value anew."""

        def listed(items: Iterable[object]) -> list[str]:
            return [self._written(each, label) for each in items]

        kind = type(value)
        if kind in (NoneType, bool, int, str, bytes, range):
            return repr(value)
        if kind in (tuple, list):
            items = "".join(f"{each}, " for each in listed(value))
            return f"({items})" if kind is tuple else f"[{items}]"
        if kind in (set, frozenset):
            return f"{kind.__name__}([{', '.join(sorted(listed(value)))}])"
        if kind is dict:
            pairs = zip(listed(value), listed(value.values()), strict=True)
            return "{" + ", ".join(f"{key}: {item}" for key, item in pairs) + "}"
        if isinstance(value, Enum) and value.name in kind.__members__:
            return f"{self._written(kind, label)}[{value.name!r}]"
        call = _call_for_class(value) if isinstance(value, type) else _call_that_makes(value)
        if call is None:
            why = f"is or holds a {kind.__name__}, which is no function and no plain constant"
            if isinstance(value, type):
                why = "is a class other than an enum or a named tuple without methods"
            raise cannot_carry(label, why)
        keywords = (f"{key}={self._written(item, label)}" for key, item in call.keywords.items())
        arguments = ", ".join([*listed(call.arguments), *keywords])
        return f"{self._written(call.function, label)}({arguments})"


def _key(name: str, value: object) -> tuple[int, str]:
    """Two constants that happen to be equal keep their own names."""
    return id(value), name if type(value) in _SCALARS else ""


def _call_that_makes(value: Any) -> DeferredCall | None:
    kind = type(value)
    if isinstance(value, DeferredCall):
        return value
    if kind is float:
        return DeferredCall(float, (repr(value),))
    if kind is Fraction:
        return DeferredCall(Fraction, value.as_integer_ratio())
    if kind is partial:
        return DeferredCall(partial, (value.func, *value.args), value.keywords)
    if kind is CACHED:
        return DeferredCall(
            DeferredCall(lru_cache, (), value.cache_parameters()), (value.__wrapped__,)
        )
    if isinstance(value, tuple) and hasattr(kind, "_fields"):
        return DeferredCall(kind, tuple(value))
    if attrs.has(kind) and kind.__module__.startswith("onesixth_spec."):
        given = (each for each in attrs.fields(kind) if each.init)
        return DeferredCall(kind, (), {each.alias: getattr(value, each.name) for each in given})
    return None


def _call_for_class(cls: Any) -> DeferredCall | None:
    """Only for a class that is all data, since nothing ties a class to the text that made it."""
    make: Any
    arguments: tuple[object, ...]
    if cls.__bases__ in ((Enum,), (IntEnum,), (StrEnum,)):
        members = {name: member.value for name, member in cls.__members__.items()}
        make, arguments, keywords = cls.__base__, (cls.__name__, members), {}
    elif cls.__bases__ == (tuple,) and hasattr(cls, "_field_defaults"):
        defaults = tuple(cls._field_defaults.values())
        make, arguments, keywords = namedtuple, (cls.__name__, cls._fields), {"defaults": defaults}
    else:
        return None
    usual = {*vars(make(*arguments, **keywords)), *_ABOUT_A_CLASS}
    functions = (getattr(each, "__func__", each) for each in vars(cls).values())
    has_code = any(isinstance(each, FunctionType) and not is_generated(each) for each in functions)
    return None if has_code or set(vars(cls)) - usual else DeferredCall(make, arguments, keywords)


def _is_library(module: ModuleType) -> bool:
    """A user's module may have changed since it was imported, in memory or on disk."""
    name, file = module.__name__, getattr(module, "__file__", None) or ""
    is_usual = is_standard(name) or is_harness(name) or is_installed(file)
    return is_usual and name != "__main__" and sys.modules.get(name) is module


def _library_of(value: object) -> str | None:
    """The library from which that very object can be imported."""
    home, name = (getattr(value, each, None) for each in ("__module__", "__name__"))
    module = sys.modules.get(home) if isinstance(home, str) and isinstance(name, str) else None
    is_there = module and _is_library(module) and getattr(module, str(name), None) is value
    return home if is_there else None
