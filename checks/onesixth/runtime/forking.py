"""Work done in a copy of this process, which may spoil its own memory or never return."""

import os
import pickle
import signal
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from onesixth.runtime.workers import NoAnswerError, TimedOutError

Result = TypeVar("Result")

_MOST_BYTES = 4 * 2**30


def limit_cpu_time(seconds: float) -> None:
    """End this process after that much more CPU time, however loaded the machine is."""
    signal.setitimer(signal.ITIMER_PROF, seconds)


def in_fork(work: Callable[[], Result]) -> Result:
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            _limit_memory()
            with os.fdopen(writing, "wb") as pipe:
                pickle.dump(work(), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        data = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status == -signal.SIGPROF:
        raise TimedOutError("ran out of CPU time")
    if status or not data:
        raise NoAnswerError(f"gave no answer, and ended with status {status}")
    result: Result = pickle.loads(data)
    return result


def _limit_memory() -> None:
    import resource

    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
