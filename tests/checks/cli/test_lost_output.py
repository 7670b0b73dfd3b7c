"""A file that cannot be written costs a command nothing else, and no output replaces an input."""

import json
import re
import sys
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

import onesixth
from onesixth.cli.app import build_app
from onesixth.cli.printing import terminal
from onesixth.conformance.comparison import Trial
from onesixth.files import writing
from support.manual import ROOT
from support.processes import wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")

SOLVE = "solve --n0 2 --rounds 2 --objective wrong"
WITNESS = ROOT / "docs" / "witnesses" / "lemma-5.9.json"


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.toml").write_text("[[simulation]]\nn0 = 4\n")
    return lambda line: CliRunner().invoke(build_app(), line.split())


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("check 5.9 --junit /dev/full", "As expected"),
        (f"{SOLVE} --out /dev/full", "Worst-case probability"),
        (f"{SOLVE} --prism /dev/full --out kept", "Saved the curves in kept"),
        ("run --n0 4 --trace /dev/full", "Both parties are right"),
        ("sweep c.toml --no-run --csv /dev/full", "0 of 1 cells"),
        (f"report {WITNESS} --out /dev/full --plots plots", "no plots"),
        pytest.param(
            "hunt 6.12 --n0 2 --rounds 4 --out /dev/full", "refuted", marks=pytest.mark.slow
        ),
    ],
)
def test_the_answer_survives_a_full_disk(command, line, answer):
    done = command(line)
    assert answer in done.stdout
    assert "/dev/full" not in done.stdout
    assert done.stderr == "onesixth: /dev/full: cannot be written: No space left on device\n"
    assert done.exit_code == 2


def test_a_witness_that_was_not_saved_is_not_named(command, monkeypatch):
    def no_room(_target, _data):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "_replace", no_room)
    done = command("check 5.9 --reading printed --json --junit results.xml")
    (row,) = json.loads(done.stdout)["claims"]
    assert (done.exit_code, row["verdict"], row["witnesses"]) == (2, "refuted", [])
    assert done.stderr.endswith("No space left on device; 1 more could not be either\n")


def test_a_check_that_fails_early_leaves_no_earlier_results(command):
    Path("results.xml").write_text("<testsuites/>")
    assert command("check 6.99 --junit results.xml").exit_code == 2
    assert "unknown claim" in ElementTree.parse("results.xml").find(".//error").get("message")


def test_a_check_that_is_stopped_leaves_no_earlier_results(command, monkeypatch):
    def interrupt(*_arguments, **_options):
        raise KeyboardInterrupt

    monkeypatch.setattr("onesixth.claims.runner.check", interrupt)
    Path("results.xml").write_text("<testsuites/>")
    assert command("check --junit results.xml").exit_code == 130
    assert "stopped" in ElementTree.parse("results.xml").find(".//error").get("message")


@pytest.mark.parametrize(
    "line",
    [
        "check 5.9 --junit x --witnesses x",
        "sweep c.toml --csv x --witnesses x/below",
        f"report {WITNESS} --out x --plots x",
        f"{SOLVE} --out x/curves.json --prism x",
    ],
)
def test_one_name_for_a_file_and_a_folder_is_refused_before_the_work(command, line):
    done = command(line)
    assert (done.exit_code, done.stdout) == (2, "")
    assert "x: is named both as a file and as a folder" in done.stderr


def test_a_report_does_not_replace_a_witness_that_a_check_names(command):
    Path("check.json").write_text(command("check 5.9 --json").stdout)
    (witness,) = Path(".onesixth/witnesses").iterdir()
    before = witness.read_text()
    done = command(f"report check.json --markdown {witness}")
    assert (done.exit_code, Path("report.html").exists()) == (2, False)
    with pytest.raises(onesixth.InputError, match="is also an input"):
        onesixth.report("check.json", latex=witness)
    assert witness.read_text() == before


@pytest.mark.parametrize(
    ("total", "told"),
    [(20, []), (1000, ["working: 0% done, about 17 minutes to go"])],
)
def test_long_work_is_not_silent_without_a_terminal(monkeypatch, caplog, total, told):
    monkeypatch.setattr(terminal.time, "process_time", count().__next__)
    with terminal.progress_bar("Working") as progress:
        for done in range(20):
            progress(done, total)
    assert caplog.messages == told


def test_a_long_silence_is_broken_even_within_one_step(monkeypatch, caplog):
    monkeypatch.setattr(terminal, "_SECONDS_OF_SILENCE", 0.03)
    told = r"comparing: \d+ seconds so far, 3 of 5 done, 200 cases into a comparison"
    with terminal.progress_bar("Comparing") as progress:
        progress(3, 5)
        trial = Trial()
        for _ in range(250):
            trial.count()
        wait_until(lambda: any(re.fullmatch(told, line) for line in caplog.messages))
    assert all(line.startswith("comparing: ") for line in caplog.messages)
