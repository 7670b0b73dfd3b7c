"""The inside of a worker: it reads pickled tasks, and answers each on a pipe."""

import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from typing import BinaryIO

from onesixth.errors import HarnessError, InputError, NoAnswerError
from onesixth.runtime.descriptors import fill_standard_descriptors
from onesixth.runtime.sources import reading_once

NO_MEMORY = 101
"""The exit status of a worker that has run out of memory. Z3 ends with the same one."""


class Reply(Enum):
    """What a worker sends, each with a value. The first two end a task."""

    RETURNED = "returned"
    RAISED = "raised"
    PAUSED = "paused"
    RESUMED = "resumed"
    READ = "read"
    """Comes with the text of the users' files that the task has loaded."""


_replies: BinaryIO | None = None


def _send(data: bytes) -> None:
    if _replies is not None:
        try:
            _replies.write(data)
            _replies.flush()
        except BrokenPipeError:
            os._exit(1)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """In a worker, the time spent inside does not count towards the task's time-out."""
    _send(pickle.dumps((Reply.PAUSED, None)))
    try:
        yield
    finally:
        _send(pickle.dumps((Reply.RESUMED, None)))


def _exit_with_parent(lifeline: int) -> None:
    """End this process, and all that it started, once the other end of `lifeline` is closed."""
    if sys.platform == "win32":
        return
    if sys.platform == "linux":
        import fcntl

        # SIGIO is fatal even while compiled code keeps the thread below from running.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)

    def watch() -> None:
        os.read(lifeline, 1)
        os.killpg(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()


def _reply(requests: BinaryIO) -> bytes:
    try:
        with reading_once() as read:
            known, task = pickle.load(requests)
            read.update(known)
            result = task()
        return pickle.dumps((Reply.READ, read)) + pickle.dumps((Reply.RETURNED, result))
    except (InputError, HarnessError, NoAnswerError) as error:
        return pickle.dumps((Reply.RAISED, error))
    except MemoryError:
        os._exit(NO_MEMORY)
    except (Exception, SystemExit):
        return pickle.dumps((Reply.RAISED, HarnessError(traceback.format_exc())))


def serve(lifeline: int) -> None:
    global _replies
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    fill_standard_descriptors()
    _exit_with_parent(lifeline)
    # Whatever the work reads or prints must not touch the pipes that carry tasks and results.
    requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    while requests.peek(1):
        _send(_reply(requests))
