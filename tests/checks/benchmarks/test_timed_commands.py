import json

import pytest

from onesixth.benchmarks import proofs
from onesixth.benchmarks.commands import TimedCommand, Timing
from onesixth.benchmarks.runner import bench
from onesixth.errors import HarnessError, InputError


def pretend_release(folder, main):
    package = folder / "checks" / "onesixth"
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "__main__.py").write_text(main)
    return folder


@pytest.mark.slow
def test_the_given_release_is_the_code_that_is_timed(tmp_path):
    old = pretend_release(tmp_path / "old", f"open({str(tmp_path / 'ran')!r}, 'w')")
    (row,) = bench(["check"], quick=True, release=old).groups["check"]
    assert (tmp_path / "ran").exists()
    assert row.value > 0


def test_a_command_that_fails_is_no_measurement(tmp_path):
    old = pretend_release(tmp_path, "raise SystemExit(3)")
    with pytest.raises(HarnessError, match="status 3, not 0"):
        TimedCommand("Help", "--help").measured(old, 1, None)


@pytest.mark.parametrize(("theirs", "met"), [(2, True), (1.5, False)])
def test_each_proof_is_held_to_the_same_command_of_the_release(theirs, met, tmp_path, monkeypatch):
    timings = {None: Timing(3, 1), tmp_path: Timing(theirs, 9)}
    monkeypatch.setattr(TimedCommand, "_time", lambda _, checkout: timings[checkout])
    rows = proofs.compare(False, tmp_path)
    assert {(row.value, row.at_most, row.met) for row in rows} == {(3 / theirs, 1.5, met)}
    assert rows[0].note == f"3.0 s (1.0 of CPU) against {theirs:.1f} s (9.0 of CPU)"
    alone = proofs.compare(False, None)
    assert {(row.value, row.unit, row.met) for row in alone} == {(3, "s", None)}


def test_a_folder_that_is_no_checkout_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a checkout"):
        bench(["check"], release=tmp_path)


@pytest.mark.slow
def test_the_quick_proofs_are_timed(cli):
    done = cli("bench", "proofs", "--quick", "--json")
    assert done.returncode == 0, done.stderr
    proof, variant = json.loads(done.stdout)["rows"]
    assert "repaired" in proof["work"]
    assert "change of rule" in variant["work"]
    assert variant["value"] > 0
