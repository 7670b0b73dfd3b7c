from fractions import Fraction

import pytest

from onesixth.benchmarks.storm import ask_storm, has_storm
from onesixth.files.documents import parse_json
from onesixth.files.writing import json_text
from onesixth.optimal.iteration import ValueIteration
from onesixth.optimal.problem import Objective
from onesixth.optimal.process import build_process, build_skeleton
from onesixth.optimal.results import Arithmetic, read_solve_result
from onesixth.optimal.solver import solve
from onesixth_spec.constants import PAPER, Constants

SMALL = {"n0": 2, "rounds": 12, "scaling_epsilon": "1/2"}
THIRDS = Constants(update_slope=Fraction(2), adopt_base=Fraction(2, 3))


def values(result):
    return [point.probability for curve in result.curves for point in curve.points]


@pytest.mark.slow
@pytest.mark.skipif(not has_storm(), reason="stormpy is not installed")
@pytest.mark.parametrize(
    ("objective", "n0", "rounds", "budget", "variant"),
    [
        ("wrong", 4, 14, "1/16", PAPER),
        ("wrong", 6, 14, "1/30", THIRDS),
        ("scaling-1", 2, 14, "1/20", PAPER),
        ("scaling-2", 2, 10, "1/10", THIRDS),
    ],
)
def test_storm_confirms_the_exact_value(tmp_path, objective, n0, rounds, budget, variant):
    path, size = tmp_path / "model.prism", {**SMALL, "n0": n0, "rounds": rounds}
    result = solve(**size, budget=budget, objectives=objective, variant=variant, prism=path)
    ours = values(result)[-1]
    assert isinstance(ours, Fraction)
    assert 0 < ours < 1
    assert ask_storm(path, Objective(objective), Arithmetic.EXACT).probability == ours


@pytest.mark.parametrize("variant", [PAPER, THIRDS])
def test_floats_agree_with_exact_values(variant):
    exact, floats = (solve(**SMALL, variant=variant, arithmetic=a) for a in ("exact", "float"))
    assert {type(value) for value in values(exact)} == {Fraction}
    assert {type(value) for value in values(floats)} == {float}
    assert values(floats) == pytest.approx(values(exact), rel=1e-12, abs=0)


@pytest.mark.slow
def test_exact_values_beyond_machine_integers(monkeypatch):
    options = {**SMALL, "rounds": 10, "budget": "1/6", "arithmetic": "exact"}
    compiled = solve(**options)
    monkeypatch.setattr("onesixth.optimal.iteration.fits_machine_integers", lambda *_: False)
    assert solve(**options) == compiled


def test_auto_is_exact_while_the_values_fit():
    options = {"n0": 2, "rounds": [30, 32], "budget": "1/20", "objectives": "wrong"}
    auto, exact = solve(**options), solve(**options, arithmetic="exact")
    assert [curve.arithmetic for curve in auto.curves] == ["exact", "float"]
    assert values(auto)[-1] > 0
    assert values(auto) == pytest.approx(values(exact), rel=1e-12, abs=0)


def test_a_curve_holds_what_each_budget_gives_alone():
    result = solve(**SMALL, jobs=2)
    process = build_process(build_skeleton(result.model), 12)
    for curve in result.curves:
        assert [p.budget for p in curve.points] == [Fraction(i, 144) for i in range(49)]
        for steps, point in list(enumerate(curve.points))[1::3]:
            alone = ValueIteration(process, curve.objective, steps, Arithmetic.EXACT)
            assert alone.values(steps)[0] == point.probability


def test_a_finer_grid_only_helps_the_adversary():
    coarse, fine = (solve(**SMALL, grid=grid, objectives="wrong") for grid in ("1/6", "1/24"))
    gains = [fine.curve(12).at(p.budget) - p.probability for p in coarse.curve(12).points]
    assert min(gains) == 0 < max(gains)


def test_failure_below_one_sixth_fades_as_runs_grow():
    result = solve(rounds=[16, 24, 40], budget="1/6", objectives="wrong")
    short, middle, long = (curve.at(Fraction(1, 12)) for curve in result.curves)
    assert short > middle > long > 0
    assert [curve.at(Fraction(1, 6)) for curve in result.curves] == [1, 1, 1]


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
def test_a_result_is_read_back_unchanged(arithmetic):
    result = solve(**SMALL, variant=THIRDS, arithmetic=arithmetic)
    assert read_solve_result(parse_json(json_text(result.to_json()), "result")) == result
