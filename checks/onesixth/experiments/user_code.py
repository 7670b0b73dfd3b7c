"""Protocols and adversaries that users give as `file.py:name`. The file is run."""

import runpy
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TypeVar

from onesixth.errors import InputError, quoted, suggestion

Argument = TypeVar("Argument")
Result = TypeVar("Result")


def python_file(reference: object) -> str | None:
    """The file of `file.py:name` or of a bare `file.py`, or `None` for anything else."""
    text = str(reference) if isinstance(reference, str | Path) else ""
    return next((p for p in (text.rpartition(":")[0], text) if p.lower().endswith(".py")), None)


@contextmanager
def _blamed_on(path: str) -> Iterator[None]:
    """What the user's code prints goes to standard error, and what it raises becomes one line."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        place = f"{path}, line {lines[-1]}" if lines else path
        detail = " ".join(str(error).split())[:200]
        raise InputError(f"{place}: {type(error).__name__}: {detail}") from error


def load_name(reference: str) -> object:
    path = python_file(reference) or reference
    name = reference[len(path) + 1 :]
    if not Path(path).is_file():
        raise InputError(f"{path}: there is no such file")
    if not name:
        raise InputError(f"{path}: name a function in it, as in {path}:function")
    with _blamed_on(path):
        names = runpy.run_path(path, run_name=f"onesixth_user_{Path(path).stem}")
    if name not in names:
        public = (key for key, value in names.items() if callable(value) and key[0] != "_")
        raise InputError(f"{path}: does not define {quoted(name)}; {suggestion(name, public)}")
    return names[name]


def guarded(function: Callable[[Argument], Result], reference: str) -> Callable[[Argument], Result]:
    path = python_file(reference) or reference

    def call(argument: Argument) -> Result:
        with _blamed_on(path):
            return function(argument)

    return call
