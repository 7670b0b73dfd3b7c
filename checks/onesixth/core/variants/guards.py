"""A user's replacement of a rule, wrapped so that any fault of it is one line with its place."""

import inspect
from collections.abc import Callable
from typing import Any

from onesixth.core.variants.rules import RULES
from onesixth.errors import InputError
from onesixth.runtime.user_code import blaming


class VariantError(InputError):
    """The code of a Python variant raised, or returned what the spec cannot use."""


def _with_possible_outcomes(step: Callable[..., Any]) -> Callable[..., object]:
    """A run drops the outcomes of probability 0, so a proof must too."""

    def possible(*arguments: object) -> object:
        return tuple((chance, reaction) for chance, reaction in step(*arguments) if chance != 0)

    return possible


class Guarded:
    """Calls a replacement, and checks its result. A proof reads `unguarded` instead."""

    def __init__(self, name: str, function: Callable[..., object], file: str) -> None:
        self.__name__, self._function = name, function
        self.unguarded = _with_possible_outcomes(function) if name == "step" else function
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
                    return RULES[self.__name__].checked(self._function(*arguments), arguments)
                except VariantError as error:
                    # Another replacement, which this one led to, is already blamed.
                    inner = error
        except InputError as error:
            raise VariantError(str(error)) from None
        raise inner
