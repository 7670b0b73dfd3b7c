"""`--certificate` and `--smt2` write this run's proofs, and touch no file but an older export."""

import json
import resource
import subprocess
import sys
from hashlib import sha256

import pytest
import z3
from attrs import evolve

import onesixth
from onesixth.certificates.verify import confirm, verify
from onesixth.claims import runner
from onesixth.claims.deciding import decide
from onesixth.claims.exporting import Exports
from onesixth.claims.registry import built_in_claims, find_claim
from onesixth.core import theorems
from onesixth.core.solver import ProofFailure, Query, UnprovedError
from onesixth.core.verdict import rule_on
from onesixth.errors import InputError
from onesixth.evidence.claim import Request, Verdict
from onesixth.evidence.provenance import provenance
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import PRINTED
from support.second_solver import cvc5_answer
from support.variant_files import written

SMALL, CITED = "lemma-5.13", "theorem-4.1"
FLAGS_A_JAM = """
from attrs import evolve
from onesixth_spec.protocol import step as papers_step

MEMORY = False

def step(setup, party, state, received):
    outcomes = papers_step(setup, party, state, received)
    return [(p, evolve(r, state=evolve(r.state, memory=r.heard is None))) for p, r in outcomes]
"""
OWN_CLAIMS = """
from onesixth import step_claim

@step_claim("my-lemma", prove=True, rounds=1)
def lemma(step):
    return step.reaction.message.is_question or not step.reaction.state.memory

@step_claim("my-claim", prove=True, rounds=1, uses=["my-lemma"])
def a_jam_is_asked_about(step):
    return step.before.message.is_question or not step.before.state(step.before.sender).memory
"""


def checked(claims, **options):
    return onesixth.check(claims, **{"reading": "repaired", "jobs": 1, **options})


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def exported(claim, request, **folders):
    """What a worker would hand back, but made in this process."""
    unwanted = {"smt2": None, "certificate": None}
    exports = Exports(**unwanted | folders, checked=(), provenance=provenance())
    with exports.logging() as asked:
        finding = runner.vouched_for(claim.check(request), claim, request)
    return exports.made(claim, request, finding, asked)


def test_one_claim_has_the_folder_to_itself(cli, tmp_path):
    pytest.importorskip("cvc5")
    done = cli("check", SMALL, "--reading", "repaired", "--certificate", "out", "--json")
    report, folder = json.loads(done.stdout), tmp_path / "out"
    manifest = confirm(folder).manifest
    assert (manifest["claim"], manifest["provenance"]) == (SMALL, report["provenance"])
    assert report["claims"][0]["certificate"] == "out"
    others = [name for name in names(folder) if not name.endswith(".smt2")]
    assert others == ["STATEMENT.md", "manifest.json", "verify.py"]
    assert verify(folder).endswith(f"with {report['claims'][0]['cases']} queries")


def test_several_get_a_folder_each_and_no_stale_certificate_stays(tmp_path):
    checked(SMALL, certificate=tmp_path)
    mine = ["mine.smt2", "notes.txt"]
    for name in mine:
        written(tmp_path, "(check-sat)", name)
    proved, cited = checked([SMALL, CITED], certificate=tmp_path).results
    assert (proved.certificate_path, cited.certificate_path) == (
        tmp_path / f"{SMALL}-repaired",
        None,
    )
    assert names(tmp_path) == [f"{SMALL}-repaired", *mine]
    assert confirm(proved.certificate_path).manifest["claim"] == SMALL
    checked(CITED, certificate=proved.certificate_path)
    assert names(proved.certificate_path) == []


@pytest.mark.parametrize("name", ["manifest.json", "STATEMENT.md", "verify.py"])
def test_a_file_that_is_no_certificates_is_never_replaced(tmp_path, name):
    mine = written(tmp_path, "{}", name)
    with pytest.raises(InputError, match="is not part of a certificate"):
        checked(SMALL, certificate=tmp_path)
    assert (names(tmp_path), mine.read_text()) == ([name], "{}")


