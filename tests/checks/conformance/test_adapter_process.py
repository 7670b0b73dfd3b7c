"""Adapters that break the protocol."""

import os
import signal
import subprocess
import sys
import time

import pytest

from onesixth.conformance.adapters.process import AdapterError
from onesixth.conformance.diffing import diff
from onesixth.errors import InputError

GREETING = """
import json, os, sys, time
open("pid", "w").write(str(os.getpid()))
def reply(**fields):
    print(json.dumps({"id": json.loads(sys.stdin.readline())["id"], **fields}), flush=True)
def greet(**changes):
    reply(result={"name": "x", "format": 1, "ops": ["evaluate"], **changes})
print("last words", file=sys.stderr, flush=True)
"""


@pytest.fixture
def adapter(tmp_path, monkeypatch):
    """The command for a script, which the shell starts as a child of its own."""
    monkeypatch.chdir(tmp_path)

    def command(script):
        (tmp_path / "broken.py").write_text(GREETING + script)
        return f'"{sys.executable}" -S broken.py; exit $?'

    return command


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def has_ended(folder):
    pid = (folder / "pid").read_text()
    try:
        os.kill(int(pid), 0)
        with open(f"/proc/{pid}/stat") as status:
            return status.read().split()[2] == "Z"
    except ProcessLookupError:
        return True
    except FileNotFoundError:
        return False


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("greet(); sys.exit(7)", "ended with status 7"),
        ("print('Welcome!', flush=True); time.sleep(99)", "'Welcome!', which is not a JSON reply"),
        ("sys.stdout.buffer.write(b'\\xff\\n')", "not a JSON reply"),
        ("print('[' * 10**5)", "not a JSON reply"),
        ("greet()\nwhile True: print('x' * 2**16, end='')", "flooded"),
        ('greet()\nwhile True: print(\'{"id": 1, "result": 1}\')', "lacks the id 2"),
        ("greet(); reply(answer='')", "neither a result nor an error"),
    ],
)
def test_a_broken_adapter_is_explained_and_stopped(adapter, tmp_path, script, message):
    with pytest.raises(AdapterError, match=message) as raised:
        diff(against=adapter(script))
    assert "last words" in raised.value.__notes__[-1]
    assert eventually(lambda: has_ended(tmp_path))


@pytest.mark.parametrize(
    "waiting", ["time.sleep(99)", "sys.stderr.write('x' * 999); time.sleep(.01)"]
)
def test_a_silent_adapter_times_out(adapter, tmp_path, waiting):
    with pytest.raises(AdapterError, match="no reply in 3 s") as raised:
        diff(against=adapter(f"greet()\nwhile True: {waiting}"), timeout=3)
    assert len("".join(raised.value.__notes__)) < 3000
    assert eventually(lambda: has_ended(tmp_path))


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("reply(error='no')", "answers hello with an error"),
        ("greet(format=2)", "format 2 is newer"),
        ("greet(ops=['hello'])", "none of the ops"),
        ("greet(ops='evaluate')", "expected a list"),
    ],
)
def test_a_bad_greeting_is_refused(adapter, script, message):
    with pytest.raises(InputError, match=message):
        diff(against=adapter(script))


def test_an_adapter_that_outlives_its_input_is_stopped(adapter, tmp_path):
    report = diff("otimes", against=adapter("greet(ops=['evaluate', 'otime']); time.sleep(99)"))
    assert not report.agrees
    assert "did you mean 'otimes'" in report.notes[0]
    assert "did not end" in report.notes[1]
    assert eventually(lambda: has_ended(tmp_path))


def test_text_after_the_last_reply_is_an_error(adapter):
    with pytest.raises(AdapterError, match="'Bye' after its last reply"):
        diff("otimes", against=adapter("greet(); sys.stdin.read(); print('Bye')"))


def test_the_command_line_exits_2_with_the_standard_error(cli):
    done = cli("diff", "--against", "echo no such compiler >&2; exit 3", "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "ended with status 3" in done.stderr.splitlines()[0]
    assert done.stderr.splitlines()[-1].strip() == "no such compiler"


def test_terminating_diff_stops_the_adapter(adapter, tmp_path):
    command = adapter("greet(); input(); open('asked', 'w'); time.sleep(99)")
    with subprocess.Popen([sys.executable, "-m", "onesixth", "diff", "--against", command]) as run:
        assert eventually((tmp_path / "asked").exists)
        run.send_signal(signal.SIGTERM)
    assert run.returncode == 130
    assert eventually(lambda: has_ended(tmp_path))
