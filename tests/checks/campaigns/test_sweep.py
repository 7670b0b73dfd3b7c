import csv
import json
import os
import sqlite3
from contextlib import closing
from fractions import Fraction

import pytest
from attrs import evolve

from onesixth.campaigns import runner
from onesixth.campaigns.results import read_sweep_result
from onesixth.campaigns.runner import stored_so_far, sweep
from onesixth.campaigns.store import read_store
from onesixth.campaigns.summary import summary_tables
from onesixth.claims.replay import replay
from onesixth.errors import HarnessError, InputError
from onesixth.files.documents import parse_json
from onesixth.files.writing import json_text
from onesixth.runtime.workers import NoAnswerError
from onesixth.simulation.simulate import simulate

RUNS = '[[simulation]]\nn0 = 8\nadversary = "impersonate"\nbudget = [0, 0.3]\nseeds = 2\n'


@pytest.fixture
def campaign(tmp_path):
    (path := tmp_path / "c.toml").write_text(RUNS)
    return path


@pytest.fixture
def ran(monkeypatch):
    """Runs cells in this process, and lists the tasks."""
    seen = []

    def run_here(tasks, jobs, timeout, prepare):
        for index, task in enumerate(tasks):
            seen.append(task)
            yield index, task(), 0.0

    monkeypatch.setattr(runner, "run_all", run_here)
    return seen


@pytest.mark.slow
def test_the_command_runs_stores_and_exports(cli, campaign, tmp_path):
    (tmp_path / "=v.toml").write_text("[protocol]\nupdate_slope = 2")
    campaign.write_text(f'{RUNS}variant = "=v.toml"\n[[hunt]]\nn0 = 2\nrounds = 4')
    done = cli("sweep", "c.toml", "--jobs", 1, "--csv", "c.csv", "--witnesses", "w", "--json")
    assert (done.returncode, done.stderr) == (0, "")
    *runs, hunt = csv.DictReader((tmp_path / "c.csv").read_text("utf-8").splitlines())
    assert [row["verdict"] for row in runs] == ["right", "right", "wrong", "wrong"]
    for row in runs:
        options = {"budget": row["budget"], "seed": int(row["seed"]), "n0": 8}
        direct = simulate(adversary="impersonate", variant=tmp_path / "=v.toml", **options)
        assert Fraction(row["alice_confidence"]) == direct.alice.confidence
        assert row["variant"] == "'=v.toml"
    assert (hunt["verdict"], hunt["witnesses"]) == ("refuted", "1")
    (witness,) = (tmp_path / "w").iterdir()
    assert replay(witness).reproduced
    stored = read_store(tmp_path / "c.sqlite")
    assert read_sweep_result(parse_json(done.stdout, "output")) == stored
    assert summary_tables(stored)[1].rows == (("0", "0 of 2"), ("3/10", "2 of 2"))


def test_a_finished_campaign_runs_nothing_more(campaign, ran):
    assert sweep(campaign) == sweep(campaign)
    assert len(ran) == 4


@pytest.mark.slow
def test_a_time_out_is_unknown_until_the_limit_is_raised(cli, campaign, request):
    campaign.write_text(f"timeout = 0.001\n{RUNS}")
    done = cli("sweep", campaign, "--json")
    assert done.returncode == 3
    assert {result["verdict"] for result in json.loads(done.stdout)["results"]} == {"unknown"}
    ran = request.getfixturevalue("ran")
    assert summary_tables(sweep(campaign))[0].rows[0] == ("0", "2 unknown")
    assert not ran
    campaign.write_text(RUNS)
    assert sweep(campaign).verdicts == {"right": 2, "wrong": 2}


def test_a_cell_whose_process_dies_is_tried_again_and_never_stored(campaign, monkeypatch):
    deaths = []

    def run_here(tasks, jobs, timeout, prepare):
        for index, task in enumerate(tasks):
            doomed = (task.args[0].settings["seed"], task.args[0].settings["budget"]) == (1, 0)
            deaths.extend([index] * doomed)
            yield index, NoAnswerError("died") if doomed else task(), 0.0

    monkeypatch.setattr(runner, "run_all", run_here)
    result = sweep(campaign)
    assert (len(result.records), result.answered, len(deaths)) == (3, False, runner.ATTEMPTS)


def test_a_fault_in_one_cell_is_raised_after_the_others_have_run(campaign, ran, monkeypatch):
    def faulty(**options):
        return simulate(**options) if options["seed"] else 1 / 0

    monkeypatch.setattr("onesixth.campaigns.simulations.simulate", faulty)
    with pytest.raises(HarnessError, match=r"(?s)budget = 0, .*seed = 0: .*ZeroDivisionError"):
        sweep(campaign)
    assert len(read_store(campaign.with_suffix(".sqlite")).records) == 2


def test_a_store_from_another_campaign_is_refused_and_left_as_it_was(campaign, tmp_path, ran):
    sweep(campaign)
    before = (store := tmp_path / "c.sqlite").read_bytes()
    campaign.write_text(RUNS.replace("0.3", "0.4"))
    for attempt in (lambda: sweep(campaign), lambda: stored_so_far(campaign, store)):
        with pytest.raises(InputError, match=r"different campaign \(2 of its 4 cells"):
            attempt()
    assert store.read_bytes() == before
    assert sorted(os.listdir(tmp_path)) == ["c.sqlite", "c.toml"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA application_id = 0", "not the store of a sweep"),
        ("PRAGMA user_version = 2", "upgrade onesixth"),
        ("DROP TABLE results", "cannot be used as a store"),
        ("UPDATE results SET verdict = 'fine'", r"results\[0\].verdict: 'fine' is not known"),
        ("UPDATE cells SET settings = '{}'", "'budget' is missing"),
    ],
)
def test_a_foreign_or_damaged_store_is_refused(campaign, tmp_path, ran, change, message):
    sweep(campaign)
    with closing(sqlite3.connect(tmp_path / "c.sqlite", isolation_level=None)) as database:
        database.execute(change)
    with pytest.raises(InputError, match=message):
        sweep(campaign)


def test_no_other_file_is_taken_for_a_store(campaign, tmp_path):
    (notes := tmp_path / "notes").write_text("x")
    for store in (notes, campaign, tmp_path):
        with pytest.raises(InputError):
            sweep(campaign, store=store)
    assert (notes.read_text(), campaign.read_text()) == ("x", RUNS)


def test_a_partial_result_is_not_an_answer(campaign, tmp_path, ran):
    assert stored_so_far(campaign, tmp_path / "c.sqlite").describe().startswith("0 of 4 cells")
    assert os.listdir(tmp_path) == ["c.toml"]
    whole = sweep(campaign)
    assert whole.answered
    assert not evolve(whole, records=whole.records[1:]).answered
    assert read_sweep_result(parse_json(json_text(whole.to_json()), "x")) == whole
