"""A user's replacement of a rule, wrapped so that any fault of it is one line with its place."""

import inspect
from collections.abc import Callable
from typing import Any

from onesixth.errors import InputError
from onesixth.runtime.user_code import blaming
from onesixth.variants.rules import RULES


class VariantError(InputError):
    """The code of a Python variant raised, or returned what the spec cannot use."""


class Guarded:
    """Calls a replacement, and checks its result. A proof reads `unguarded` instead."""

    def __init__(self, name: str, function: Callable[..., object], file: str) -> None:
        self.__name__, self.unguarded = name, function
        code = getattr(inspect.unwrap(function), "__code__", None)
        self._file: str = code.co_filename if code else file
        self._line: int | None = code.co_firstlineno if code else None
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        self._signature = inspect.Signature(
            [inspect.Parameter(parameter, kind) for parameter in RULES[name].parameters]
        )

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        if keywords:
            arguments = self._signature.bind(*arguments, **keywords).args
        try:
            with blaming(self._file, f"{self.__name__}: ", self._line):
                try:
                    return RULES[self.__name__].checked(self.unguarded(*arguments), arguments)
                except VariantError as error:
                    # Another replacement, which this one led to, is already blamed.
                    inner = error
        except InputError as error:
            raise VariantError(str(error)) from None
        raise inner
