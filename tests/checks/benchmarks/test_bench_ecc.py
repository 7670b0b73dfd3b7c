import pytest

from onesixth.benchmarks import ecc as bench_ecc


@pytest.mark.slow
def test_without_galois_its_rows_are_unmeasured_and_the_others_are_measured(monkeypatch):
    monkeypatch.setattr(bench_ecc, "find_spec", lambda _name: None)
    rows = bench_ecc.measure(quick=True)
    assert [row.value is None for row in rows] == [True, True, False, False]
    assert all(row.met is None and "install galois" in row.note for row in rows[:2])
    assert all(row.value > 0 for row in rows[2:])
