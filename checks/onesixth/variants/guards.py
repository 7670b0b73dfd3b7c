"""Running a Python variant, so that any fault of it is one line with its place."""

import inspect
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import onesixth_spec
from onesixth.core.variants.rules import with_checked_result
from onesixth.errors import HarnessError, InputError
from onesixth.runtime.neighbours import show_source
from onesixth.runtime.sources import Sources
from onesixth.runtime.user_code import blaming

_SPEC_FOLDER = Path(onesixth_spec.__file__).parent


class VariantError(InputError):
    """The code of a Python variant raised, or returned what the spec cannot use."""


class Guarded:
    """A replacement of a rule. A run calls `unguarded` through this, and a proof reads it."""

    def __init__(self, name: str, function: Callable[..., object], file: str) -> None:
        self.__name__, self.unguarded = name, with_checked_result(name, function)
        code = getattr(inspect.unwrap(function), "__code__", None)
        self._file: str = code.co_filename if code else file
        self._line: int | None = code.co_firstlineno if code else None

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        try:
            with blaming(self._file, f"{self.__name__}: ", self._line):
                try:
                    return self.unguarded(*arguments, **keywords)
                except VariantError as error:
                    # Another replacement, which this one led to, is already blamed.
                    inner = error
        except InputError as error:
            raise VariantError(str(error)) from None
        raise inner


@contextmanager
def running(sources: Sources) -> Iterator[None]:
    """Around a block in which the variant is applied. It is blamed for what the spec raises."""
    for file, text in sources.texts.items():
        # Another version of the file may have been loaded since.
        show_source(file, text)
    try:
        yield
    except (InputError, HarnessError, MemoryError):
        raise
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        if _SPEC_FOLDER not in Path(place.filename).parents:
            raise
        raise VariantError(
            f"{sources.path}: leads to a state that the spec cannot handle: "
            f"{place.name} raises {type(error).__name__}: {str(error)[:200]}"
        ) from None
