"""Running a user's Python, so that whatever goes wrong there is one line that names the place."""

import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from os import PathLike
from pathlib import Path
from types import ModuleType

from attrs import frozen

from onesixth.errors import InputError
from onesixth.files.text import read_text
from onesixth.runtime.neighbours import compile_source, fresh_neighbours, is_neighbour

MAX_BYTES = 4 * 2**20


@frozen
class LoadedFile:
    module: ModuleType
    helpers: tuple[ModuleType, ...]
    """The modules beside the file that it imported, directly or through each other."""
    sources: Mapping[str, str]
    """The text that was compiled, by its code's file name. The file itself comes first."""


def load_file(path: str | PathLike[str]) -> LoadedFile:
    """Run a user's file afresh, with the files beside it that it imports. Every kind loads here."""
    source, file = read_text(Path(path), MAX_BYTES), str(path)
    module = ModuleType(f"onesixth_user_{Path(path).stem}")
    module.__file__ = file
    # Dataclasses look their module up.
    sys.modules[module.__name__] = module
    with fresh_neighbours(Path(path).resolve().parent) as neighbours, blaming(file):
        exec(compile_source(source, file), vars(module))
    return LoadedFile(module, tuple(neighbours.modules), {file: source, **neighbours.sources})


@contextmanager
def blaming(file: str, context: str = "", line: int | None = None) -> Iterator[None]:
    """Blame an exception on the last line of `file` that it passed through, or else on `line`.

    What the code prints goes to standard error, as standard output may have to hold JSON alone.
    """
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((frame.lineno for frame in reversed(frames) if frame.filename == file), line)
        problem = str(error)
        if isinstance(error, SyntaxError) and error.filename == file:
            line, problem = error.lineno, error.msg
        if not isinstance(error, InputError):
            problem = ": ".join(filter(None, [type(error).__name__, problem]))
        inner = next((f for f in reversed(frames) if is_neighbour(f.filename)), None)
        if inner and inner.filename != file and not isinstance(error, InputError):
            problem += f" (in {Path(inner.filename).name}, line {inner.lineno})"
        place = f"{file}, line {line}" if line else file
        raise InputError(f"{place}: {context}{' '.join(problem.split())[:300]}") from None
