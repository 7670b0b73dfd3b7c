"""Protocols and adversaries that users give as `file.py:name`. The file is run."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from onesixth.errors import InputError, quoted, suggestion
from onesixth.runtime.user_code import blaming, load_file

Argument = TypeVar("Argument")
Result = TypeVar("Result")


def python_file(reference: object) -> str | None:
    """The file of `file.py:name` or of a bare `file.py`, or `None` for anything else."""
    text = str(reference) if isinstance(reference, str | Path) else ""
    return next((p for p in (text.rpartition(":")[0], text) if p.lower().endswith(".py")), None)


def load_name(reference: str) -> object:
    path = python_file(reference) or reference
    name = reference[len(path) + 1 :]
    if not Path(path).is_file():
        raise InputError(f"{path}: there is no such file")
    if not name:
        raise InputError(f"{path}: name a function in it, as in {path}:function")
    names = vars(load_file(path).module)
    if name not in names:
        public = (key for key, value in names.items() if callable(value) and key[0] != "_")
        raise InputError(f"{path}: does not define {quoted(name)}; {suggestion(name, public)}")
    return names[name]


def guarded(function: Callable[[Argument], Result], reference: str) -> Callable[[Argument], Result]:
    path = python_file(reference) or reference

    def call(argument: Argument) -> Result:
        with blaming(path):
            return function(argument)

    return call
