"""Text for the terminal. Users' text is never read as markup or as control codes."""

import logging
import sys
import time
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
_SECONDS_OF_SILENCE = 90
_SECONDS_TO_A_FORECAST = 3
_SECONDS_BETWEEN_FORECASTS = 60
_SECONDS_WORTH_TELLING = 30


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


class _Forecast:
    """Where no bar can be drawn, says now and then that long work is going on.

    It counts this process's own CPU time, so a busy machine does not make short work speak up.
    Work that other processes do gets no forecast, only a count after a long silence.
    """

    def __init__(self, description: str) -> None:
        self._description = description.lower()
        self._first_done, self._started, self._due = 0, 0.0, 0.0
        self._last_word = time.monotonic()

    def __call__(self, done: int, total: int) -> None:
        now = time.process_time()
        if time.monotonic() - self._last_word > _SECONDS_OF_SILENCE:
            self._say("%d of %d done", done, total)
        if not self._first_done:
            # The first step includes any compiling, and says nothing of the pace.
            self._first_done, self._started, self._due = done, now, now + _SECONDS_TO_A_FORECAST
        elif now >= self._due and done > self._first_done:
            left = (now - self._started) * (total - done) / (done - self._first_done)
            if left > _SECONDS_WORTH_TELLING:
                self._due = now + _SECONDS_BETWEEN_FORECASTS
                wait = f"{left:.0f} seconds" if left < 120 else f"{left / 60:.0f} minutes"
                self._say("%d%% done, about %s to go", 100 * done // total, wait)

    def _say(self, text: str, *values: object) -> None:
        self._last_word = time.monotonic()
        logging.getLogger(__name__).warning(f"%s: {text}", self._description, *values)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (done, total). The bar is drawn on standard error, if a terminal."""
    if not sys.stderr.isatty():
        yield _Forecast(description)
        return
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(description, total=None)
        yield lambda done, total: progress.update(task, completed=done, total=total)
