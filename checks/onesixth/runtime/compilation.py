"""Keeps Numba's compiling, which a cold cache needs once, out of a worker's time-out."""

from contextlib import ExitStack
from functools import cache

from numba.core import event

from onesixth.runtime.worker_process import off_the_clock


class _Pauser(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self._depth, self._pause = 0, ExitStack()

    def on_start(self, _event: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._pause.enter_context(off_the_clock())

    def on_end(self, _event: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._pause.close()


@cache
def compile_off_the_clock() -> None:
    """From now on, this process's clock stands still while Numba compiles or loads its cache."""
    event.register("numba:compiler_lock", _Pauser())
