"""Which worker checks which claim, and when."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue

from attrs import field, frozen

from onesixth.evidence.claim import Claim, Finding, Request
from onesixth.runtime.descriptors import affordable_workers
from onesixth.runtime.workers import Worker


@frozen
class Job:
    """One claim in one reading."""

    claim: Claim = field(eq=lambda claim: claim.id)
    request: Request


@frozen
class FinishedJob:
    job: Job
    outcome: Finding | BaseException
    seconds: float


def in_groups(jobs: Iterable[Job]) -> list[list[Job]]:
    """The jobs that share work together, and the longest first, so that no core is left idle."""
    groups: dict[tuple[str, str] | Job, list[Job]] = {}
    for job in sorted(dict.fromkeys(jobs), key=lambda job: -job.claim.effort):
        # The two readings have little in common, and apart they keep two cores busy.
        key = (job.claim.shares, job.request.reading.name) if job.claim.shares else job
        groups.setdefault(key, []).append(job)
    return sorted(groups.values(), key=lambda group: -sum(job.claim.effort for job in group))


def run_groups(
    groups: Sequence[Sequence[Job]],
    task_for: Callable[[Job], Callable[[], Finding]],
    processes: int,
    timeout: float,
    prepare: Callable[[], object] | None = None,
) -> Iterator[FinishedJob]:
    """Run each group in one worker, and yield the jobs as they end.

    `timeout` is for each job. It does not cover starting a worker, which first runs `prepare`.
    """
    waiting: SimpleQueue[Sequence[Job]] = SimpleQueue()
    finished: SimpleQueue[FinishedJob] = SimpleQueue()
    for group in groups:
        waiting.put(group)

    def run(worker: Worker, job: Job) -> FinishedJob:
        started = time.monotonic()
        try:
            return FinishedJob(job, worker.call(task_for(job), timeout), time.monotonic() - started)
        except BaseException as error:
            return FinishedJob(job, error, time.monotonic() - started)

    def serve(worker: Worker) -> None:
        with suppress(Empty):
            while True:
                for job in waiting.get_nowait():
                    finished.put(run(worker, job))

    with ExitStack() as stack:
        # Entered first, so that it is left after the workers are killed and never waits for one.
        threads = stack.enter_context(ThreadPoolExecutor(processes))
        for _ in range(affordable_workers(min(processes, len(groups)))):
            threads.submit(serve, stack.enter_context(Worker(prepare)))
        for _ in range(sum(map(len, groups))):
            yield finished.get()
