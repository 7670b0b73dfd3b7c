"""Imports of the Python files that lie beside a user's file, which are its neighbours.

Python would keep the first version of each, and one module for each name. Users edit a neighbour
between two calls, and have a `helper.py` in more than one folder.
"""

import linecache
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import decode_source
from pathlib import Path
from types import CodeType, ModuleType

from attrs import field, frozen

_OWN_PACKAGES = ("__main__", "onesixth", "onesixth_spec", "onesixth_impl")


@frozen
class Neighbours:
    """What one load imported."""

    modules: list[ModuleType] = field(factory=list)
    sources: dict[str, str] = field(factory=dict)


def compile_source(source: str, file: str) -> CodeType:
    """Tracebacks and `inspect` will show this text, even after the file is edited."""
    lines = [line + "\n" for line in source.split("\n")]
    linecache.cache[file] = (len(source), None, lines, file)
    return compile(source, file, "exec", dont_inherit=True)


class _UncachedLoader(SourceFileLoader):
    """Cached bytecode misses an edit that keeps the file's size and falls in the same second."""

    def exec_module(self, module: ModuleType) -> None:
        source = decode_source(self.get_data(self.path))
        _FINDER.files.add(self.path)
        for load in _FINDER.loads:
            load.modules.append(module)
            load.sources[self.path] = source
        exec(compile_source(source, self.path), vars(module))


class _NeighbourFinder:
    def __init__(self) -> None:
        self.folders: list[str] = []
        """The folder of the newest file comes first."""
        self.found: set[str] = set()
        self.files: set[str] = set()
        self.loads: list[Neighbours] = []
        """Those under way."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if path is None:
            spec = _neighbour(name, self.folders)
        else:
            inside = name.partition(".")[0] in self.found
            spec = PathFinder.find_spec(name, path) if inside else None
        if spec is not None and (spec.loader is None or type(spec.loader) is SourceFileLoader):
            self.found.add(name)
            if spec.origin:
                spec.loader = _UncachedLoader(name, spec.origin)
        return spec


_FINDER = _NeighbourFinder()


def is_neighbour(file: str) -> bool:
    return file in _FINDER.files


def _neighbour(name: str, folders: list[str]) -> ModuleSpec | None:
    """A neighbour never stands in for a library, which the harness may have yet to import."""
    if name in sys.stdlib_module_names or name in _OWN_PACKAGES:
        return None
    if (spec := PathFinder.find_spec(name, folders)) is None:
        return None
    usual = PathFinder.find_spec(name)
    place = Path(usual.origin).parts if usual and usual.origin else ()
    is_installed = "site-packages" in place or "dist-packages" in place
    return None if is_installed or (place and not spec.origin) else spec


@contextmanager
def fresh_neighbours(folder: Path) -> Iterator[Neighbours]:
    """Inside, an import of a file in `folder` runs that file as it is now.

    A module that the calling program had imported for itself is put back afterwards.
    """
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _FINDER)
    _FINDER.folders = list(dict.fromkeys([str(folder), *_FINDER.folders]))
    invalidate_caches()
    tops = {name.partition(".")[0] for name in list(sys.modules)}
    stale = {top for top in tops if _neighbour(top, [str(folder)])}
    hidden = {
        name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in stale
    }
    callers = {name: module for name, module in hidden.items() if name not in _FINDER.found}
    _FINDER.loads.append(Neighbours())
    try:
        yield _FINDER.loads[-1]
    finally:
        _FINDER.loads.pop()
        sys.modules.update(callers)
        _FINDER.found -= callers.keys()
