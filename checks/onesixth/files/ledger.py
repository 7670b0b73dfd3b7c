"""The files that one command reads and writes, so that it never writes over what it reads.

An input may be named anywhere, such as inside a campaign file, so no command can list them all.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from attrs import define, field

from onesixth.errors import InputError


@define
class Ledger:
    inputs: set[Path] = field(factory=set)
    outputs: set[Path] = field(factory=set)
    folders: set[Path] = field(factory=set)
    """Where output files will be saved."""
    unwritten: dict[Path, str] | None = None
    """The files that could not be written, with the reasons. If this is `None`, a failure raises.

    A command collects them, so that a full disk costs it neither its answer nor its other files.
    """
    prints_json: bool = False
    """Whether standard output is kept for one JSON document."""
    file_on_stdout: bool = False
    """Whether an output file goes to standard output, which then holds nothing else."""


_CURRENT = ContextVar[Ledger | None]("ledger", default=None)


def current_ledger() -> Ledger:
    """Outside `keeping_ledger` it is a new one each time, so nothing is remembered."""
    return _CURRENT.get() or Ledger()


@contextmanager
def keeping_ledger() -> Iterator[Ledger]:
    ledger = current_ledger()
    token = _CURRENT.set(ledger)
    try:
        yield ledger
    finally:
        _CURRENT.reset(token)


def note_input(path: Path) -> None:
    ledger = current_ledger()
    # First, so that the file is safe even from a caller that goes on after this error.
    ledger.inputs.add(path)
    for output in ledger.outputs:
        refuse_same(path, output)


def note_output(path: Path) -> None:
    ledger = current_ledger()
    for given in ledger.inputs:
        refuse_same(given, path)
    for folder in (path.parent, *ledger.folders, *(other.parent for other in ledger.outputs)):
        for output in (path, *ledger.outputs):
            _refuse_file_as_folder(output, folder)
    ledger.outputs.add(path)


def note_folder(folder: Path) -> None:
    ledger = current_ledger()
    for output in ledger.outputs:
        _refuse_file_as_folder(output, folder)
    ledger.folders.add(folder)


def was_written(path: Path) -> bool:
    """Whether a file that was given to `write_file` may be named as saved."""
    return path not in (current_ledger().unwritten or {})


def _refuse_file_as_folder(output: Path, folder: Path) -> None:
    if folder.resolve().is_relative_to(output.resolve()):
        raise InputError(f"{output}: is named both as a file and as a folder")


def refuse_same(given: Path, output: Path) -> None:
    if given.exists() and output.exists():
        # A terminal may well be both.
        same = given.samefile(output) and not given.is_char_device()
    else:
        same = given.resolve() == output.resolve()
    if same:
        raise InputError(f"{output}: is also an input; name another file")
