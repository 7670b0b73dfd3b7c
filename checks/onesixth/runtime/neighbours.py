"""The modules of one load of a user's file: the file itself, and the neighbours that it imports.

Python keeps one module for each name, and trusts cached bytecode. Users have a `helper.py` in more
than one folder, and edit it between two calls. So each load has modules of its own, made from its
`Sources`, and an `__import__` of its own, which also serves the imports inside its functions.
"""

import builtins
import importlib
import linecache
import re
import sys
import traceback
from collections.abc import Mapping, Sequence
from functools import partial
from importlib.machinery import ExtensionFileLoader, ModuleSpec
from importlib.util import module_from_spec, resolve_name
from itertools import count
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from onesixth.runtime.sources import Neighbour, Sources

_PREFIX = "onesixth_user_"
_OWNER = "__loaded_file__"
_numbers = count(1)
_latest: dict[Path, str] = {}
"""For each file, the name under which its latest load is in `sys.modules`."""


def is_users(frame: FrameType) -> bool:
    """The methods that attrs and dataclasses generate for a user have no file."""
    return _OWNER in frame.f_builtins and not frame.f_code.co_filename.startswith("<")


def file_being_run() -> "LoadedFile | None":
    """The load whose code led to this call, if any did."""
    frames = (frame for frame, _ in traceback.walk_stack(None))
    return next((frame.f_builtins[_OWNER] for frame in frames if is_users(frame)), None)


def with_plain_names(message: str) -> str:
    """Python's messages have a neighbour's name as it is in `sys.modules`."""
    return re.sub(rf"{_PREFIX}\d+\.", "", message)


def show_source(file: str, text: str) -> None:
    """Tracebacks and proofs will read this text, even after the file is edited."""
    linecache.cache[file] = len(text), None, [line + "\n" for line in text.split("\n")], file


class LoadedFile:
    def __init__(self, sources: Sources) -> None:
        self.sources, self._name = sources, f"{_PREFIX}{next(_numbers)}"
        self.module = ModuleType(self._name)
        self.helpers: dict[str, ModuleType] = {}
        """The neighbours that have been imported so far."""
        self.namespaces: list[dict[str, Any]] = []
        """The globals of the file and of those. An import inside a function adds to the list."""
        self.stated: list[Any] = []
        """What the harness's decorators have made in the file."""
        self._builtins = {**vars(builtins), "__import__": self._import, _OWNER: self}
        self._importlib = ModuleType("importlib")
        vars(self._importlib).update(
            __getattr__=partial(getattr, importlib),
            import_module=lambda name, package=None: self._module(resolve_name(name, package)),
            reload=lambda module: (
                module if module in self.helpers.values() else importlib.reload(module)
            ),
        )

    def run(self) -> None:
        sources = self.sources
        earlier, _latest[sources.place] = _latest.get(sources.place), self._name
        for name in [name for name in sys.modules.copy() if name.partition(".")[0] == earlier]:
            del sys.modules[name]
        self.module.__file__ = str(sources.place)
        self._run(self.module, str(sources.path), sources.text)

    def _run(self, module: ModuleType, file: str, text: str) -> None:
        # Dataclasses and pickle look a module up there.
        sys.modules[module.__name__] = module
        vars(module)["__builtins__"] = self._builtins
        self.namespaces.append(vars(module))
        show_source(file, text)
        exec(compile(text, file, "exec", dont_inherit=True), vars(module))

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: object = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        written, package = "." * level + name, (globals or {}).get("__package__")
        name = resolve_name(written, package)
        top = name.partition(".")[0]
        if self.sources.neighbour(top) is None:
            library = builtins.__import__(name, fromlist=fromlist or ())
            return self._importlib if library is importlib else library
        module = self._module(name)
        if not fromlist:
            return self._module(top)
        for part in getattr(module, "__all__", ()) if "*" in fromlist else fromlist:
            if not hasattr(module, part) and self.sources.neighbour(f"{name}.{part}"):
                self._module(f"{name}.{part}")
        return module

    def _module(self, name: str) -> ModuleType:
        name = name.removeprefix(f"{self._name}.")
        if self.sources.neighbour(name.partition(".")[0]) is None:
            return importlib.import_module(name)
        parent, _, last = name.rpartition(".")
        package = self._module(parent) if parent else None
        if name not in self.helpers:
            if (found := self.sources.neighbour(name)) is None:
                raise ModuleNotFoundError(f"No module named {name!r}", name=name)
            try:
                self._load(found)
            except BaseException:
                self.helpers.pop(name, None)
                sys.modules.pop(f"{self._name}.{name}", None)
                raise
            if package:
                setattr(package, last, self.helpers[name])
        return self.helpers[name]

    def _load(self, found: Neighbour) -> None:
        name, file = found.name, str(found.file)
        if found.text is None and not found.folder:
            loader = ExtensionFileLoader(name, file)
            self.helpers[name] = module_from_spec(ModuleSpec(name, loader, origin=file))
            loader.exec_module(self.helpers[name])
            return
        # It is listed before it runs, so that two neighbours may import each other.
        module = self.helpers[name] = ModuleType(f"{self._name}.{name}")
        module.__file__, module.__package__ = file, found.package
        if found.folder:
            module.__path__ = [str(found.folder)]
        self._run(module, file, found.text or "")
