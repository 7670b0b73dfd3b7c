import json

import pytest

from onesixth.benchmarks import release
from onesixth.benchmarks.release import Installation, Timing, compared, earlier_release
from onesixth.benchmarks.runner import BenchReport, bench
from onesixth.cli.printing.bench import print_bench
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
    with pytest.raises(HarnessError, match="status 3, not 0"):
        Installation(pretend_release(tmp_path, "raise SystemExit(3)")).time(["check"], tmp_path)


def test_with_no_release_the_target_is_neither_met_nor_missed(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(release, "BASELINE", "0" * 40)
    with earlier_release(None) as earlier:
        assert earlier is None
    row = compared("Work", Timing(3, 1), None, at_most=2)
    assert (row.value, row.met) == (None, None)
    assert "--release" in row.note
    print_bench(BenchReport({}, False, {"check": [row]}))
    assert "Targets not measured: 1" in capsys.readouterr().out
    rows = [compared("Work", Timing(3, 1), Timing(earlier, 9), at_most=2) for earlier in (1, 2)]
    assert [row.met for row in rows] == [False, True]
    assert rows[0].note == "3.0 s (1.0 of CPU) against 1.0 s (9.0 of CPU)"
    with pytest.raises(InputError, match="not a checkout"):
        bench(["check"], release=tmp_path)


@pytest.mark.slow
def test_the_quick_proofs_are_timed(cli):
    done = cli("bench", "proofs", "--quick", "--json")
    assert done.returncode == 0, done.stderr
    proof, variant = json.loads(done.stdout)["rows"]
    assert "repaired" in proof["work"]
    assert "witness" in variant["work"]
