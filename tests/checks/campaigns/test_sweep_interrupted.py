"""Sweeps in real processes, stopped in every way, against one that ran through."""

import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import pytest

from onesixth.campaigns import cluster
from onesixth.campaigns.runner import sweep
from onesixth.campaigns.store import read_store
from onesixth.errors import InputError
from onesixth.runtime.workers import NoAnswerError
from support.processes import TESTS, is_running, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

CELLS = 120
CAMPAIGN = """
[[simulation]]
n0 = 128
adversary = ["random", "forge"]
budget = [0.1, 0.16, 0.2]
seeds = 20
"""
DASK = "support.loopback_dask"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    (path := tmp_path_factory.mktemp("whole") / "c.toml").write_text(CAMPAIGN)
    return path


@pytest.fixture(scope="module")
def uninterrupted(campaign):
    result = sweep(campaign, jobs=1)
    assert len(result.records) == CELLS
    assert set(result.verdicts) == {"right", "wrong"}
    return result


@pytest.fixture
def start(tmp_path):
    """Starts `python -m ...` in the test's folder, and kills it when the test ends."""
    with ExitStack() as stack:

        def started(*arguments, stderr=subprocess.PIPE):
            command = [sys.executable, "-m", *map(str, arguments)]
            process = subprocess.Popen(
                command,
                cwd=tmp_path,
                env={**os.environ, "PYTHONPATH": os.pathsep.join([TESTS, *sys.path])},
                stdout=subprocess.DEVNULL,
                stderr=stderr,
                text=True,
                # A shell ignores Ctrl-C in its background jobs, and children inherit that.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield started


def stored(store):
    """Each stored cell's seconds, which a second run of that cell would change."""
    with suppress(sqlite3.Error), closing(sqlite3.connect(f"file:{store}?mode=rw", uri=True)) as db:
        return dict(db.execute("SELECT key, seconds FROM results"))
    return {}


def wait_for_progress(store):
    before = len(stored(store))
    wait_until(lambda: len(stored(store)) > before + 2)


def children(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    pids = []
    for path in lists:
        with suppress(OSError):
            pids += map(int, path.read_text().split())
    return pids


@pytest.mark.slow
def test_ctrl_c_kill_and_a_lost_process_lose_nothing(campaign, uninterrupted, start, tmp_path):
    store, kept = tmp_path / "s.sqlite", {}
    command = ("onesixth", "sweep", campaign, "--store", store, "--jobs", 1)
    for stop, status in ((signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)):
        process = start(*command)
        wait_for_progress(store)
        workers = children(process)
        process.send_signal(stop)
        complaint = process.communicate(timeout=60)[1]
        assert process.returncode == status
        assert complaint.count("\n") == complaint.count("resumes") == (stop == signal.SIGINT)
        wait_until(lambda workers=workers: not any(map(is_running, workers)), 20)
        assert kept.items() < stored(store).items()
        kept = stored(store)
        assert len(kept) < CELLS

    process = start(*command)
    wait_for_progress(store)
    process.send_signal(signal.SIGSTOP)
    with pytest.raises(InputError, match=r"another sweep is using it"):
        sweep(campaign, store=store)
    (worker,) = children(process)
    os.kill(worker, signal.SIGKILL)
    process.send_signal(signal.SIGCONT)
    assert (process.communicate(timeout=300)[1], process.returncode) == ("", 0)
    assert kept.items() < stored(store).items()
    assert read_store(store).to_csv() == uninterrupted.to_csv()


@pytest.fixture
def scheduler(start, tmp_path):
    pytest.importorskip("distributed")
    file = tmp_path / "scheduler.json"
    options = (*LOOPBACK, "--port", 0, "--scheduler-file", file)
    process = start(DASK, "scheduler", *options, stderr=subprocess.DEVNULL)
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    return process, json.loads(file.read_text())["address"]


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(
    campaign, uninterrupted, scheduler, start, tmp_path
):
    _, address = scheduler
    options = (address, *LOOPBACK, "--no-nanny", "--nthreads", 1, "--local-directory", tmp_path)
    workers = [start(DASK, "worker", *options, stderr=subprocess.DEVNULL) for _ in range(2)]
    with cluster.connect(address) as client:
        client.wait_for_workers(2, timeout=120)
    store = tmp_path / "s.sqlite"
    process = start("onesixth", "sweep", campaign, "--store", store, "--scheduler", address)
    wait_until(lambda: all(map(children, workers)) and stored(store))
    (orphan,) = children(workers[0])
    workers[0].kill()
    assert len(stored(store)) < CELLS
    assert (process.communicate(timeout=300)[1], process.returncode) == ("", 0)
    assert read_store(store) == uninterrupted
    assert not is_running(orphan)


def test_a_cluster_with_no_workers_or_no_scheduler_is_no_answer(
    campaign, scheduler, tmp_path, monkeypatch
):
    process, address = scheduler
    options = {"store": tmp_path / "s.sqlite", "scheduler": address}
    monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 0)
    with pytest.raises(NoAnswerError, match="no workers"):
        sweep(campaign, **options)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    with pytest.raises(NoAnswerError, match="scheduler was lost"):
        sweep(campaign, **options, progress=lambda *_: (process.kill(), process.wait()))


@pytest.mark.parametrize("next_step", ["count the workers", "submit a task"])
def test_a_client_that_has_given_up_on_its_scheduler_is_no_answer(
    scheduler, monkeypatch, next_step
):
    process, address = scheduler
    if next_step == "submit a task":
        monkeypatch.setattr(cluster, "_threads", lambda _client: 1)
    with cluster.connect(address) as client:
        process.kill()
        # Dask does this by itself when it fails to reconnect.
        client.close()
        with pytest.raises(NoAnswerError, match="scheduler was lost"):
            list(cluster.run_on_cluster(client, [dict], timeout=60))


def test_a_client_that_fails_to_close_does_not_hide_why_the_sweep_stopped(
    campaign, scheduler, tmp_path, monkeypatch
):
    from distributed import Client

    close, closed = Client.close, []

    def close_and_fail(client):
        if client.status == "running":
            closed.append(close(client))
            raise RuntimeError("Cannot change state of expiring Timeout")

    monkeypatch.setattr(Client, "close", close_and_fail)
    monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 0)
    with pytest.raises(NoAnswerError, match="no workers"):
        sweep(campaign, store=tmp_path / "s.sqlite", scheduler=scheduler[1])
    assert len(closed) == 1


def test_an_address_where_nothing_listens_is_bad_input(campaign, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            sweep(campaign, store=tmp_path / "s.sqlite", scheduler=address)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"onesixth\[cluster\]"), cluster.connect(""):
        pass
