"""A file's text, whichever encoding and line ends it was saved with."""

import codecs
from pathlib import Path

from onesixth.errors import InputError, quoted
from onesixth.files.ledger import note_input

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZERO_BYTES: dict[tuple[bool, ...], str] = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
}


def read_text(path: Path, max_bytes: int) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{quoted(str(path))} is not a file name") from None
    note_input(path)
    if len(data) > max_bytes:
        raise InputError(f"{path}: is larger than the limit of {max_bytes // 1024:,} KiB")
    try:
        text = _decode(data)
    except UnicodeError:
        text = None
    if text is None or "\0" in text:
        raise InputError(f"{path}: is not text in UTF-8, UTF-16 or a Windows code page")
    # Old Windows editors end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Every format starts with an ASCII character, whose zero bytes show the width and the order.
    if unmarked := _ZERO_BYTES.get(tuple(byte == 0 for byte in data[:4])):
        return data.decode(unmarked)
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Keys and numbers are ASCII, which all code pages share. Only comments and names differ.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
