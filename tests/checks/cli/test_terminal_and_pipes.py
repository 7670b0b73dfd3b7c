"""The command line on terminals and pipes that do not cooperate."""

import os
import subprocess
import sys

import pytest

from onesixth.files.printable import in_ascii, printable

# A real application, with one more command that does what its argument says.
SCRIPT = """
import sys
from onesixth.cli import app
from onesixth.errors import InputError
from onesixth.cli.printing.terminal import print_json, print_table, say

def act(what: str) -> None:
    if what == "table":
        print_table(["Ψ", "end"], [["ε ≥ ρ⁴ 语", "|"], ["[red]x\\x1b[2J", "|"]])
    elif what == "json":
        print_json({"ε": "x" * 100_000})
    elif what == "say":
        say("α")
    else:
        raise {"input": InputError("ε\\nis bad"), "stop": KeyboardInterrupt()}[what]

built = app.build_app()
built.command()(app._exit_statuses()(act))
app.build_app = lambda: built
app.main()
"""


def run(*arguments, encoding="utf-8", **streams):
    return subprocess.run(
        [sys.executable, "-c", SCRIPT, *arguments],
        env={**os.environ, "PYTHONIOENCODING": encoding},
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams},
        check=False,
    )


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_symbols_are_spelled_out_and_columns_stay_aligned(encoding):
    done = run("act", "table", encoding=encoding)
    header, _, first, second = done.stdout.decode(encoding).splitlines()
    assert (done.returncode, done.stderr) == (0, b"")
    assert header.startswith("Psi")
    assert first.startswith("eps >= rho^4 ?")
    assert second.startswith(r"[red]x\x1b[2J")
    assert first.rindex("|") == second.rindex("|")


def test_help_and_errors_survive_an_ascii_terminal():
    assert run("--help", encoding="ascii").returncode == 0
    done = run("act", "input", encoding="ascii")
    assert (done.returncode, done.stderr) == (2, b"onesixth: eps\\nis bad\n")


@pytest.mark.parametrize("command", ["act table", "act json", "act say", "--help", "--version"])
def test_a_closed_pipe_is_silent_and_is_no_verdict(command, closed_pipe):
    done = run(*command.split(), stdout=closed_pipe)
    assert (done.returncode, done.stderr) == (141, b"")


def test_bad_input_keeps_its_status_when_nobody_hears_the_message(closed_pipe):
    assert run("act", "input", stderr=closed_pipe).returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_and_a_missing_output_cause_no_traceback():
    with open("/dev/full", "wb") as full:
        done = run("act", "say", stdout=full)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    done = run("act", "table", preexec_fn=lambda: os.close(1))
    assert (done.returncode, done.stderr) == (0, b"")


def test_ctrl_c_and_bugs_have_statuses_of_their_own():
    done = run("act", "stop")
    assert (done.returncode, done.stderr) == (130, b"onesixth: interrupted\n")
    assert run("act", "bug").returncode == 4


def test_control_codes_are_shown_and_not_obeyed():
    assert printable("a\x1b\r\u202e\ud800\n") == "a\\x1b\\r\\u202e\\ud800\n"
    assert "".join(map(in_ascii, "Δé½")) == "Deltae1/2"