def test_older_queries_of_the_claim_go_and_no_other_file_does(tmp_path):
    checked(SMALL, smt2=tmp_path)
    first = min(tmp_path.iterdir())
    kept = [*names(tmp_path), written(tmp_path, "(check-sat)", f"{SMALL}-998-mine.smt2").name]
    written(tmp_path, first.read_text(), f"{SMALL}-999-stale.smt2")
    checked(CITED, smt2=tmp_path)
    assert len(names(tmp_path)) == len(kept) + 1
    checked(SMALL, smt2=tmp_path)
    assert names(tmp_path) == kept


@pytest.mark.slow
def test_a_failed_proof_exports_its_failing_query_and_no_certificate(tmp_path, fresh_proofs):
    claim, request = find_claim("lemma-6.10"), Request(reading=PRINTED)
    files = exported(claim, request, smt2=tmp_path, certificate=tmp_path)
    assert files.finding.verdict is not Verdict.PROVED
    assert not files.certificate
    *_, failing = (text for name, text in files.queries.items() if "statement.smt2" in name)
    assert cvc5_answer(failing) == "sat"


def test_a_failing_query_that_an_earlier_claim_asked_is_exported_too(tmp_path):
    failure = ProofFailure("it failed before", Query("earlier", (), z3.BoolVal(False)))

    def remembered():
        raise UnprovedError(failure)

    claim = evolve(find_claim(SMALL), check=lambda r: decide(remembered, None, r, scope=""))
    files = exported(claim, Request(), smt2=tmp_path)
    assert f"{SMALL}-repaired-001-earlier.smt2" in files.queries


@pytest.mark.parametrize("flag", ["--smt2", "--certificate"])
def test_a_full_disk_gives_the_verdict_and_then_status_2(tmp_path, flag):
    done = subprocess.run(
        [sys.executable, "-m", "onesixth", "check", SMALL, flag, "out", "--json"],
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        check=False,
    )
    rows = json.loads(done.stdout)["claims"]
    assert {(row["verdict"], row["certificate"]) for row in rows} == {("proved", None)}
    assert done.returncode == 2
    assert "cannot be written" in done.stderr


def test_a_rule_that_the_checker_cannot_replay_gives_an_error_and_no_certificate(tmp_path):
    claim = find_claim(SMALL)
    finding = claim.check(Request())
    stated = finding.ruling.statement
    from_nothing = evolve(finding, ruling=rule_on(stated, theorems.derived(stated.formula, [])))
    files = exported(evolve(claim, check=lambda _: from_nothing), Request(), certificate=tmp_path)
    assert not files.certificate
    assert "no step that it uses has its formula" in str(files.error)


@pytest.mark.slow
def test_the_checker_replays_the_rules_of_every_proved_claim(tmp_path):
    for claim in (each for each in built_in_claims() if each.expected is Verdict.PROVED):
        files = exported(claim, Request(), certificate=tmp_path)
        assert files.error is None
        for name, text in files.certificate.items():
            written(tmp_path, text, name)
        assert confirm(tmp_path).manifest["claim"] == claim.id


@pytest.mark.slow
def test_a_users_claim_under_a_variant_has_a_certificate_that_names_both_files(tmp_path):
    pytest.importorskip("cvc5")
    variant, mine = written(tmp_path, FLAGS_A_JAM), written(tmp_path, OWN_CLAIMS, "mine.py")
    report = checked("my-claim", variant=variant, claim_files=[mine], certificate=tmp_path / "out")
    assert verify(tmp_path / "out").startswith("verified")
    page = (tmp_path / "out" / "STATEMENT.md").read_text("utf-8")
    assert "def a_jam_is_asked_about(step)" in page
    assert "MEMORY = False" in page
    assert report.provenance["variant"] == sha256(FLAGS_A_JAM.encode()).hexdigest()
    assert report.provenance["claim_files"] == [
        {"file": "mine.py", "digest": sha256(OWN_CLAIMS.encode()).hexdigest()}
    ]


def test_provenance_tells_changed_constants_apart():
    variants = [PAPER, evolve(PAPER, update_slope=2), evolve(PAPER, update_slope=1)]
    papers, first, second = (provenance(each)["variant"] for each in variants)
    assert papers is None
    assert first != second


def test_a_guarantee_says_what_it_was_made_with():
    nothing = onesixth.guarantee(n0=2, epsilon="1/10", budget=0)
    assert nothing.to_json()["provenance"] == provenance()
