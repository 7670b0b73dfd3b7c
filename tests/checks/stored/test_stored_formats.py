"""Files written in each released format still open whole. Add folders here, and never edit one."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import onesixth
from onesixth.certificates.verify import verify


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda path: path.name)
def stored(request, tmp_path):
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    with closing(sqlite3.connect(tmp_path / "campaign.sqlite")) as store:
        store.executescript((tmp_path / "campaign.sql").read_text("utf-8"))
    return tmp_path


@pytest.mark.parametrize("pattern", ["run.json", "lemma-*", "disagreement.json", "trace*"])
def test_witnesses_and_traces_replay(stored, pattern):
    assert {onesixth.replay(path).reproduced for path in stored.glob(pattern)} == {True}


def test_every_vector_is_run(stored):
    report = onesixth.diff(vectors=stored / "vectors.json", jobs=1)
    cases = json.loads((stored / "vectors.json").read_text("utf-8"))["cases"]
    assert report.agrees
    assert sum(each["cases"] for each in report.to_json()["comparisons"]) == len(cases)


def test_a_store_resumes_with_no_cell_run_again(stored, cli):
    def timings():
        with closing(sqlite3.connect(stored / "campaign.sqlite")) as store:
            return sorted(store.execute("SELECT key, seconds FROM results"))

    before = timings()
    done = cli("sweep", "campaign.toml", "--json")
    assert json.loads(done.stdout) == json.loads((stored / "sweep.json").read_text("utf-8"))
    assert timings() == before


def test_a_strategy_plays(stored):
    run = onesixth.simulate(adversary=str(stored / "strategy.json"))
    assert (run.n0, run.rounds, run.right) == (2, 8, False)


@pytest.mark.parametrize("name", ["certificate-1"])
def test_a_certificate_verifies(name):
    pytest.importorskip("cvc5")
    assert verify(Path(__file__).with_name(name)).startswith("verified")


def test_an_attack_plays(stored):
    run = onesixth.simulate(adversary=str(stored / "attack.json"), n0=6, rounds=120)
    assert not run.right


def test_results_make_a_report(stored):
    names = ["check.json", "solve.json", "sweep.json", "campaign.sqlite"]
    report = onesixth.report([stored / name for name in names], out=stored / "report.html")
    assert report.unreproduced == report.unreplayed == ()
    assert all(part in report.files[0].read_text("utf-8") for part in ("lemma-5.5", "3 of 3 cells"))


@pytest.mark.parametrize("name", ["witness.json", "trace.json"])
def test_what_was_made_under_a_python_variant_replays_with_its_code(name):
    folder = Path(__file__).with_name("python-variant-1")
    assert onesixth.replay(folder / name, variant=folder / "sparing.py").reproduced
