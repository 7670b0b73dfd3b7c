import json
import shlex

import pytest

from onesixth.benchmarks import solve as bench_solve
from onesixth.benchmarks.storm import StormAnswer
from onesixth.errors import InputError
from onesixth.files.documents import read_json
from onesixth.optimal.results import Arithmetic, read_solve_result
from onesixth.optimal.solver import solve


def test_json_states_the_model_and_the_arithmetic(cli, tmp_path):
    (tmp_path / "v.toml").write_text("[protocol]\nadopt_base = 1\n")
    options = "--n0 2 --rounds 8,40 --objective wrong --budget 1/6 --variant v.toml --out o.json"
    done = cli("solve", *options.split(), "--json")
    document = json.loads(done.stdout)
    assert document == json.loads((tmp_path / "o.json").read_text())
    assert (document["kind"], document["grid"]) == ("solve", "1/12")
    assert "injective" in document["decoding"]
    assert document["constants"]["protocol"]["adopt_base"] == "1"
    ends = [(curve["arithmetic"], curve["points"][-1]) for curve in document["curves"]]
    assert ends == [
        ("exact", {"budget": "1/6", "probability": "1"}),
        ("float", {"budget": "1/6", "probability": 1.0}),
    ]


@pytest.mark.slow
def test_the_command_that_it_suggests_plays_the_strategy(cli):
    done = cli("solve", "--rounds", 16, "--budget", "1/6", "--strategy", "best one.json")
    assert "grid of 1/12" in done.stdout
    assert "K = 16, exact" in done.stdout
    played = cli(*shlex.split(done.stdout.split("Play it with: onesixth ")[1]), "--json")
    assert (played.returncode, json.loads(played.stdout)["right"]) == (1, False)


def test_the_output_is_for_its_grid_since_a_finer_one_can_be_worse(cli, tmp_path):
    (tmp_path / "v.toml").write_text("[protocol]\nupdate_slope = 0\n")
    options = "--n0 2 --rounds 8 --objective wrong --budget 1/6 --variant v.toml --out o.json"
    printed = " ".join(cli("solve", *options.split()).stdout.split())
    coarse = read_solve_result(read_json(tmp_path / "o.json"))
    fine = solve(n0=2, rounds=8, objectives="wrong", grid="1/48", variant=tmp_path / "v.toml")
    assert any(p.probability > coarse.curves[0].at(p.budget) for p in fine.curves[0].points[:64])
    warning = "a grid of 1/12, and on a finer grid the adversary can do better"
    assert warning in printed
    assert "a wrong output, on the grid of 1/12" in printed
    assert warning in json.loads((tmp_path / "o.json").read_text())["scope"]


def test_two_outputs_may_not_share_a_file(cli):
    done = cli("solve", "--out", "a", "--prism", "a")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"n0": 3}, "even"),
        ({"rounds": [8, 7]}, "even"),
        ({"rounds": []}, "at least one"),
        ({"grid": "5/12"}, "1/N"),
        ({"grid": 0}, "1/N"),
        ({"budget": 2}, "from 0 to 1"),
        ({"epsilon": "1/5"}, "between 0 and 1/6"),
        ({"n0": 8, "epsilon": "1/9"}, "at most 1/10"),
        ({"scaling_epsilon": 2}, r"\[0, 1\]"),
        ({"objectives": "scalin-1"}, "did you mean 'scaling-1'"),
        ({"arithmetic": "double"}, "not known"),
        ({"rounds": 2000}, "hours and .* GB for .* states"),
        ({"n0": 64, "rounds": 200}, "hours"),
        ({"rounds": 120, "arithmetic": "exact"}, "hours"),
        ({"rounds": [8, 10], "prism": "m"}, "one number of rounds"),
        ({"objectives": ["wrong", "scaling-1"], "strategy": "s"}, "one objective"),
        ({"strategy": "s", "prism": "s"}, "two files"),
        ({"strategy": "."}, "folder"),
    ],
)
def test_bad_options_are_refused_before_any_work(tmp_path, monkeypatch, options, complaint):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=complaint):
        solve(**options)
    assert not list(tmp_path.iterdir())


def test_without_storm_the_bench_says_that_it_did_not_measure(monkeypatch):
    monkeypatch.setattr(bench_solve, "has_storm", lambda: False)
    seconds, _, *storm = bench_solve.measure(quick=True)
    assert seconds.value > 0
    assert [(row.value, row.met) for row in storm] == [(None, None)] * 2


@pytest.mark.parametrize("largest", [10, 12, 14, 26, 40])
def test_the_bench_finds_the_largest_size_that_storm_finishes(monkeypatch, largest):
    def storm(rounds, _arithmetic, _limit):
        return StormAnswer(0.5, 1, rounds / 10) if rounds <= largest else None

    monkeypatch.setattr(bench_solve, "_storm", storm)
    found = bench_solve._largest_for_storm(Arithmetic.FLOAT, 60)
    assert (found[0] if found else 10) == largest
