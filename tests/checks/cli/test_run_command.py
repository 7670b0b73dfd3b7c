import json

import pytest


def test_a_run_prints_its_account_and_saves_a_trace(cli):
    run = cli("run", "--n0", 4, "--rounds", 60, "--adversary", "Forge", "--trace", "t.json")
    assert run.returncode == 0
    for fact in ("Alice", "corruption", "7 bits a symbol", "rate", "clause 1", "Both parties"):
        assert fact in run.stdout
    assert cli("replay", "t.json").returncode == 0


def test_a_wrong_party_is_status_1(cli):
    run = cli("run", "--adversary", "impersonate", "--budget", "17.5%", "--json")
    document = json.loads(run.stdout)
    assert (run.returncode, document["kind"], document["right"]) == (1, "simulation", False)
    assert document["alice"]["transcript"] != document["truth"]
    assert document["scaling"]["clause"] == 2


def test_a_users_fault_is_one_line_with_its_place(cli, tmp_path):
    (tmp_path / "a.py").write_text("def attack(view):\n    print('thinking')\n    return 1 / 0\n")
    run = cli("run", "--adversary", "a.py:attack", "--json")
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.endswith("onesixth: a.py, line 3: ZeroDivisionError: division by zero\n")


@pytest.mark.slow
def test_a_boosted_run_takes_its_sizes_and_only_it_does(cli):
    run = cli("run", "--boost", "--chunk", 16, "--iterations", 6, "--budget", 0)
    assert run.returncode == 0
    assert "6 iterations" in run.stdout
    assert "need --boost" in cli("run", "--chunk", 16).stderr


@pytest.mark.slow
def test_a_saved_strategy_brings_its_own_options(cli):
    cli("solve", "--n0", 2, "--rounds", 8, "--budget", "1/4", "--strategy", "s.json")
    document = json.loads(cli("run", "--adversary", "s.json", "--json").stdout)
    assert (document["n0"], document["rounds"], document["budget"]) == (2, 8, "1/4")
    assert not document["right"]
