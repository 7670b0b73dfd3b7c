"""Output files: exact in content, and replaced whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from onesixth.errors import InputError, quoted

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
    check_writable(path)
    try:
        if _is_stream(Path(path)):
            with Path(path).open("ab") as stream:
                stream.write(data)
        else:
            _replace(Path(path).resolve(), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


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
    """Refuse a bad output path before the work that would be lost, and never overwrite an input."""
    target = Path(path)
    try:
        if target.is_dir() or str(path).endswith(("/", os.sep)):
            raise InputError(f"{path}: is a folder; name a file")
        if any(given and _same_file(Path(given), target) for given in inputs):
            raise InputError(f"{path}: is also an input; name another file")
        folder = next(place for place in target.resolve().parents if place.exists())
        # A file is replaced by renaming another over it, for which its folder must be writable.
        needed = [target] if _is_stream(target) else [p for p in (target, folder) if p.exists()]
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    except InputError:
        raise
    except (RuntimeError, ValueError) as error:
        raise InputError(f"{quoted(str(path))}: cannot be written: {error}") from None
    if not folder.is_dir():
        raise InputError(f"{path}: cannot be written: {folder} is not a folder")
    if denied := [place for place in needed if not os.access(place, os.W_OK)]:
        raise InputError(f"{path}: cannot be written: no permission for {denied[0]}")


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()
