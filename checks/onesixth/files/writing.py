"""Output files: exact in content, and replaced whole or not at all."""

import json
import os
import secrets
import select
import shutil
import stat
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from enum import Enum
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from onesixth.errors import InputError, quoted
from onesixth.files.ledger import current_ledger, note_folder, note_output, refuse_same

LARGEST_SAFE_INTEGER = 2**53

Document: TypeAlias = dict[str, Any]
"""What is written to a JSON file. Fractions in it become strings."""


def jsonable(value: object) -> Any:
    """`value` with rationals, and integers that a double would round, as strings."""
    if isinstance(value, Enum):
        return jsonable(value.value)
    if isinstance(value, Fraction | Path):
        return str(value)
    if isinstance(value, int) and abs(value) > LARGEST_SAFE_INTEGER:
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return value


def json_text(document: object) -> str:
    """ASCII only, so that it survives any terminal."""
    return json.dumps(jsonable(document), indent=1, allow_nan=False) + "\n"


def write_json(path: str | os.PathLike[str], document: object) -> None:
    write_file(path, json_text(document))


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    unwritten = current_ledger().unwritten
    try:
        if not _holds(Path(path), data):
            _write(path, data)
    except InputError as error:
        if unwritten is None:
            raise
        unwritten[Path(path)] = str(error)
    else:
        if unwritten:
            unwritten.pop(Path(path), None)


def _write(path: str | os.PathLike[str], data: bytes) -> None:
    check_writable(path)
    # Once it is written, the same command may read it back.
    current_ledger().outputs.discard(Path(path))
    try:
        if descriptor := _standard_descriptor(Path(path)):
            # Opened again by name, it would have a position of its own, and be written over.
            for printed in filter(None, (sys.stdout, sys.stderr)):
                printed.flush()
            write_all(descriptor, data)
        elif _is_stream(Path(path)):
            with Path(path).open("ab") as stream:
                stream.write(data)
        else:
            _replace(Path(path).resolve(), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_all(descriptor: int, data: bytes | memoryview) -> None:
    """The system may take only a part at a time, or nothing for a while."""
    left = memoryview(data)
    while left:
        try:
            left = left[os.write(descriptor, left) :]
        except BlockingIOError:
            select.select([], [descriptor], [])


def _holds(path: Path, data: bytes) -> bool:
    """Whether the file is an input that has these bytes, as when a saved witness is found again."""
    with suppress(OSError):
        return path in current_ledger().inputs and path.is_file() and path.read_bytes() == data
    return False


def _standard_descriptor(path: Path) -> int | None:
    """1 or 2, if this is the file or the pipe that standard output or standard error leads to."""
    for descriptor in (1, 2):
        with suppress(OSError):
            status = os.fstat(descriptor)
            if os.path.samestat(path.stat(), status) and not stat.S_ISCHR(status.st_mode):
                return descriptor
    return None


def is_plain_file(path: Path) -> bool:
    """Whether writing there twice leaves only the second content, and other files fit beside it."""
    return not (_is_stream(path) or _standard_descriptor(path))


def _is_stream(path: Path) -> bool:
    """A pipe or a device must not be replaced, nor the file behind `/dev/stdout`."""
    return path.exists() and (not path.is_file() or str(path).startswith(("/dev/std", "/dev/fd/")))


def _replace(target: Path, data: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".onesixth-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: str | os.PathLike[str], *inputs: str | os.PathLike[str] | None) -> None:
    """Refuse a bad output path before the work that would be lost, and never overwrite an input.

    Within a command, every file that it reads counts as an input too, earlier or later.
    """
    target = Path(path)
    with _blamed_on(path):
        if target.is_dir() or str(path).endswith(("/", os.sep)):
            raise InputError(f"{path}: is a folder; name a file")
        for given in filter(None, inputs):
            refuse_same(Path(given), target)
        note_output(target)
        # Adapters, and what users' files import, are read by other processes.
        if target.suffix.lower() in (".py", ".js") and target.is_file():
            raise InputError(f"{path}: is source code, which may be an input; name another file")
        if descriptor := _standard_descriptor(target):
            if descriptor == 1:
                _take_stdout(path)
        elif _is_stream(target):
            _require_permission(path, target)
        else:
            # A file is replaced by renaming another over it, for which its folder must be writable.
            _require_folder(path, target.resolve().parent)
            if target.exists():
                _require_permission(path, target)


def check_folder(folder: str | os.PathLike[str], option: str = "") -> None:
    """Refuse a folder in which no file can be saved. `option` is how to name another."""
    try:
        with _blamed_on(folder):
            _require_folder(folder, Path(folder).resolve())
            note_folder(Path(folder))
    except InputError as error:
        advice = f"; name another folder with {option}" if option else ""
        raise InputError(f"{error}{advice}") from None


def _take_stdout(path: str | os.PathLike[str]) -> None:
    ledger = current_ledger()
    if ledger.prints_json:
        raise InputError(f"{path}: is where --json prints; name another file")
    ledger.file_on_stdout = True


def _require_folder(path: str | os.PathLike[str], folder: Path) -> None:
    nearest = next(place for place in (folder, *folder.parents) if place.exists())
    if not nearest.is_dir():
        raise InputError(f"{path}: cannot be written: {nearest} is not a folder")
    _require_permission(path, nearest)


def _require_permission(path: str | os.PathLike[str], place: Path) -> None:
    if not os.access(place, os.W_OK):
        raise InputError(f"{path}: cannot be written: no permission for {place}")


@contextmanager
def _blamed_on(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    except InputError:
        raise
    except (RuntimeError, ValueError) as error:
        raise InputError(f"{quoted(str(path))}: cannot be written: {error}") from None
