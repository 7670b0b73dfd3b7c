"""Output arrives whole or the status says that it did not, whatever the machine allows."""

import json
import os
import shlex
import subprocess
import sys

import pytest

from onesixth.errors import shell_command

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses bash, ulimit and /dev")

CAMPAIGN = "[[simulation]]\nn0 = 4\nseeds = 6\n"


@pytest.fixture
def shell(tmp_path):
    def run(line):
        prelude = f'onesixth() {{ {shlex.quote(sys.executable)} -m onesixth "$@"; }}; '
        command = ["bash", "-o", "pipefail", "-c", prelude + line]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    (tmp_path / "c.toml").write_text(CAMPAIGN)
    return run


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_an_error(shell, unbuffered):
    # Under this limit Python would cache bytecode that is cut short, and fail on it ever after.
    setting = f"PYTHONDONTWRITEBYTECODE=1 PYTHONUNBUFFERED={unbuffered}"
    done = shell(f"ulimit -f 1; {setting} onesixth check --list --json > out")
    assert done.returncode == 2
    assert done.stderr == "onesixth: cannot write to standard output: File too large\n"


@pytest.mark.slow
def test_a_pipe_that_closes_during_a_write_is_no_success(shell):
    done = shell("PYTHONUNBUFFERED=1 onesixth vectors --json | head -c 10")
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["/dev/stdout > out", "out > out", "/dev/stdout | cat > out"])
def test_a_file_on_standard_output_has_it_to_itself(shell, tmp_path, ending):
    done = shell(f"onesixth solve --n0 2 --rounds 2 --objective wrong --out {ending}")
    assert json.loads((tmp_path / "out").read_text())["kind"] == "solve"
    assert "Worst-case probability" in done.stderr


def test_a_file_and_json_cannot_share_standard_output(shell):
    done = shell("onesixth sweep c.toml --json --csv /dev/stdout")
    assert (done.returncode, done.stdout) == (2, "")
    assert "is where --json prints" in done.stderr


@pytest.mark.parametrize("option", ["--csv mine.toml", "--csv link", "--store mine.toml"])
def test_a_file_that_an_input_names_is_not_written_over(shell, tmp_path, option):
    (tmp_path / "c.toml").write_text(CAMPAIGN + 'variant = "mine.toml"\n')
    (tmp_path / "mine.toml").touch()
    (tmp_path / "link").symlink_to("mine.toml")
    done = shell(f"onesixth sweep c.toml {option}")
    assert done.returncode == 2
    assert "is also an input" in done.stderr
    assert (tmp_path / "mine.toml").read_text() == ""
    assert not (tmp_path / "c.sqlite").exists()


def test_a_folder_that_cannot_be_used_is_named_with_its_option(shell):
    done = shell("onesixth sweep c.toml --witnesses c.toml/found")
    assert done.returncode == 2
    assert done.stderr.startswith("onesixth: c.toml/found: cannot be written")
    assert done.stderr.endswith("name another folder with --witnesses\n")


@pytest.mark.slow
@pytest.mark.parametrize("closed", ["<&-", "2>&-", "<&- 2>&-"])
def test_a_closed_stream_changes_no_verdict(shell, closed):
    done = shell(f"onesixth check 5.5 --reading printed --json {closed}")
    assert [row["verdict"] for row in json.loads(done.stdout)["claims"]] == ["refuted"]


@pytest.mark.slow
def test_few_open_files_mean_fewer_jobs(shell):
    done = shell("ulimit -n 24; onesixth sweep c.toml --jobs 6")
    assert (done.returncode, done.stderr) == (0, "")
    assert "6 of 6 cells done" in done.stdout


def test_too_few_open_files_for_one_job_is_one_line(shell):
    done = shell("ulimit -n 10; onesixth sweep c.toml")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "Too many open files" in done.stderr


@pytest.mark.parametrize("name", ["a b.json", "it's $HOME;", "-x", "ε\n\x1b", os.fsdecode(b"\xff")])
def test_a_printed_command_names_its_file_when_pasted(shell, tmp_path, name):
    (tmp_path / name).write_text("found")
    command = shell_command("cat", (tmp_path / name).relative_to(tmp_path))
    assert command.isprintable()
    assert shell(command).stdout == "found"
