"""Requests at the edges: no budget, long fractions, and protocols longer than the run."""

import re
from fractions import Fraction

import pytest

from onesixth import Constants, solve
from onesixth.optimal import sizing, solver
from onesixth.optimal.process import build_skeleton


def exported(tmp_path, **options):
    solve(n0=2, rounds=4, objectives="wrong", prism=tmp_path / "m.prism", **options)
    return re.sub(r"//.*", "", (tmp_path / "m.prism").read_text())


def test_no_range_of_the_prism_model_has_a_single_value(tmp_path):
    model = exported(tmp_path, budget=0)
    assert "BUDGET = 0;" in model
    assert "spent : [0..1]" in model
    assert "[0..0]" not in model


def test_the_prism_model_keeps_to_integers_of_32_bits(tmp_path):
    model = exported(tmp_path, variant=Constants(update_slope=3 + Fraction(1, 10**12)))
    assert re.search(r"\d{12}\.0/\d{13,}\.0 :", model)
    assert max(map(int, re.findall(r"(?<![\d.])\d+(?![\d.])", model))) < 2**31


def test_a_short_run_of_a_long_protocol_builds_only_what_it_reaches():
    result = solve(n0=64, rounds=2)
    assert len(build_skeleton(result.model, 2).shapes) < 100
    assert result.curve(2).at(Fraction(0)) == 1


@pytest.mark.parametrize(("n0", "rounds"), [(2, 2), (4, 6), (6, 10)])
def test_leaving_out_what_no_run_reaches_changes_no_value(monkeypatch, n0, rounds):
    pruned = solve(n0=n0, rounds=rounds)
    monkeypatch.setattr(solver, "build_skeleton", lambda model, _rounds: build_skeleton(model))
    assert solve(n0=n0, rounds=rounds) == pruned


def test_a_long_request_says_so_before_it_starts(monkeypatch, caplog):
    solve(n0=2, rounds=2)
    assert not caplog.messages
    monkeypatch.setattr(sizing, "_NOTICEABLE_SECONDS", 0)
    solve(n0=2, rounds=2)
    assert "states, which may take" in caplog.messages[0]
