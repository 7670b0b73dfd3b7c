"""How `check` runs its claims: in which order and process, and what it keeps when one fails."""

import json
import re
import shlex
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import pytest
from attrs import evolve

import onesixth
from onesixth import InputError, Severity, Verdict
from onesixth.claims import runner
from onesixth.claims.registry import built_in_claims, find_claim
from onesixth.claims.results import HOLDS, ClaimResult
from onesixth.claims.scheduling import Job, in_groups
from onesixth.errors import NoAnswerError, TimedOutError
from onesixth.evidence.claim import Finding, Request
from onesixth_spec.readings import PRINTED

ONE_FALSE_AND_ONE_BROKEN = """
from onesixth import step_claim

@step_claim("my-refuted", rounds=1)
def refuted(step):
    return step.before.round > 1

@step_claim("my-broken", rounds=2)
def broken(step):
    return 1 / (2 - step.before.round) > 0
"""


def job(name, effort, shares=""):
    return Job(evolve(find_claim("5.8"), id=name, effort=effort, shares=shares), Request())


def test_the_longest_group_starts_first_and_a_job_runs_once():
    jobs = [job("short", 1), job("a", 2, "cache"), job("long", 4), job("b", 3, "cache")]
    groups = in_groups([*jobs, job("long", 4)])
    assert [[j.claim.id for j in group] for group in groups] == [["b", "a"], ["long"], ["short"]]


def test_a_time_out_is_not_an_expected_unknown():
    def result(outcome):
        return runner._result(job("gap", 1), outcome, 1, PRINTED, Verdict.UNKNOWN)

    assert result(TimedOutError("timed out")).unanswered
    assert result(Finding(Verdict.UNKNOWN, "its proof has a gap")).as_expected


def test_work_that_gives_no_answer_is_named_with_its_files():
    mine = evolve(job("my-big", 1), files=(Path("mine.py"),))
    result = runner._result(mine, NoAnswerError("memory ran out"), 1, PRINTED, Verdict.PROVED)
    assert result.finding.scope.endswith("memory ran out, in my-big, while running mine.py")


@pytest.mark.parametrize(
    ("name", "arguments", "problem"),
    [
        ("check", {"claims": find_claim}, "by its id.* not by a function"),
        ("check", {"claims": [["5.8"]]}, "by its id"),
        ("check", {"claims": 6.12}, "by its id"),
        ("check", {"claim_files": [len]}, "claim_files: expected the name of a file"),
        ("check", {"timeout": "soon"}, "timeout must be"),
        ("check", {"jobs": "many"}, "jobs: "),
        ("check", {"seed": None}, "seed: "),
        ("check", {"smt2": True}, "expected the name of a file"),
        ("hunt", {"claim": ["6.12"]}, "by its id"),
        ("hunt", {"claim_files": None}, "claim_files: "),
        ("hunt", {"rounds": None}, "rounds: "),
        ("hunt", {"repairs": None}, "repair: "),
        ("replay", {"witness": None}, "witness: "),
        ("report", {"results": find_claim("5.8")}, "results: "),
        ("load_variant", {"path": None}, "variant: "),
        ("sweep", {"campaign": {}}, "campaign: "),
        ("simulate", {"timeout": 0}, "timeout must be"),
    ],
)
def test_an_argument_of_the_wrong_type_is_bad_input(name, arguments, problem):
    with pytest.raises(InputError, match=problem):
        getattr(onesixth, name)(**arguments)


def test_an_entry_has_the_findings_own_statement_and_chain():
    claim = evolve(find_claim("6.12"), severity=Severity.SUBSTANTIVE)
    finding = Finding(Verdict.PROVED, "", 1, rests_on=("a",), trusts=("B.",), conclusion="4α")
    result = ClaimResult(claim, "repaired", Verdict.PROVED, finding, 0)
    entry = result.to_json()
    assert (entry["hypothesis"], entry["conclusion"]) == (claim.hypothesis, "4α")
    assert (entry["rests_on"], entry["trusts"]) == (("a",), ("B.",))
    assert entry["severity"] == "substantive"
    assert evolve(result, expected=HOLDS).to_json()["severity"] is None


def test_a_claim_that_raises_loses_no_other_verdict(cli, tmp_path):
    (tmp_path / "my claims.py").write_text(ONE_FALSE_AND_ONE_BROKEN)
    done = cli("check", "my", "--claims", "my claims.py", "--junit", "out.xml")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert re.search(r"round 2.*line 10.*ZeroDivisionError", done.stderr)
    assert re.search(r"my-refuted +both +refuted", done.stdout)
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert (suite.get("failures"), suite.get("errors")) == ("2", "2")
    printed = shlex.split(re.search(r"witness: (.*my-refuted.*)", done.stdout)[1])
    assert cli(*printed[1:]).returncode == 0


@pytest.mark.slow
def test_the_api_raises_unless_it_is_told_to_keep_going(tmp_path):
    (tmp_path / "c.py").write_text(ONE_FALSE_AND_ONE_BROKEN)
    check = partial(onesixth.check, "my", reading="repaired", claim_files=[tmp_path / "c.py"])
    with pytest.raises(InputError, match="ZeroDivisionError"):
        check()
    refuted, broken = check(keep_going=True).results
    assert (refuted.verdict, refuted.error) == ("refuted", None)
    assert (broken.verdict, broken.as_expected) == ("unknown", False)
    assert isinstance(broken.error, InputError)


def test_the_time_out_covers_loading_a_file_of_claims(cli, tmp_path):
    (tmp_path / "c.py").write_text("import time\ntime.sleep(600)\n")
    done = cli("check", "my", "--claims", "c.py", "--timeout", "0.2")
    assert done.returncode == 3
    assert "c.py: was not loaded: timed out" in done.stderr


def test_the_implementation_is_not_tested_as_if_it_followed_changed_rules(tmp_path):
    (tmp_path / "v.py").write_text("def update_probability(distance):\n    return 1 - distance\n")
    variant = onesixth.load_variant(tmp_path / "v.py")
    with pytest.raises(InputError, match="cannot follow"):
        onesixth.check("impl-step", variant=variant)
    chosen = [claim.id for claim in runner._chosen_claims((), built_in_claims(), variant)]
    assert "lemma-6.12" in chosen
    assert not [name for name in chosen if name.startswith("impl-")]


@pytest.mark.slow
def test_a_row_states_the_bound_that_was_proved(cli, tmp_path):
    (tmp_path / "v.toml").write_text("[protocol]\nupdate_slope = 4\n[bound]\ncorruption_cost = 4\n")
    (tmp_path / "c.json").write_text(cli("check", "6.12", "--variant", "v.toml", "--json").stdout)
    (entry,) = json.loads((tmp_path / "c.json").read_text())["claims"]
    assert entry["verdict"] == "proved"
    onesixth.report(tmp_path / "c.json", out=tmp_path / "r.html")
    for text in (entry["conclusion"], (tmp_path / "r.html").read_text("utf-8")):
        assert "− 4α" in text
        assert "− 3α" not in text


def test_a_printed_statement_does_not_rest_on_the_refuted_reading_of_a_step():
    printed, repaired = (result.finding for result in onesixth.check("lemma-5.12").results)
    assert printed.verdict is repaired.verdict is Verdict.PROVED
    assert set(repaired.rests_on) - set(printed.rests_on) == {"lemma-5.12-depth"}
    assert "lemma-5.4" in printed.rests_on
    assert "uses lemma-5.12-depth as repaired" in printed.notes[-1]
