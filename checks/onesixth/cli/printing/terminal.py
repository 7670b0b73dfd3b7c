"""Text for the terminal. Users' text is never read as markup or as control codes."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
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
_SECONDS_OF_SILENCE = 30
_SECONDS_TO_A_FORECAST = 3
_SECONDS_BETWEEN_FORECASTS = 60
_SECONDS_WORTH_TELLING = 30


def _stream() -> TextIO:
    """Messages go to standard error when an output file is written to standard output."""
    return sys.stderr if current_ledger().file_on_stdout else sys.stdout


def _text(text: str, style: str = "") -> Text:
    """Characters that the terminal lacks are replaced first, so that columns stay aligned."""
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
    Work that other processes do gets no forecast, only a count after each long silence. That count
    ends with the latest message to the logger `onesixth.progress`.
    """

    def __init__(self, description: str) -> None:
        self._description = description.lower()
        self._first_done, self._started, self._due = 0, 0.0, 0.0
        self._last_word = self._began = time.monotonic()
        self._count, self._detail = "", ""

    def __call__(self, done: int, total: int) -> None:
        now, self._count, self._detail = time.process_time(), f", {done} of {total} done", ""
        if not self._first_done:
            # The first step includes any compiling, and says nothing of the pace.
            self._first_done, self._started, self._due = done, now, now + _SECONDS_TO_A_FORECAST
        elif now >= self._due and done > self._first_done:
            left = (now - self._started) * (total - done) / (done - self._first_done)
            if left > _SECONDS_WORTH_TELLING:
                self._due = now + _SECONDS_BETWEEN_FORECASTS
                wait = f"{left:.0f} seconds" if left < 120 else f"{left / 60:.0f} minutes"
                self._say("%d%% done, about %s to go", 100 * done // total, wait)

    def filter(self, record: logging.LogRecord) -> bool:
        """Keeps a message to `onesixth.progress` for the next count, and hides it until then."""
        self._detail = f", {record.getMessage()}"
        return False

    def break_silences(self, ended: threading.Event) -> None:
        while not ended.wait(_SECONDS_OF_SILENCE / 30):
            if (now := time.monotonic()) - self._last_word > _SECONDS_OF_SILENCE:
                self._say("%.0f seconds so far%s%s", now - self._began, self._count, self._detail)

    def _say(self, text: str, *values: object) -> None:
        self._last_word = time.monotonic()
        logging.getLogger(__name__).warning(f"%s: {text}", self._description, *values)


@contextmanager
def _forecasting(description: str) -> Iterator[_Forecast]:
    forecast, ended = _Forecast(description), threading.Event()
    details = logging.getLogger("onesixth.progress")
    details.addFilter(forecast)
    details.setLevel(logging.INFO)
    # A machine that can start no thread gets the work done all the same.
    with suppress(RuntimeError):
        threading.Thread(target=forecast.break_silences, args=[ended], daemon=True).start()
    try:
        yield forecast
    finally:
        ended.set()
        details.setLevel(logging.NOTSET)
        details.removeFilter(forecast)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (done, total). The bar is drawn on standard error, if a terminal."""
    if not sys.stderr.isatty():
        with _forecasting(description) as forecast:
            yield forecast
        return
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(description, total=None)
        yield lambda done, total: progress.update(task, completed=done, total=total)
