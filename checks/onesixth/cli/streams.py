"""The standard streams, set up so that output arrives whole or the command says that it did not."""

import codecs
import io
import logging
import os
import sys
from typing import Any, TextIO

from onesixth.errors import InputError
from onesixth.files.printable import in_ascii, printable
from onesixth.files.writing import write_all
from onesixth.runtime.descriptors import fill_standard_descriptors

_SPELL_OUT = "onesixth-spell-out"


class _WholeWrites(io.FileIO):
    """Writes all that it is given. Python's own drops what the system does not take at once."""

    def write(self, data: Any) -> int:
        try:
            write_all(self.fileno(), data)
        except BrokenPipeError:
            raise
        except OSError as error:
            silence(self.fileno())
            raise InputError(f"cannot write to standard output: {error.strerror}") from None
        return len(data)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        complain(record.getMessage())


def set_up_streams() -> None:
    fill_standard_descriptors()
    # Python leaves a stream as None if it was closed from the start.
    sys.stdin = sys.stdin or open(os.devnull)  # noqa: SIM115
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    codecs.register_error(_SPELL_OUT, _spell_out)
    is_original = sys.stdout is sys.__stdout__
    if is_original and not sys.stdout.isatty():
        sys.stdout = _with_whole_writes(sys.stdout)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)
    notices = logging.getLogger("onesixth")
    notices.handlers, notices.propagate = [_Notices()], False


def _with_whole_writes(stream: TextIO) -> TextIO:
    raw = _WholeWrites(stream.fileno(), "w", closefd=False)
    return io.TextIOWrapper(raw, stream.encoding, write_through=True)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(in_ascii, error.object[error.start : error.end])), error.end


def complain(message: str, *, lines: bool = False) -> None:
    text = printable(message if lines else message.replace("\n", "\\n"))
    try:
        print(f"onesixth: {text}", file=sys.stderr, flush=True)
    except OSError:
        silence(sys.stderr.fileno())


def silence(descriptor: int) -> None:
    """Python flushes each stream once more as it exits, and would complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
