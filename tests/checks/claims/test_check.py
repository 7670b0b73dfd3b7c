import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from attrs import evolve

import onesixth
from onesixth import HarnessError, InputError, Verdict
from onesixth.claims import runner
from onesixth.claims.registry import built_in_claims, find_claim, select_claims
from onesixth.evidence.claim import Finding, Request


@pytest.mark.slow
def test_every_verdict_is_the_expected_one(cli, tmp_path):
    result = cli("check", "--json", "--junit", "check.xml")
    assert result.returncode == 0, result.stderr
    document = json.loads(result.stdout)
    rows = {(row["id"], row["reading"]): row for row in document["claims"]}
    assert document["format"] == 1
    assert len(rows) == 2 * len(built_in_claims())
    assert rows["lemma-6.12", "printed"]["verdict"] == "refuted"
    assert len(rows["lemma-6.12", "printed"]["witnesses"]) == 2
    assert rows["lemma-6.12", "repaired"]["verdict"] == "proved"
    for row in rows.values():
        assert row["scope"]
        assert bool(row["severity"]) == (rows[row["id"], "printed"]["verdict"] == "refuted")
        assert all((used, row["reading"]) in rows for used in row["rests_on"])
        assert row["cases"] > 0 or not Verdict(row["verdict"]).holds
        assert bool(row["witnesses"]) == (row["verdict"] == "refuted")
        assert all(onesixth.replay(tmp_path / path).reproduced for path in row["witnesses"])
    for row in rows.values():
        used = [rows[name, row["reading"]] for name in row["rests_on"]]
        if row["verdict"] == "proved":
            assert row["trusts"], row["id"]
            assert {each["verdict"] for each in used} <= {"proved", "cited"}, row["id"]
            assert {fact for each in used for fact in each["trusts"]} <= set(row["trusts"]), row[
                "id"
            ]
    suite = ElementTree.parse(tmp_path / "check.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == (str(len(rows)), "0")


@pytest.mark.slow
def test_a_variant_is_expected_to_hold(cli, tmp_path):
    (tmp_path / "v.toml").write_text("[protocol]\nanswer_slope = 8\n")
    result = cli("check", "6.12", "--variant", "v.toml", "--junit", "v.xml")
    assert result.returncode == 1
    assert "refuted (!)" in result.stdout
    assert "resilience 1/8" in result.stdout
    assert ElementTree.parse(tmp_path / "v.xml").find("testsuite/testcase/failure") is not None


def test_a_time_out_is_unknown_and_exit_3(cli):
    result = cli("check", "6.12", "--timeout", "0.05", "--json")
    assert result.returncode == 3
    assert {row["verdict"] for row in json.loads(result.stdout)["claims"]} == {"unknown"}


@pytest.mark.slow
def test_obligations_are_exported(cli, tmp_path):
    assert cli("check", "6.11.3", "--reading", "repaired", "--smt2", "out").returncode == 0
    assert list((tmp_path / "out").glob("lemma-6.11.3-repaired-*-opening-invariant.twin.smt2"))


def test_an_unknown_claim_gets_one_line(cli):
    result = cli("check", "lemma-6.21")
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "unknown claim 'lemma-6.21'" in result.stderr


def test_a_variant_is_not_ignored_in_silence():
    with pytest.raises(InputError, match="cannot follow a variant"):
        onesixth.check("lemma-5.8", variant=onesixth.Constants())


@pytest.mark.parametrize("name", ["lemma-6.12", "Lemma 6.12", "6.12", " LEMMA_6.12 ", "lemma6.12"])
def test_claim_names_as_people_type_them(name):
    assert find_claim(name).id == "lemma-6.12"


def test_a_lemma_with_parts():
    assert find_claim("Lemma 6.11(4)").id == "lemma-6.11.4"
    assert len(select_claims("6.11", built_in_claims())) == 5


def checked(finding):
    claim = evolve(find_claim("6.12"), check=lambda _: finding)
    return runner._check_one(claim, Request(), ())


def test_a_pass_with_no_cases_is_vacuous():
    assert checked(Finding(Verdict.EXHAUSTED, "none")).verdict is Verdict.VACUOUS


def test_a_refutation_without_a_witness_is_a_harness_error():
    with pytest.raises(HarnessError, match="no witness"):
        checked(Finding(Verdict.REFUTED, "somewhere", 1))


def test_help_imports_neither_numba_nor_z3():
    command = [sys.executable, "-X", "importtime", "-m", "onesixth", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "numpy", "z3", "hypothesis", "matplotlib"}
