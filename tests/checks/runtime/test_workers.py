import os
import signal
import subprocess
import sys
import time
from functools import partial
from itertools import count, islice

import pytest

from onesixth.errors import HarnessError, InputError
from onesixth.runtime.workers import NoAnswerError, TimedOutError, Worker, run_all, run_groups
from support import processes
from support.processes import is_running, nap, recorded_pids, wait_until

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture
def worker():
    with Worker() as started:
        yield started


def test_one_process_serves_many_tasks(worker):
    assert worker.call(os.getpid) == worker.call(os.getpid) != os.getpid()


def test_errors_come_back_and_the_process_goes_on(worker):
    pid = worker.call(os.getpid)
    with pytest.raises(InputError, match="no such thing"):
        worker.call(processes.refuse)
    with pytest.raises(HarnessError, match="ZeroDivisionError"):
        worker.call(partial(divmod, 1, 0))
    with pytest.raises(HarnessError, match="local object"):
        worker.call(processes.unpicklable)
    assert worker.call(os.getpid) == pid


def test_work_that_prints_or_reads_leaves_the_pipes_alone(worker):
    assert worker.call(processes.chatter, timeout=60) == ""


def test_a_crash_is_no_answer_and_no_time_out(worker):
    with pytest.raises(NoAnswerError, match="status 7") as caught:
        worker.call(partial(os._exit, 7), timeout=60)
    assert not isinstance(caught.value, TimedOutError)
    assert worker.call(partial(pow, 2, 5)) == 32


def test_running_out_of_memory_is_said_in_words(worker):
    with pytest.raises(NoAnswerError, match="because memory ran out"):
        worker.call(partial(bytes, 2**60))


@linux_only
def test_a_time_out_kills_the_work_and_what_it_started(worker, tmp_path):
    worker.call(processes.chatter)
    with pytest.raises(TimedOutError, match="timed out after 2 s"):
        worker.call(partial(processes.hang, tmp_path / "pids"), timeout=2)
    wait_until(lambda: not any(map(is_running, recorded_pids(tmp_path / "pids"))), 20)
    assert worker.call(partial(pow, 2, 5)) == 32


@linux_only
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_process_outlives_its_parent(stop, tmp_path):
    script = """
import functools, pathlib, signal, sys
from onesixth.runtime.workers import run_all
from support.processes import hang
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    list(run_all([functools.partial(hang, pathlib.Path("pids"))] * 9, 1))
except KeyboardInterrupt:
    sys.exit(130)
"""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([processes.TESTS, *sys.path])}
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, stderr=subprocess.PIPE
    ) as parent:
        pids = recorded_pids(tmp_path / "pids")
        parent.send_signal(signal.Signals[stop])
        assert parent.communicate(timeout=60)[1] == b""
    wait_until(lambda: not any(map(is_running, pids)), 20)


def test_every_task_is_answered_once_whatever_happens_to_the_others():
    tasks = [partial(os._exit, 1), *(partial(pow, n, 2) for n in range(1, 30))]
    results = {index: result for index, result, _ in run_all(tasks, 2)}
    assert isinstance(results.pop(0), NoAnswerError)
    assert results == {n: n * n for n in range(1, 30)}


def test_a_group_stays_in_one_process():
    groups = [[(name, os.getpid)] * 4 for name in "xyz"]
    ended = list(run_groups(groups, 2, kept=NoAnswerError))
    assert len(ended) == 12
    assert len({(name, pid) for name, pid, _ in ended}) == 3
    assert len({pid for _, pid, _ in ended} - {os.getpid()}) == 2


def test_a_group_goes_on_after_its_process_dies():
    group = [("dies", partial(os._exit, 9)), ("lives", partial(int, "7"))]
    (_, died, _), (_, lived, _) = run_groups([group], 1, kept=NoAnswerError)
    assert "its process ended" in str(died)
    assert lived == 7


def test_tasks_are_drawn_as_they_are_needed():
    endless = run_all((partial(abs, n) for n in count()), 1)
    assert all(index == result for index, result, _ in islice(endless, 10))
    endless.close()


@linux_only
def test_stopping_early_kills_the_work_in_progress():
    before = os.listdir("/proc/self/fd")
    results = run_all([os.getpid, partial(time.sleep, 300)], 1)
    _, pid, _ = next(results)
    results.close()
    assert not is_running(pid)
    assert len(os.listdir("/proc/self/fd")) <= len(before)


def test_preparation_and_pauses_are_not_charged_and_the_clock_then_runs_again():
    with Worker(partial(nap, 0, 1.2)) as worker:
        assert worker.call(partial(nap, 1.2, 0), timeout=1) == "rested"
        with pytest.raises(TimedOutError):
            worker.call(partial(nap, 0, 60), timeout=0.2)
