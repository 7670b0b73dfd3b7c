"""Running a user's Python, so that whatever goes wrong there is one line that names the place."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from os import PathLike
from pathlib import Path

from onesixth.errors import OUT_OF_MEMORY, InputError
from onesixth.files.text import read_text
from onesixth.runtime.neighbours import LoadedFile, is_users, with_plain_names
from onesixth.runtime.sources import MAX_BYTES, Sources, already_read, restoring_sys_path
from onesixth.runtime.time_limit import watch_users_code


def load_file(file: str | PathLike[str] | Sources) -> LoadedFile:
    """Run a user's file afresh, with the neighbours that it imports. Every kind loads here.

    Given `Sources`, or a file that this command has loaded before, it runs the same text again.
    """
    sources = file if isinstance(file, Sources) else _sources_at(Path(file))
    if sources.is_complete:
        sources.require_unchanged()
    loaded = LoadedFile(sources)
    with restoring_sys_path(), blaming(str(sources.path)):
        loaded.run()
        if not sources.is_complete:
            sources.complete(set(loaded.helpers))
    already_read().setdefault(sources.place, sources)
    return loaded


def _sources_at(path: Path) -> Sources:
    place = path.absolute()
    return already_read().get(place) or Sources(path, place, read_text(path, MAX_BYTES))


@contextmanager
def blaming(file: str, context: str = "", line: int | None = None) -> Iterator[None]:
    """Blame an exception on the last line of `file` that it passed through, or else on `line`.

    What the code prints goes to standard error, as standard output may have to hold JSON alone.
    """
    watch_users_code()
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:
        frames = list(traceback.walk_tb(error.__traceback__))[::-1]
        line = next((at for frame, at in frames if frame.f_code.co_filename == file), line)
        problem = OUT_OF_MEMORY if isinstance(error, MemoryError) else with_plain_names(str(error))
        if isinstance(error, SyntaxError) and error.filename == file:
            line, problem = error.lineno, error.msg
        if not isinstance(error, InputError):
            problem = ": ".join(filter(None, [type(error).__name__, problem]))
            inner = next(((f.f_code.co_filename, at) for f, at in frames if is_users(f)), None)
            if inner and inner[0] != file:
                problem += f" (in {Path(inner[0]).name}, line {inner[1]})"
        place = f"{file}, line {line}" if line else file
        raise InputError(f"{place}: {context}{' '.join(problem.split())[:300]}") from None
