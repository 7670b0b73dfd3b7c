"""Running a user's Python, so that whatever goes wrong there is one line that names the place."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from onesixth.errors import InputError


@contextmanager
def blaming(file: str, context: str = "", line: int | None = None) -> Iterator[None]:
    """Blame an exception on the last line of `file` that it passed through, or else on `line`.

    What the code prints goes to standard error, as standard output may have to hold JSON alone.
    """
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((frame.lineno for frame in reversed(frames) if frame.filename == file), line)
        problem = str(error)
        if isinstance(error, SyntaxError) and error.filename == file:
            line, problem = error.lineno, error.msg
        if not isinstance(error, InputError):
            problem = ": ".join(filter(None, [type(error).__name__, problem]))
        place = f"{file}, line {line}" if line else file
        raise InputError(f"{place}: {context}{' '.join(problem.split())[:300]}") from None
