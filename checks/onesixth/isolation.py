"""Work done in a process of its own, which can be killed when its time is up.

Z3 does not always honour its own time-out. The workers are plain subprocesses, so a script that
calls the API needs no `if __name__ == "__main__"` guard.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from typing import Any, Self, TypeVar

from onesixth.errors import HarnessError, InputError

Result = TypeVar("Result")


class NoAnswerError(Exception):
    """The work ran out of time or memory, or its process died."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Worker:
    """One process, started on first use and again after it is killed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._closed = True
        self._kill()

    def _kill(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()

    def call(self, task: Callable[[], Result], timeout: float | None = None) -> Result:
        """Run a picklable callable, such as a `functools.partial` of a module's function."""
        if self._closed:
            raise NoAnswerError("stopped")
        process = self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # A fixed hash seed keeps the order of sets, and so each search, reproducible.
            env={**os.environ, "PYTHONHASHSEED": "0", "PYTHONPATH": os.pathsep.join(sys.path)},
        )
        assert process.stdin
        assert process.stdout
        started = time.monotonic()
        timer = threading.Timer(min(timeout or float("inf"), threading.TIMEOUT_MAX), process.kill)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            succeeded, value = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._kill()
            if timeout and time.monotonic() - started >= timeout:
                raise NoAnswerError(f"timed out after {timeout:g} s") from None
            raise NoAnswerError(f"its process ended with status {process.returncode}") from None
        finally:
            timer.cancel()
        if not succeeded:
            raise value
        result: Result = value
        return result


def run_all(
    tasks: Iterable[Callable[[], Result]], jobs: int, timeout: float | None = None
) -> Iterator[tuple[int, Result | NoAnswerError, float]]:
    """Yield each task's index, result and seconds, in the order in which they finish."""
    idle: queue.LifoQueue[Worker] = queue.LifoQueue()

    def run(index: int, task: Callable[[], Result]) -> tuple[int, Result | NoAnswerError, float]:
        worker, started = idle.get(), time.monotonic()
        try:
            return index, worker.call(task, timeout), time.monotonic() - started
        except NoAnswerError as error:
            return index, error, time.monotonic() - started
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        threads = ThreadPoolExecutor(jobs)
        # Registered first, so it runs after the workers are killed and never waits for one.
        stack.callback(threads.shutdown, cancel_futures=True)
        for _ in range(jobs):
            idle.put(stack.enter_context(Worker()))
        futures = [threads.submit(run, index, task) for index, task in enumerate(tasks)]
        yield from (future.result() for future in as_completed(futures))


def _exit_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, args=[os.getppid()], daemon=True).start()
    # Whatever the work prints must not reach the pipe that carries results.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        reply: tuple[bool, Any]
        try:
            reply = True, pickle.load(sys.stdin.buffer)()
        except (InputError, HarnessError) as error:
            reply = False, error
        except MemoryError:
            os._exit(1)
        except Exception:
            reply = False, HarnessError(traceback.format_exc())
        with suppress(BrokenPipeError):
            pickle.dump(reply, replies)
            replies.flush()


if __name__ == "__main__":
    _serve()
