"""Saving exported proofs. Only an older export is removed, which is known by how it starts."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from onesixth.errors import InputError
from onesixth.files.ledger import current_ledger, note_output, was_written
from onesixth.files.writing import write_file

MANIFEST = "manifest.json"
QUERY_MARK = "; A query of onesixth, for "
_UNMARKED_QUERY = "(set-logic ALL)\n; benchmark generated from python API"
"""How a query starts in a folder that an earlier version filled."""
_STARTS = {
    MANIFEST: r'\{\s*"format": \d+,\s*"kind": "certificate"',
    "STATEMENT.md": "<!-- The statement of a onesixth certificate",
    "verify.py": '"""The checker of a onesixth certificate',
    "*.smt2": "; A query of a onesixth certificate",
}


def _starts_with(path: Path, pattern: str) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open(encoding="utf-8", errors="replace") as file:
                return bool(re.match(pattern, file.read(400)))
    return False


def check_certificate_folder(folder: Path) -> None:
    """Refuse, before any work, a folder where a certificate would replace someone's file."""
    for name, start in _STARTS.items():
        if (folder / name).exists() and not _starts_with(folder / name, start):
            advice = "name another folder with --certificate"
            raise InputError(f"{folder / name}: is not part of a certificate; {advice}")


def certified_in(folder: Path) -> tuple[str, str | None] | None:
    """The claim and the reading of the certificate that lies there."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        manifest = json.loads((folder / MANIFEST).read_text("utf-8"))
        return manifest["claim"], manifest["reading"]
    return None


def remove_certificate(folder: Path) -> bool:
    """Whether none is left."""
    found = ((path, start) for name, start in _STARTS.items() for path in folder.glob(name))
    return _remove([path for path, start in found if _starts_with(path, start)])


def remove_queries(folder: Path, label: str) -> None:
    named = (p for p in folder.glob("*.smt2") if re.match(rf"{re.escape(label)}-\d{{3,}}-", p.name))
    start = "|".join(map(re.escape, (f"{QUERY_MARK}{label}\n", _UNMARKED_QUERY)))
    _remove([path for path in named if _starts_with(path, start)])


def save_files(folder: Path, files: Mapping[str, str]) -> bool:
    """Whether all were written. It stops at the first that is not."""
    for name, text in files.items():
        write_file(folder / name, text)
        if not was_written(folder / name):
            return False
    return True


def _remove(paths: Iterable[Path]) -> bool:
    """A failure is dealt with as one of writing is."""
    ledger = current_ledger()
    for path in paths:
        note_output(path)
        ledger.outputs.discard(path)
        try:
            path.unlink()
        except OSError as error:
            problem = f"{path}: is out of date, and cannot be removed: {error.strerror}"
            if ledger.unwritten is None:
                raise InputError(problem) from None
            ledger.unwritten[path] = problem
            return False
    return True
