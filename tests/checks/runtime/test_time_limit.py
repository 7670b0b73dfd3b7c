"""Users' code is stopped in every command, and the message names its file."""

import signal
import sys
import time

import pytest

import onesixth
from onesixth.errors import TimedOutError
from onesixth.runtime.time_limit import time_limit
from onesixth.runtime.user_code import load_file
from support.variant_files import BOLD, written

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")

ENDLESS = "while True:\n    pass\n"
STUCK_RULE = """
from onesixth_spec.operations import otimes as papers_otimes

def otimes(party, guess, instruction):
    while guess.weight > 5:
        pass
    return papers_otimes(party, guess, instruction)
"""


@pytest.mark.parametrize(
    "text",
    [
        ENDLESS,
        "import time\ntime.sleep(600)",
        "ten = 10\nten ** ten ** ten",
        "while True:\n    try:\n        sorted(range(9999))\n    except Exception:\n        pass",
    ],
)
def test_code_that_does_not_end_is_stopped_at_its_line(tmp_path, text):
    with pytest.raises(TimedOutError, match=r"variant\.py, line \d: timed out after 0\.2 s"):  # noqa: SIM117
        with time_limit(0.2):
            load_file(written(tmp_path, text))


def test_the_harnesss_own_work_is_not_counted_and_the_callers_timer_comes_back(tmp_path):
    handler = signal.getsignal(signal.SIGALRM)
    before = signal.setitimer(signal.ITIMER_REAL, 1000)
    with time_limit(0.1):
        loaded = load_file(written(tmp_path, "LOADED = True"))
        time.sleep(0.5)
    left, interval = signal.setitimer(signal.ITIMER_REAL, *before)
    assert (loaded.module.LOADED, left > 0, interval) == (True, True, 0)
    assert signal.getsignal(signal.SIGALRM) is handler


def test_a_run_is_stopped_in_its_rule_or_its_adversary(tmp_path):
    with pytest.raises(TimedOutError, match=r"variant\.py, line [56]: timed out"):
        onesixth.simulate(n0=2, budget=0, variant=written(tmp_path, STUCK_RULE), timeout=1)
    attacker = written(tmp_path, "import time\ndef attack(view):\n    time.sleep(600)", "eve.py")
    with pytest.raises(TimedOutError, match=r"eve\.py, line 3: timed out"):
        onesixth.simulate_batch([0], n0=2, adversary=f"{attacker}:attack", timeout=0.2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "check --list --claims stuck.py",
        "guarantee --n0 200 --epsilon 1/200 --budget 0 --variant stuck.py",
        "replay witness.json --variant stuck.py",
        "report --variant stuck.py",
        "run --protocol stuck.py:next_bit --n0 2",
        "scaling --adversary stuck.py:attack",
        "serve --variant stuck.py",
        "vectors --variant stuck.py",
    ],
)
def test_every_command_stops_a_file_and_names_it(cli, tmp_path, command):
    written(tmp_path, ENDLESS, "stuck.py")
    written(tmp_path, '{"format": 1, "kind": "run"}', "witness.json")
    done = cli(*command.split(), "--timeout", "0.2", stdin="")
    assert (done.returncode, done.stderr.count("\n")) == (3, 1)
    assert done.stderr.startswith("onesixth: stuck.py")
    assert "timed out after 0.2 s" in done.stderr


@pytest.mark.slow
def test_a_guarantee_that_runs_out_of_time_promises_nothing(tmp_path):
    variant = onesixth.load_variant(written(tmp_path, BOLD))
    result = onesixth.guarantee(n0=20_000, epsilon="1/200", budget=0, variant=variant, timeout=0.05)
    assert not result.promised
    assert result.reason.endswith(f"timed out after 0.05 s, while running {variant.path}")
