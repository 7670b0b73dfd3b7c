"""A sweep on a machine with a cold cache, or with another program in its store."""

import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import onesixth
from onesixth.campaigns import store
from onesixth.campaigns.file import load_campaign

CAMPAIGN = "timeout = 3\n[[simulation]]\nn0 = 4\nseeds = 2\n"


@pytest.fixture
def campaign(tmp_path):
    (tmp_path / "c.toml").write_text(CAMPAIGN)
    return tmp_path / "c.toml"


@pytest.fixture
def reader(campaign):
    """Another program, in the middle of reading the store."""
    path = campaign.with_suffix(".sqlite")
    with store.open_store(path, load_campaign(campaign)):
        pass
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("BEGIN")
        database.execute("SELECT * FROM cells").fetchall()
        yield database


@pytest.mark.slow
def test_compiling_is_not_charged_to_a_cell(cli, campaign, tmp_path):
    done = cli("sweep", campaign, "--jobs", 1, env={"NUMBA_CACHE_DIR": str(tmp_path / "cache")})
    assert list((tmp_path / "cache").rglob("*.nbc"))
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("interrupted", [True, False])
def test_a_sweep_says_why_it_waits_and_can_be_stopped_or_go_on(campaign, reader, interrupted):
    with subprocess.Popen(
        [sys.executable, "-m", "onesixth", "sweep", campaign],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as sweep:
        assert b"is locked by another program" in sweep.stderr.readline()
        if interrupted:
            sweep.send_signal(signal.SIGINT)
        else:
            reader.execute("COMMIT")
        assert sweep.wait() == (130 if interrupted else 0)


def test_the_wait_for_a_lock_ends(campaign, reader, monkeypatch):
    monkeypatch.setattr(store, "_BUSY_SECONDS", 0)
    with pytest.raises(onesixth.InputError, match="another program has kept it locked"):
        onesixth.sweep(campaign)


def test_a_python_variant_is_refused_and_not_run(campaign, tmp_path):
    (tmp_path / "rules.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    campaign.write_text(CAMPAIGN + 'variant = "rules.py"\n')
    with pytest.raises(onesixth.InputError, match="cannot follow a Python variant"):
        onesixth.sweep(campaign)
    assert not (tmp_path / "ran").exists()
