"""The text of a user's Python file and of its neighbours, which a command reads only once.

A neighbour is a module or a package that the file imports from its own folder, or from a folder
that it adds to `sys.path`.
"""

import ast
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from importlib.util import resolve_name
from pathlib import Path

from attrs import define, field, frozen

from onesixth.errors import InputError
from onesixth.files.text import read_text

MAX_BYTES = 4 * 2**20

_OWN_PACKAGES = ("__main__", "onesixth", "onesixth_spec", "onesixth_impl")
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)


@frozen
class Neighbour:
    name: str
    root: Path
    """The folder that its dotted name starts from."""
    file: Path
    text: str | None
    """`None` for a compiled extension, and for a package that has no `__init__.py`."""
    folder: Path | None
    """Where its own modules lie, if it is a package."""

    @property
    def package(self) -> str:
        """What its relative imports start from."""
        return self.name if self.folder else self.name.rpartition(".")[0]


@define
class Sources:
    """The first load of a file fills this in. Any later load runs what it holds."""

    path: Path
    """As the user gave it."""
    place: Path
    """The same, but absolute."""
    text: str
    imported: dict[str, Neighbour | None] = field(factory=dict)
    """Each name that may be imported, with `None` for one that is no neighbour."""
    is_complete: bool = False
    _usual_folders: list[str] = field(factory=lambda: list(sys.path))

    @property
    def neighbours(self) -> list[Neighbour]:
        return [each for each in self.imported.values() if each]

    @property
    def texts(self) -> dict[str, str]:
        """By the file name that the compiled code has. The file itself comes first."""
        others = {str(each.file): each.text for each in self.neighbours if each.text is not None}
        return {str(self.path): self.text, **others}

    def neighbour(self, name: str) -> Neighbour | None:
        # While it loads, the file may yet add a folder to `sys.path`.
        if name not in self.imported or not (self.imported[name] or self.is_complete):
            found = self._look_for(name)
            if found and self.is_complete:
                raise ImportError(f"{name} was not read with this file; name it in an `import`")
            self.imported[name] = found
        return self.imported[name]

    def _look_for(self, name: str) -> Neighbour | None:
        if parent := name.rpartition(".")[0]:
            package = self.neighbour(parent)
            return _found_in(package.root, name) if package and package.folder else None
        if name in sys.stdlib_module_names or name in _OWN_PACKAGES:
            return None
        added = [Path(each).resolve() for each in _added_folders(self._usual_folders)]
        candidates = (_found_in(each, name) for each in (self.place.resolve().parent, *added))
        return next((each for each in candidates if each and not _hides_a_library(each)), None)

    def complete(self, have_run: set[str]) -> None:
        """Read what may be imported later, now that the file and these neighbours have run."""
        self._read_imports(self.text, "", has_run=True)
        seen = set[str]()
        while unseen := [each for each in self.neighbours if each.name not in seen]:
            for each in unseen:
                seen.add(each.name)
                self._read_imports(each.text or "", each.package, has_run=each.name in have_run)
        self.is_complete = True

    def _read_imports(self, text: str, package: str, *, has_run: bool) -> None:
        for _, name in imports_to_come(text, has_run=has_run):
            # A relative import with no package fails when it is run.
            with suppress(ImportError):
                self.neighbour(resolve_name(name, package))

    def require_unchanged(self) -> None:
        """A verdict is read as being about the files as they are, and witnesses replay on those."""
        for name, text in self.texts.items():
            file = self.place if name == str(self.path) else Path(name)
            if not file.is_file() or read_text(file, MAX_BYTES) != text:
                raise InputError(f"{name}: has changed since it was loaded; start again")


_already_read = ContextVar[dict[Path, Sources] | None]("already_read", default=None)


def already_read() -> dict[Path, Sources]:
    """By absolute path. Outside `reading_once` it is a new table each time."""
    known = _already_read.get()
    return {} if known is None else known


@contextmanager
def reading_once() -> Iterator[dict[Path, Sources]]:
    """Inside, and in the workers made there, every load of a file runs the text of the first."""
    token = _already_read.set(known := already_read())
    try:
        yield known
    finally:
        _already_read.reset(token)


@contextmanager
def restoring_sys_path() -> Iterator[None]:
    """Take out the folders that a file adds, so that the next file does not import from them."""
    before = list(sys.path)
    try:
        yield
    finally:
        added = _added_folders(before)
        sys.path[:] = [each for each in sys.path if each not in added]


def _added_folders(usual: list[str]) -> list[str]:
    return [each for each in sys.path if each not in usual and not is_installed(each)]


def is_installed(place: str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(place).parts)


def _found_in(root: Path, name: str) -> Neighbour | None:
    """In the order in which Python looks."""
    base = root.joinpath(*name.split("."))
    if (file := base / "__init__.py").is_file():
        return Neighbour(name, root, file, read_text(file, MAX_BYTES), base)
    for suffix in EXTENSION_SUFFIXES:
        if (file := Path(f"{base}{suffix}")).is_file():
            return Neighbour(name, root, file, None, None)
    if (file := Path(f"{base}.py")).is_file():
        return Neighbour(name, root, file, read_text(file, MAX_BYTES), None)
    return Neighbour(name, root, base, None, base) if name and base.is_dir() else None


def _hides_a_library(found: Neighbour) -> bool:
    usual = PathFinder.find_spec(found.name)
    if usual is None or usual.origin is None:
        return False
    return is_installed(usual.origin) or found.file == found.folder


def imports_to_come(text: str, *, has_run: bool) -> Iterator[tuple[int, str]]:
    """The line and the name of each. Once a module has run, only its functions can import."""
    try:
        tree = ast.parse(text)
    except SyntaxError:
        # It is reported if the module is ever imported.
        return
    scopes = [n for n in ast.walk(tree) if isinstance(n, _FUNCTIONS)] if has_run else [tree]
    for node in (inner for scope in scopes for inner in ast.walk(scope)):
        match node:
            case ast.Import(names):
                yield from ((node.lineno, alias.name) for alias in names)
            case ast.ImportFrom(module, names, level):
                start = "." * level + (f"{module}." if module else "")
                yield from ((node.lineno, start + alias.name) for alias in names)
            case ast.Call(ast.Name(called) | ast.Attribute(attr=called), [ast.Constant(name), *_]):
                if called in ("import_module", "__import__") and isinstance(name, str):
                    yield node.lineno, name
