"""A time limit on users' files where they run in the command's own process, and not in a worker.

A timer looks at the stack a few times a second, and interrupts the user's code once it has found
that code running at every look for long enough. So the harness's own work is never counted.
"""

import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from types import FrameType

from onesixth.errors import TimedOutError
from onesixth.files.arguments import checked_timeout
from onesixth.runtime.neighbours import is_users

USUAL_TIMEOUT = 600
_SECONDS_BETWEEN_LOOKS = 0.1


class _TimeIsUp(KeyboardInterrupt):
    """Like Ctrl-C, it passes through the user's `except Exception`."""


class _Watch(ExitStack):
    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.seconds, self._since = seconds, float("inf")

    def start(self) -> None:
        """Python gives signals to the main thread alone."""
        is_main = threading.current_thread() is threading.main_thread()
        if self._since == float("inf") and is_main and sys.platform != "win32":
            self._since, gap = time.monotonic(), _SECONDS_BETWEEN_LOOKS
            timer = signal.setitimer(signal.ITIMER_REAL, 0)
            self.callback(signal.setitimer, signal.ITIMER_REAL, *timer)
            self.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, self._look))
            self.callback(signal.setitimer, signal.ITIMER_REAL, 0)
            signal.setitimer(signal.ITIMER_REAL, gap, gap)

    def _look(self, _signal: int, top: FrameType | None) -> None:
        frame = next((each for each, _ in traceback.walk_stack(top) if is_users(each)), None)
        if frame is None:
            self._since = time.monotonic()
        elif time.monotonic() - self._since > self.seconds:
            place = f"{frame.f_code.co_filename}, line {frame.f_lineno}"
            raise _TimeIsUp(f"{place}: timed out after {self.seconds:g} s; --timeout gives longer")


_watch = ContextVar[_Watch | None]("watch", default=None)


@contextmanager
def time_limit(seconds: float | None = None) -> Iterator[None]:
    """With `None`, the limit is that of the enclosing block, or else the usual one."""
    seconds, outer = checked_timeout(seconds), _watch.get()
    if outer is not None and seconds in (None, outer.seconds):
        yield
        return
    token = _watch.set(watch := _Watch(seconds or USUAL_TIMEOUT))
    try:
        with watch:
            yield
    except _TimeIsUp as stop:
        raise TimedOutError(str(stop)) from None
    finally:
        _watch.reset(token)


def watch_users_code() -> None:
    """The timer starts only when a user's file is run, as the calling program may have its own."""
    if (watch := _watch.get()) is not None:
        watch.start()
