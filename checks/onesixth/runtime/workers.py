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
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Self, TypeVar

from onesixth.errors import HarnessError, InputError

Result = TypeVar("Result")

PROCESS_ENDED = "its process ended"
TIMED_OUT = "timed out"


class NoAnswerError(Exception):
    """The work ran out of time or memory, or its process died."""


class TimedOutError(NoAnswerError):
    """The work ran out of time."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_process(lifeline: int) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(lifeline)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        pass_fds=() if sys.platform == "win32" else (lifeline,),
        # A fixed hash seed keeps the order of sets, and so each search, reproducible.
        env={**os.environ, "PYTHONHASHSEED": "0", "PYTHONPATH": os.pathsep.join(sys.path)},
        # Ctrl-C then reaches the parent alone, and what the work starts is killed with it.
        process_group=None if sys.platform == "win32" else 0,
    )


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        process.kill()
    elif process.returncode is None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)


class Worker:
    """One process, started on first use and again after it is killed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._pipes = ExitStack()
        self._closed = False
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._closed = True
        self._kill()

    def _started(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise NoAnswerError("stopped")
            if self._process is None:
                watched, held = os.pipe()
                self._pipes.callback(os.close, watched)
                self._pipes.callback(os.close, held)
                self._process = _start_process(watched)
            return self._process

    def _kill(self) -> None:
        with self._lock:
            process, self._process = self._process, None
            if process:
                _kill_group(process)
                process.wait()
                for pipe in filter(None, (process.stdin, process.stdout)):
                    with suppress(OSError):
                        pipe.close()
            self._pipes.close()

    def call(self, task: Callable[[], Result], timeout: float | None = None) -> Result:
        """Run a picklable callable, such as a `functools.partial` of a module's function."""
        request, process, expired = pickle.dumps(task), self._started(), threading.Event()
        assert process.stdin
        assert process.stdout

        def expire() -> None:
            expired.set()
            _kill_group(process)

        timer = threading.Timer(min(timeout or float("inf"), threading.TIMEOUT_MAX), expire)
        timer.daemon = True
        timer.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            succeeded, value = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._kill()
            if expired.is_set():
                raise TimedOutError(f"{TIMED_OUT} after {timeout:g} s") from None
            raise NoAnswerError(f"{PROCESS_ENDED} with status {process.returncode}") from None
        except BaseException:
            # Otherwise the next task would be given this one's answer.
            self._kill()
            raise
        finally:
            timer.cancel()
        timer.join()
        if expired.is_set():
            self._kill()
        if not succeeded:
            raise value
        result: Result = value
        return result


def run_all(
    tasks: Iterable[Callable[[], Result]], jobs: int, timeout: float | None = None
) -> Generator[tuple[int, Result | NoAnswerError, float], None, None]:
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
        # Tasks are drawn a few at a time, since a campaign may have very many.
        futures = (threads.submit(run, index, task) for index, task in enumerate(tasks))
        running: set[Future[tuple[int, Result | NoAnswerError, float]]] = set()
        while running := running.union(islice(futures, 4 * jobs - len(running))):
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in finished)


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


def _reply(task: Callable[[], object]) -> bytes:
    try:
        return pickle.dumps((True, task()))
    except (InputError, HarnessError, NoAnswerError) as error:
        return pickle.dumps((False, error))
    except MemoryError:
        os._exit(1)
    except Exception:
        return pickle.dumps((False, HarnessError(traceback.format_exc())))


def _serve(lifeline: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _exit_with_parent(lifeline)
    # Whatever the work reads or prints must not touch the pipes that carry tasks and results.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    while requests.peek(1):
        try:
            replies.write(_reply(lambda: pickle.load(requests)()))
            replies.flush()
        except BrokenPipeError:
            os._exit(1)


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
