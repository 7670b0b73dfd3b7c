"""A claim that is proved can be a lemma of another, for the round before."""

import pytest

from onesixth import InputError, Verdict, load_variant, step_claim
from onesixth.claims.own.loading import load_claims
from onesixth.evidence.claim import Request
from support.variant_files import written

FLAGS_A_JAM = """
from attrs import evolve
from onesixth_spec.protocol import step as papers_step

MEMORY = False

def step(setup, party, state, received):
    outcomes = papers_step(setup, party, state, received)
    return [(p, evolve(r, state=evolve(r.state, memory=r.heard is None))) for p, r in outcomes]
"""
CLAIMS = """
from onesixth import step_claim

@step_claim("my-claim", prove=True, rounds=1, uses={uses})
def claim(step):
    return step.before.message.is_question or not step.before.state(step.before.sender).memory

@step_claim("my-lemma", prove=True, rounds=1, uses={lemma_uses})
def lemma(step):
    return {lemma}

@step_claim("my-sample")
def sample(step):
    return True
"""
ASKS_AFTER_A_JAM = "step.reaction.message.is_question or not step.reaction.state.memory"


def claims(folder, uses, lemma=ASKS_AFTER_A_JAM, lemma_uses=()):
    text = CLAIMS.format(uses=uses, lemma=lemma, lemma_uses=lemma_uses)
    return load_claims(written(folder, text, "mine.py"))


@pytest.mark.slow
def test_a_lemma_gives_the_proof_and_is_named_in_it(tmp_path):
    request = Request(constants=load_variant(written(tmp_path, FLAGS_A_JAM)))
    finding = claims(tmp_path, ["my-lemma"])[0].check(request)
    assert (finding.verdict, finding.rests_on) == (Verdict.PROVED, ("my-lemma",)), finding.notes


@pytest.mark.slow
def test_a_lemma_without_a_proof_is_not_assumed(tmp_path, monkeypatch):
    monkeypatch.setattr("onesixth.claims.own_proofs.WORK", 2_000)
    request = Request(constants=load_variant(written(tmp_path, FLAGS_A_JAM)))
    finding = claims(tmp_path, ["my-lemma"], "not step.reaction.state.memory")[0].check(request)
    assert finding.verdict is Verdict.UNKNOWN
    assert "it uses my-lemma, which has no proof" in finding.notes[0]


@pytest.mark.parametrize(
    ("uses", "lemma_uses", "told"),
    [
        (["my-other"], (), "line 4: my-claim uses my-other, which is no step claim"),
        (["my-sample"], (), "with prove=True"),
        ("'my-lemma'", (), "a list of ids"),
        (["my-claim"], (), "my-claim uses my-claim"),
        (["my-lemma"], ["my-claim"], "my-claim uses my-lemma uses my-claim"),
    ],
)
def test_a_lemma_that_cannot_serve_is_refused(tmp_path, uses, lemma_uses, told):
    with pytest.raises(InputError, match=told):
        claims(tmp_path, uses, lemma_uses=lemma_uses)


def test_only_a_proof_uses_lemmas():
    with pytest.raises(InputError, match="prove=True"):
        step_claim("mine", uses=["other"])


@pytest.mark.slow
def test_outside_s_a_clean_message_does_no_harm_on_any_code():
    def is_clean_outside_s(step):
        return step.corruption == 0 and not step.in_s

    claim = step_claim("mine", given=is_clean_outside_s, rounds=1, prove=True)
    finding = claim(lambda step: step.update >= 0).check(Request())
    assert finding.verdict is Verdict.PROVED, finding.notes
    assert finding.scope.endswith("any layered code")
