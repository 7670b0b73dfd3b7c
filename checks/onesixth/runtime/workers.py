"""Work done in a process of its own, which can be killed when its time is up.

Z3 does not always honour its own time-out. The workers are plain subprocesses, so a script that
calls the API needs no `if __name__ == "__main__"` guard.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, Self, TypeVar

from onesixth.errors import OUT_OF_MEMORY, InputError
from onesixth.errors import NoAnswerError as NoAnswerError
from onesixth.errors import TimedOutError as TimedOutError
from onesixth.files.located import Located
from onesixth.runtime.descriptors import affordable_workers, fill_standard_descriptors
from onesixth.runtime.sources import already_read
from onesixth.runtime.worker_process import NO_MEMORY, Reply, serve

Key = TypeVar("Key")
Result = TypeVar("Result")
Failure = TypeVar("Failure", bound=Exception)

PROCESS_ENDED = "its process ended"
TIMED_OUT = "timed out"

_STARTING = threading.Lock()
"""Starting a process takes more descriptors than keeping one, so they start in turn."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def checked_jobs(jobs: object) -> int:
    return usable_cores() if jobs is None else Located(jobs, "jobs").integer(1, 1024)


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


def _ending(status: int) -> str:
    if status == NO_MEMORY:
        return f"{PROCESS_ENDED} because {OUT_OF_MEMORY}"
    # That is how the system ends a process when it has no memory left.
    killed = f", perhaps because {OUT_OF_MEMORY}" if status == -9 else ""
    return f"{PROCESS_ENDED} with status {status}{killed}"


class _Countdown:
    """Calls `expire` once it has run for `seconds` in all. Pauses nest."""

    def __init__(self, seconds: float, expire: Callable[[], None]) -> None:
        self._left, self._expire, self._pauses = seconds, expire, 1
        self.resume()

    def resume(self) -> None:
        self._pauses -= 1
        if not self._pauses:
            self._since = time.monotonic()
            self._timer = threading.Timer(min(self._left, threading.TIMEOUT_MAX), self._expire)
            self._timer.daemon = True
            self._timer.start()

    def pause(self) -> None:
        self._pauses += 1
        if self._pauses == 1:
            self._timer.cancel()
            self._timer.join()
            self._left -= time.monotonic() - self._since


class Worker:
    """One process, started on first use and again after it is killed.

    Each new process first runs `prepare`, which no time-out covers. A user's file that any task
    has loaded keeps its text for the later ones, and for the `reading_once` block around this.
    """

    def __init__(self, prepare: Callable[[], object] | None = None) -> None:
        self._prepare = prepare
        self._read = already_read()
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
                try:
                    with _STARTING:
                        self._process = self._start()
                except OSError as error:
                    self._pipes.close()
                    raise InputError(f"cannot start a worker process: {error.strerror}") from None
            return self._process

    def _start(self) -> subprocess.Popen[bytes]:
        fill_standard_descriptors()
        watched, held = os.pipe()
        self._pipes.callback(os.close, held)
        try:
            return _start_process(watched)
        finally:
            os.close(watched)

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
        if self._process is None and self._prepare:
            self._call(self._prepare, None)
        return self._call(task, timeout)

    def timed(
        self, task: Callable[[], Result], timeout: float | None, kept: type[Failure]
    ) -> tuple[Result | Failure, float]:
        """The result, or the exception if it has the type `kept`, and the seconds taken."""
        started = time.monotonic()
        try:
            return self.call(task, timeout), time.monotonic() - started
        except kept as error:
            return error, time.monotonic() - started

    def load(self, load: Callable[[Path], Result], path: Path, timeout: float) -> Result:
        """Load a user's file in the process, and name the file if that gives no answer."""
        try:
            # Receiving the function imports its module, which is not counted against the file.
            self.call(partial(callable, load))
            return self.call(partial(load, path), timeout)
        except NoAnswerError as error:
            raise type(error)(f"{path}: was not loaded: {error}") from None

    def _call(self, task: Callable[[], Result], timeout: float | None) -> Result:
        request = pickle.dumps((self._read.copy(), task))
        process, expired = self._started(), threading.Event()
        assert process.stdin
        assert process.stdout

        def expire() -> None:
            expired.set()
            _kill_group(process)

        countdown = _Countdown(timeout or float("inf"), expire)
        try:
            process.stdin.write(request)
            process.stdin.flush()
            while True:
                reply, value = pickle.load(process.stdout)
                if reply is Reply.PAUSED:
                    countdown.pause()
                elif reply is Reply.RESUMED:
                    countdown.resume()
                elif reply is Reply.READ:
                    self._read.update(value)
                else:
                    break
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._kill()
            if expired.is_set():
                raise TimedOutError(f"{TIMED_OUT} after {timeout:g} s") from None
            raise NoAnswerError(_ending(process.returncode)) from None
        except BaseException:
            # Otherwise the next task would be given this one's answer.
            self._kill()
            raise
        finally:
            countdown.pause()
        if expired.is_set():
            self._kill()
        if reply is Reply.RAISED:
            raise value
        result: Result = value
        return result


def run_groups(
    groups: Iterable[Iterable[tuple[Key, Callable[[], Result]]]],
    jobs: int,
    timeout: float | None = None,
    prepare: Callable[[], object] | None = None,
    *,
    kept: type[Failure],
) -> Generator[tuple[Key, Result | Failure, float], None, None]:
    """Yield each task's key, result and seconds as it ends. A group stays in one worker.

    An exception of the type `kept` counts as a result. Groups are drawn only as they are needed,
    since a campaign may have very many.
    """
    jobs, waiting = affordable_workers(jobs), iter(groups)
    running: dict[Future[tuple[Result | Failure, float]], tuple[Key, Worker, Iterator[Any]]] = {}

    def start_next(worker: Worker, tasks: Iterator[tuple[Key, Callable[[], Result]]]) -> None:
        for key, task in islice(tasks, 1):
            running[threads.submit(worker.timed, task, timeout, kept)] = key, worker, tasks

    with ExitStack() as stack:
        # Entered first, so that it is left after the workers are killed and never waits for one.
        threads = stack.enter_context(ThreadPoolExecutor(jobs))
        for _ in range(jobs):
            start_next(stack.enter_context(Worker(prepare)), chain.from_iterable(waiting))
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                key, worker, tasks = running.pop(future)
                start_next(worker, tasks)
                yield key, *future.result()


def run_all(
    tasks: Iterable[Callable[[], Result]],
    jobs: int,
    timeout: float | None = None,
    prepare: Callable[[], object] | None = None,
) -> Generator[tuple[int, Result | NoAnswerError, float], None, None]:
    """`run_groups` for tasks that share nothing. A task's key is its index."""
    groups = ([each] for each in enumerate(tasks))
    return run_groups(groups, jobs, timeout, prepare, kept=NoAnswerError)


if __name__ == "__main__":
    serve(int(sys.argv[1]))
