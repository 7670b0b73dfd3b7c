"""Claims share their proofs, and their failures too."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from onesixth.core.solver import ProofFailure, UnprovedError

_Result = TypeVar("_Result")


class ProofMemory:
    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def recall(self, compute: Callable[..., _Result], *arguments: Hashable) -> _Result:
        """`compute(*arguments)`, which runs only the first time."""
        if (key := (compute, arguments)) not in self._known:
            try:
                self._known[key] = compute(*arguments)
            except UnprovedError as error:
                self._known[key] = error.failure
        result: _Result | ProofFailure = self._known[key]
        if isinstance(result, ProofFailure):
            raise UnprovedError(result)
        return result
