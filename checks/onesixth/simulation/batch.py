"""Many seeds of one simulation, on all cores."""

import pickle
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import Unpack

from onesixth.files.arguments import checked_seed
from onesixth.runtime.workers import NoAnswerError, checked_jobs, run_all
from onesixth.simulation.plan import RunOptions, RunPlan, plan_run, simulating
from onesixth.simulation.result import RunResult
from onesixth.simulation.simulate import simulate
from onesixth_impl.transcripts.store import RandomBits

_LONG_RUN = 20_000
"""From this many messages on, a compiled run spends little of its time in Python."""


def _is_compiled(plan: RunPlan) -> bool:
    is_built_in = isinstance(plan.protocol.alice, RandomBits) and plan.adversary is None
    is_built_in = is_built_in and not plan.on_spec
    return is_built_in and plan.channel == "messages" and plan.rounds >= _LONG_RUN


def _reaches_other_processes(options: RunOptions) -> bool:
    """Whether a worker can be sent them. It cannot be sent a lambda, or the script's own names."""
    try:
        return b"__main__" not in pickle.dumps(options)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False


def _runs(seeds: list[int], jobs: int, options: RunOptions) -> Generator[RunResult, None, None]:
    plan = plan_run(seed=seeds[0], **options)
    # Loaded once, so that every run has the same variant even if its file is edited meanwhile.
    options = options | RunOptions(variant=plan.constants)
    if _is_compiled(plan):
        # The compiled loop lets go of the interpreter's lock, so threads run side by side.
        stopped = threading.Event()

        def watch(_done: int, _total: int) -> None:
            if stopped.is_set():
                raise CancelledError

        threads = ThreadPoolExecutor(jobs)
        try:
            yield from threads.map(lambda s: simulate(seed=s, progress=watch, **options), seeds)
        finally:
            stopped.set()
            threads.shutdown(cancel_futures=True)
    elif jobs > 1 and _reaches_other_processes(options):
        for index, result, _ in run_all(
            (partial(simulate, seed=s, **options) for s in seeds), jobs
        ):
            if isinstance(result, NoAnswerError):
                raise type(result)(f"the run with seed {seeds[index]} gave no answer: {result}")
            yield result
    else:
        yield from (simulate(seed=seed, **options) for seed in seeds)


def simulate_batch(
    seeds: Iterable[int],
    *,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Unpack[RunOptions],
) -> list[RunResult]:
    """What `simulate` gives for each seed, in the order of `seeds`, whatever `jobs` is.

    A function that cannot be sent to another process, such as a lambda, is run in this one. Give
    it as `file.py:function` to use every core. It must keep nothing from one run to the next.

    Args:
        seeds: One for each run.
        jobs: How many runs go on at once. The default is one for each core.
        progress: Is told the runs finished and their total.
        options: Those of `simulate`, except `trace`.
    """
    wanted = [checked_seed(seed) for seed in seeds]
    distinct = list(dict.fromkeys(wanted))
    workers = checked_jobs(jobs)
    results: dict[int, RunResult] = {}
    if distinct:
        runs = _runs(distinct, min(workers, len(distinct)), options)
        with simulating(options.get("timeout")), closing(runs):
            for result in runs:
                results[result.seed] = result
                if progress:
                    progress(len(results), len(distinct))
    return [results[seed] for seed in wanted]
