"""The `onesixth` command: its subcommands, and how errors become exit statuses."""

import errno
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from pkgutil import iter_modules
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from onesixth.cli import commands
from onesixth.cli.options import Exit
from onesixth.cli.streams import complain, set_up_streams, silence
from onesixth.errors import HarnessError, InputError, NoAnswerError
from onesixth.files.ledger import keeping_ledger
from onesixth.runtime.sources import reading_once
from onesixth.runtime.time_limit import time_limit

_JOBS = {
    "Check the paper, or a change to it": ("check", "resilience", "guarantee", "hunt", "replay"),
    "Test an implementation": ("diff", "vectors", "serve"),
    "Run the protocol under attack": ("run", "solve", "scaling", "sweep"),
    "Share the results": ("report",),
    "Measure this tool": ("mutate", "bench"),
}
_MACHINE_LIMITS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EMFILE, errno.ENFILE, errno.EROFS)


class _CommandsByJob(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Each with the whole first paragraph of its help, where Typer would cut it short."""
        placed = [name for names in _JOBS.values() for name in names]
        others = [name for name in self.commands if name not in placed]
        width = max(map(len, self.commands))
        for job, names in {**_JOBS, "Other commands": others}.items():
            rows = [
                (name.ljust(width), " ".join((command.help or "").split("\n\n")[0].split()))
                for name in names
                if (command := self.commands.get(name))
            ]
            if rows:
                with formatter.section(job):
                    formatter.write_dl(rows)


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
        silence(sys.stdout.fileno())
        return Exit.CLOSED_PIPE
    if isinstance(error, InputError):
        complain(str(error))
        return Exit.BAD_INPUT
    if isinstance(error, OSError) and error.errno in _MACHINE_LIMITS:
        complain(": ".join(str(part) for part in (error.filename, error.strerror) if part))
        return Exit.BAD_INPUT
    if isinstance(error, RuntimeError) and str(error) == "can't start new thread":
        complain("the machine allows no more threads; try fewer --jobs")
        return Exit.BAD_INPUT
    if isinstance(error, KeyboardInterrupt):
        complain("; ".join(["interrupted", *getattr(error, "__notes__", [])]))
        return Exit.INTERRUPTED
    if isinstance(error, NoAnswerError):
        complain(str(error))
        return Exit.NO_ANSWER
    if isinstance(error, MemoryError):
        complain("out of memory; try a smaller size")
        return Exit.NO_ANSWER
    detail = str(error) if isinstance(error, HarnessError) else traceback.format_exc()
    complain(f"harness error: {detail}", lines=True)
    return Exit.HARNESS_ERROR


def _admit_unwritten(unwritten: Mapping[Path, str]) -> None:
    if unwritten:
        first, *others = unwritten.values()
        raise InputError(first + (f"; {len(others)} more could not be either" if others else ""))


def _as_command(function: Callable[..., None]) -> Callable[..., None]:
    @wraps(function)
    def command(**arguments: Any) -> None:
        with _exit_statuses(), keeping_ledger() as ledger, reading_once():
            ledger.prints_json = bool(arguments.get("json"))
            ledger.unwritten = {}
            try:
                # Whatever the command, users' code that runs in this process can be stopped.
                with time_limit(arguments.get("timeout")):
                    function(**arguments)
            except typer.Exit:
                _admit_unwritten(ledger.unwritten)
                raise
            _admit_unwritten(ledger.unwritten)

    return command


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
        cls=_CommandsByJob,
        epilog="Start with `onesixth check`. `onesixth COMMAND --help` explains a command.",
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for module in iter_modules(commands.__path__):
        command = getattr(import_module(f"{commands.__name__}.{module.name}"), module.name)
        app.command(module.name)(_as_command(command))
    return app


def main() -> None:
    set_up_streams()
    streams = sys.stdout, sys.stderr
    with _exit_statuses():
        try:
            build_app()(prog_name="onesixth")
        except SystemExit as stop:
            # Typer gives status 1 when `--help` meets a closed pipe.
            if isinstance(stop.__context__, BrokenPipeError):
                sys.stdout, sys.stderr = streams
                raise stop.__context__ from None
            raise
