import json

import pytest
from typer.testing import CliRunner

from onesixth.cli.app import build_app
from onesixth.errors import HarnessError, InputError
from onesixth.mutation import against_proofs
from onesixth.mutation.against_proofs import LEMMAS, mutate_proofs, proof_result
from onesixth.mutation.mutants import Source
from onesixth.mutation.proof_report import ProofFate
from onesixth.mutation.targets import PROVED_MODULES

RISING_REWIND = "weight - 1 → weight + 1"


def mutant_with(change):
    mutants = ((target, mutant) for target in PROVED_MODULES for mutant in Source(target).mutants)
    return next(pair for pair in mutants if pair[1].change == change)


@pytest.fixture
def only_the_rising_rewind(monkeypatch):
    """The tasks run in this process, so that they see what a test has patched."""

    def run_all(tasks, _jobs):
        return ((index, task(), 0) for index, task in enumerate(tasks))

    monkeypatch.setattr("onesixth.mutation.killing.run_all", run_all)
    monkeypatch.setattr(against_proofs, "sampled", lambda *_: {mutant_with(RISING_REWIND)[1]})
    monkeypatch.setattr(against_proofs, "_SEARCH_WORK", 100_000)


@pytest.mark.usefixtures("only_the_rising_rewind")
def test_a_prover_that_ignores_the_mutant_fails_the_check(monkeypatch):
    monkeypatch.setattr(against_proofs, "proof_of", lambda *_: None)
    done = CliRunner().invoke(build_app(), ["mutate", "--proofs", "--json"])
    (result,) = json.loads(done.stdout)["mutants"]
    assert (done.exit_code, result["fate"]) == (1, "unsound")
    assert "The messages were" in result["broken"]["lemma-6.10"]
    assert (
        "lemma-6.10 is proved, but fails"
        in CliRunner().invoke(build_app(), ["mutate", "--proofs"]).stdout
    )


@pytest.mark.usefixtures("only_the_rising_rewind")
def test_a_prover_that_proves_nothing_gets_no_score(monkeypatch):
    monkeypatch.setattr(against_proofs, "_why_unproved", lambda _: "no answer")
    with pytest.raises(HarnessError, match="even with no mutant"):
        mutate_proofs()


def test_a_mutant_that_runs_out_of_time_is_undecided(monkeypatch):
    monkeypatch.setattr(against_proofs, "_CPU_SECONDS", 0.01)
    assert proof_result(*mutant_with(RISING_REWIND), seed=0).fate is ProofFate.UNDECIDED


@pytest.mark.slow
def test_a_mutant_loses_the_proof_of_each_lemma_that_it_breaks():
    result = proof_result(*mutant_with(RISING_REWIND), seed=0)
    assert result.fate is ProofFate.LOST
    assert "lemma-6.10" in result.broken
    assert result.lost.keys() == result.broken.keys() < set(LEMMAS)
    assert "counter-model" in result.lost["lemma-6.10"]


def test_bad_options_are_refused():
    with pytest.raises(InputError, match=r"use spec\.protocol"):
        mutate_proofs(["impl.operations"])
    with pytest.raises(InputError, match="at least 1"):
        mutate_proofs(sample=0)
