"""Tasks run on a Dask cluster, with the same time limit and results as in local processes."""

import logging
import queue
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import islice
from typing import Any, TypeVar

from onesixth.campaigns.kinds import prepare_worker
from onesixth.campaigns.store import RESUME
from onesixth.errors import HarnessError, InputError, quoted
from onesixth.runtime.workers import NoAnswerError, Worker

Result = TypeVar("Result")

CONNECT_SECONDS = 10
WORKERLESS_SECONDS = 120
"""How long to wait for a worker to join a cluster that has none."""

_INSTALL = "its scheduler and workers need the same release of onesixth as this machine"
_this_thread = threading.local()


@contextmanager
def connect(address: str) -> Iterator[Any]:
    client = _client(address)
    try:
        yield client
    finally:
        # A client that has lost its scheduler closes itself, and a second close at that moment
        # raises. That must not replace the sweep's result, or the reason why it stopped.
        with suppress(RuntimeError, OSError, CancelledError):
            client.close()


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'onesixth[cluster]'") from None
    if not address.strip():
        raise InputError("the scheduler's address is empty; write it like tcp://HOST:8786")
    # Dask logs a traceback for each of the failures that are reported here in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        problem = str(error).partition("\n")[0]
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {problem}") from None


def _run(
    task: Callable[[], Result], timeout: float, release: str
) -> tuple[Result | NoAnswerError, float]:
    """Runs in a thread of a Dask worker. A thread cannot be killed, so it keeps a process."""
    if version("onesixth") != release:
        raise InputError(f"a worker has onesixth {version('onesixth')}; {_INSTALL}")
    if not hasattr(_this_thread, "worker"):
        _this_thread.worker = Worker(prepare_worker)
    worker: Worker = _this_thread.worker
    return worker.timed(task, timeout, NoAnswerError)


def run_on_cluster(
    client: Any, tasks: Iterable[Callable[[], Result]], timeout: float
) -> Generator[tuple[int, Result | NoAnswerError, float], None, None]:
    """Like `run_all`. The scheduler itself hands a lost worker's tasks to the others."""
    try:
        yield from _finished(client, tasks, timeout)
    except HarnessError:
        raise
    except Exception as error:
        # Once the client has closed itself, its methods fail with errors of any type.
        if client.status != "running" or isinstance(error, OSError | CancelledError):
            raise NoAnswerError(f"the scheduler was lost; {RESUME}") from error
        if isinstance(error, RuntimeError | ImportError):
            cause = quoted(str(error).strip().partition("\n")[0], 120)
            raise InputError(f"the cluster refused the work ({cause}); {_INSTALL}") from error
        raise


def _finished(
    client: Any, tasks: Iterable[Callable[[], Result]], timeout: float
) -> Generator[tuple[int, Result | NoAnswerError, float], None, None]:
    from distributed import KilledWorker

    release, waiting = version("onesixth"), enumerate(tasks)
    running: dict[Any, int] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threads, counted = 0, float("-inf")
    while True:
        if time.monotonic() > counted + 1:
            threads, counted = _threads(client), time.monotonic()
        for index, task in islice(waiting, max(0, 4 * threads - len(running))):
            future = client.submit(_run, task, timeout, release, pure=False)
            running[future] = index
            future.add_done_callback(finished.put)
        if not running:
            return
        try:
            future = finished.get(timeout=1)
            outcome, seconds = future.result(timeout=CONNECT_SECONDS)
        except queue.Empty:
            continue
        except (KilledWorker, TimeoutError):
            # The time-out is for a result that was lost with its worker before it was fetched.
            outcome, seconds = NoAnswerError("its worker was lost"), 0.0
        yield running.pop(future), outcome, seconds


def _threads(client: Any) -> int:
    deadline = time.monotonic() + WORKERLESS_SECONDS
    while not (threads := sum(client.nthreads().values())):
        if time.monotonic() > deadline:
            raise NoAnswerError(
                f"the cluster has had no workers for {WORKERLESS_SECONDS} s; {RESUME}"
            )
        time.sleep(0.2)
    return int(threads)
