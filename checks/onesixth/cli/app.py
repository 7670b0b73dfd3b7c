"""The `onesixth` command: its subcommands, and how errors become exit statuses."""

import codecs
import io
import os
import sys
import traceback
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from importlib.metadata import version
from pkgutil import iter_modules
from typing import Annotated, Any

import typer

from onesixth.cli import commands
from onesixth.cli.options import Exit
from onesixth.errors import HarnessError, InputError
from onesixth.output.terminal import printable

_SPELLED = {
    "ε": "eps", "α": "alpha", "β": "beta", "δ": "delta", "ρ": "rho", "ψ": "psi", "Ψ": "Psi",
    "Φ": "Phi", "Λ": "Lambda", "Σ": "Sigma", "Δ": "Delta", "≥": ">=", "≤": "<=", "−": "-",
    "·": "*", "×": "x", "⊗": "(x)", "→": "->", "∅": "{}", "≠": "!=", "±": "+-", "─": "-",
}  # fmt: skip


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_SPELLED.get(c, "?") for c in error.object[error.start : error.end]), error.end


def _complain(message: str) -> None:
    print(f"onesixth: {printable(message)}", file=sys.stderr)


def _closed_pipe() -> Exit:
    # Python flushes standard output once more as it exits.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return Exit.CLOSED_PIPE


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Keep every failure apart from the statuses 0 and 1, which are verdicts."""

    @wraps(command)
    def run(*arguments: Any, **options: Any) -> None:
        try:
            try:
                command(*arguments, **options)
            finally:
                sys.stdout.flush()
        except (typer.Exit, typer.BadParameter):
            raise
        except InputError as error:
            _complain(str(error))
            raise typer.Exit(Exit.BAD_INPUT) from None
        except BrokenPipeError:
            raise typer.Exit(_closed_pipe()) from None
        except KeyboardInterrupt:
            _complain("interrupted")
            raise typer.Exit(Exit.INTERRUPTED) from None
        except MemoryError:
            _complain("out of memory; try a smaller size")
            raise typer.Exit(Exit.NO_ANSWER) from None
        except Exception as error:
            detail = str(error) if isinstance(error, HarnessError) else traceback.format_exc()
            _complain(f"harness error: {detail}")
            raise typer.Exit(Exit.HARNESS_ERROR) from None

    return run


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
        app.command(module.name)(_guarded(command))
    return app


def main() -> None:
    codecs.register_error("onesixth-spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="onesixth-spell-out")
    build_app()(prog_name="onesixth")
