import json

import pytest

from onesixth.benchmarks import runs as bench_runs
from onesixth.benchmarks.rows import Measurement
from onesixth.benchmarks.runner import bench
from onesixth.cli.printing.bench import print_bench
from onesixth.errors import InputError


@pytest.mark.slow
def test_quick_groups_measure_something_and_claim_no_target(cli):
    run = cli("bench", "runs", "growth", "alphabet", "--quick", "--json")
    rows = json.loads(run.stdout)["rows"]
    assert run.returncode == 0
    assert {row["group"] for row in rows} == {"runs", "growth", "alphabet"}
    assert all(row["value"] > 0 for row in rows if row["unit"] in ("× the spec", "× the time"))
    assert all(row["met"] is None for row in rows)


def test_a_missed_target_is_reported_as_missed(monkeypatch, capsys):
    rows = [
        Measurement(work="slow", value=9, unit="×", at_least=10),
        Measurement(work="large", value=16, unit="×", at_most=15),
        Measurement(work="fine", value=10, unit="×", at_least=10, at_most=10),
        Measurement(work="absent", value=None, unit="×", at_least=10),
    ]
    monkeypatch.setattr(bench_runs, "measure", lambda _quick: rows)
    report = bench(["runs"])
    assert report.missed == rows[:2]
    print_bench(report)
    printed = capsys.readouterr().out
    assert "not measured" in printed
    assert "Targets not measured: 1" in printed
    assert "Targets missed: 2" in printed


def test_an_unknown_group_is_refused():
    with pytest.raises(InputError, match="did you mean 'growth'"):
        bench(["grwth"])
