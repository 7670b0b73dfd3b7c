"""Text for the terminal. Users' text is never read as markup or as control codes."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from onesixth.files.ledger import current_ledger
from onesixth.files.printable import printable
from onesixth.files.writing import json_text

_PIPED_WIDTH = 160


def _stream() -> TextIO:
    """Words for the reader make way for a file that goes to standard output."""
    return sys.stderr if current_ledger().file_on_stdout else sys.stdout


def _text(text: str, style: str = "") -> Text:
    """Spelled out before the layout is made, so that columns stay aligned."""
    encoding = _stream().encoding or "utf-8"
    shown = printable(text).encode(encoding, _stream().errors or "replace").decode(encoding)
    return Text(shown, style)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Leave it to the command line, since Rich's own exit status 1 would read as a verdict."""
        raise BrokenPipeError


def _console() -> Console:
    width = None if _stream().isatty() else _PIPED_WIDTH
    return _Console(file=_stream(), markup=False, highlight=False, emoji=False, width=width)


def say(text: str = "", style: str = "") -> None:
    _console().print(_text(text, style), soft_wrap=True)


def print_json(document: object) -> None:
    sys.stdout.write(json_text(document))


def print_table(
    columns: Sequence[str], rows: Iterable[Sequence[str | Text]], title: str = ""
) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in columns:
        table.add_column(_text(column), overflow="fold")
    for row in rows:
        table.add_row(*(_text(cell) if isinstance(cell, str) else cell for cell in row))
    if title:
        say(title, "bold")
    _console().print(table)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (done, total). The bar is drawn on standard error, if a terminal."""
    if not sys.stderr.isatty():
        yield lambda _done, _total: None
        return
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(description, total=None)
        yield lambda done, total: progress.update(task, completed=done, total=total)
