"""The `onesixth` command: its subcommands, and how errors become exit statuses."""

import codecs
import errno
import io
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from pkgutil import iter_modules
from typing import Annotated, TextIO

import typer

from onesixth.cli import commands
from onesixth.cli.options import Exit
from onesixth.errors import HarnessError, InputError
from onesixth.files.printable import in_ascii, printable
from onesixth.runtime.workers import NoAnswerError


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(in_ascii, error.object[error.start : error.end])), error.end


def _complain(message: str, *, lines: bool = False) -> None:
    text = printable(message if lines else message.replace("\n", "\\n"))
    try:
        print(f"onesixth: {text}", file=sys.stderr, flush=True)
    except OSError:
        _silence(sys.stderr)


def _silence(stream: TextIO) -> None:
    """Python flushes each stream once more as it exits, and would complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _exit_statuses() -> Iterator[None]:
    """Keep every failure apart from the statuses 0 and 1, which are verdicts."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except (typer.Exit, typer.BadParameter):
        raise
    except (Exception, KeyboardInterrupt) as error:
        sys.exit(_reported(error))


def _reported(error: BaseException) -> Exit:
    if isinstance(error, BrokenPipeError):
        _silence(sys.stdout)
        return Exit.CLOSED_PIPE
    if isinstance(error, InputError):
        _complain(str(error))
        return Exit.BAD_INPUT
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        _silence(sys.stdout)
        _complain(f"cannot write: {error.strerror}")
        return Exit.BAD_INPUT
    if isinstance(error, KeyboardInterrupt):
        _complain("; ".join(["interrupted", *getattr(error, "__notes__", [])]))
        return Exit.INTERRUPTED
    if isinstance(error, NoAnswerError):
        _complain(str(error))
        return Exit.NO_ANSWER
    if isinstance(error, MemoryError):
        _complain("out of memory; try a smaller size")
        return Exit.NO_ANSWER
    detail = str(error) if isinstance(error, HarnessError) else traceback.format_exc()
    _complain(f"harness error: {detail}", lines=True)
    return Exit.HARNESS_ERROR


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"onesixth {version('onesixth')}")
        raise typer.Exit


def _root(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Check, attack and simulate Gupta and Zhang's interactive coding scheme (arXiv 2207.01144)."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for module in iter_modules(commands.__path__):
        command = getattr(import_module(f"{commands.__name__}.{module.name}"), module.name)
        app.command(module.name)(_exit_statuses()(command))
    return app


def main() -> None:
    # Python leaves a stream as None if it was closed from the start.
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    codecs.register_error("onesixth-spell-out", _spell_out)
    streams = sys.stdout, sys.stderr
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="onesixth-spell-out")
    with _exit_statuses():
        try:
            build_app()(prog_name="onesixth")
        except SystemExit as stop:
            # Typer gives status 1 when `--help` meets a closed pipe.
            if isinstance(stop.__context__, BrokenPipeError):
                sys.stdout, sys.stderr = streams
                raise stop.__context__ from None
            raise
