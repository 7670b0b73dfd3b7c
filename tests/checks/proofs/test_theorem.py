"""Theorem 6.6 is proved, and loses its proof when any one link is weakened."""

import json
from fractions import Fraction
from math import floor

import pytest
import z3
from attrs import evolve

from onesixth import Constants, Verdict, load_variant
from onesixth.core.kernel import assume
from onesixth.core.promises import PROMISES, CodeKind
from onesixth.core.statements import scaling as stated
from onesixth.proofs.theorem import endings, scaling, shortfall
from onesixth.proofs.theorem.every_round import ALLOWANCES
from onesixth.proofs.variant_proofs import proofs_for
from onesixth_spec import protocol
from onesixth_spec import scaling as spec_scaling
from onesixth_spec.readings import PRINTED
from onesixth_spec.scaling import Output
from support.claim_checks import finding_of
from support.variant_files import written

pytestmark = pytest.mark.slow

SHARP, INJECTIVE = "theorem-6.6-sharp", "theorem-6.6-injective"

DEAF_AT_WEIGHT_1000 = """
from onesixth_spec.protocol import step as papers_step
from onesixth_spec.received import ReceivedNear

def step(setup, party, state, received):
    if state.guess.weight == 1000:
        return papers_step(setup, party, state, ReceivedNear())
    return papers_step(setup, party, state, received)
"""


def assert_unproved(claim, step, **request):
    finding = finding_of(claim, **request)
    assert finding.verdict is Verdict.UNKNOWN
    assert step in finding.notes[0]
    assert not finding.details


@pytest.mark.parametrize(
    ("claim", "count", "rise", "loss", "spread"),
    [
        ("theorem-6.6", "lemma-6.9", "lemma-6.12-credited", 1224, 800),
        (SHARP, "lemma-6.9-sharp", "lemma-6.12-credited", 54, 4),
        (INJECTIVE, "lemma-6.9-injective", "lemma-6.12-injective", 12, 4),
    ],
)
def test_each_theorem_is_proved_from_claims_that_are(claim, count, rise, loss, spread):
    finding = finding_of(claim)
    assert finding.verdict is Verdict.PROVED
    assert finding.details == {"loss": loss, "spread": spread}
    assert set(finding.rests_on) == {count, rise, "lemma-6.10", "concentration"}
    for used in map(finding_of, finding.rests_on):
        assert used.verdict is Verdict.PROVED
        assert set(used.trusts) <= set(finding.trusts)
    assert not any("Azuma" in sentence for sentence in finding.trusts)


def test_the_printed_reading_proves_nothing_from_its_false_lemmas():
    assert finding_of("lemma-6.12-credited").rests_on == ("lemma-6.12",)
    for claim in PROMISES:
        assert_unproved(claim, "counter-model", reading=PRINTED)


@pytest.mark.parametrize("claim", [SHARP, INJECTIVE])
@pytest.mark.parametrize(("constant", "less"), [("loss", 1), ("spread", 2)])
def test_a_stronger_promise_is_not_proved(monkeypatch, claim, constant, less):
    stronger = {constant: getattr(PROMISES[claim], constant) - less}
    monkeypatch.setitem(PROMISES, claim, evolve(PROMISES[claim], **stronger))
    assert_unproved(claim, "the-exponent-suffices")


@pytest.mark.parametrize(
    ("claim", "allowance", "step"),
    [
        (INJECTIVE, "credit", "the-round-is-paid-for"),
        (INJECTIVE, "gap", "the-round-is-paid-for"),
        (INJECTIVE, "ceiling", "outputs-are-judged"),
        (SHARP, "credit", "the-round-is-paid-for"),
    ],
)
def test_no_allowance_can_be_lowered(monkeypatch, claim, allowance, step):
    kind = scaling.COUNTS[claim].kind
    lower = getattr(ALLOWANCES[kind], allowance) - Fraction(1, 10)
    monkeypatch.setitem(ALLOWANCES, kind, evolve(ALLOWANCES[kind], **{allowance: lower}))
    assert_unproved(claim, step)


@pytest.mark.parametrize("claim", [SHARP, INJECTIVE])
def test_fewer_rounds_cannot_be_charged_than_lemma_6_9_counts(monkeypatch, claim):
    limit = scaling.COUNTS[claim]
    monkeypatch.setitem(scaling.COUNTS, claim, evolve(limit, per_round=limit.per_round - 1))
    assert_unproved(claim, "few-rounds-are-charged")


def test_the_hypothesis_on_the_code_is_needed_and_must_be_stated(monkeypatch):
    monkeypatch.setattr(stated, "code_fits", lambda _kind: ())
    assert_unproved(SHARP, "counter-model")
    monkeypatch.setitem(PROMISES, INJECTIVE, evolve(PROMISES[INJECTIVE], code=CodeKind.SENSITIVE))
    monkeypatch.setattr(scaling, "code_fits", lambda _kind: ())
    assert_unproved(INJECTIVE, "nothing discharges the hypothesis 'the layered code is injective")


def test_the_hypothesis_on_the_adversary_is_needed_and_must_be_stated(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(stated, "ADAPTIVE", assume("nothing", z3.BoolVal(True)))
        assert_unproved(INJECTIVE, "nothing discharges the hypothesis 'the adversary")
    monkeypatch.setattr(shortfall, "ADAPTIVE", assume("nothing", z3.BoolVal(True)))
    assert_unproved(INJECTIVE, "does not fall in expectation")


def test_it_is_lost_when_the_spec_departs_from_the_formulas_of_section_5(fresh_layers, monkeypatch):
    monkeypatch.setattr("onesixth_spec.bad_rounds.last_token", lambda _code, _path: (0, 0))
    assert_unproved(INJECTIVE, "reading the spec")


def rounded_down(n0, epsilon):
    return 2 * floor(n0 / epsilon / 2)


def timid_output(state, rounds):
    return Output(state.guess.transcript, Fraction(state.guess.weight, rounds))


def clipped_output(state, rounds):
    whole = protocol.output(state, rounds)
    return Output(whole.transcript[:-1], whole.confidence) if state.guess.weight > 99 else whole


def stricter_outcome(rho, epsilon, delta, truth, outputs):
    return spec_scaling.scaling_outcome(rho, epsilon / 2, delta, truth, outputs)


@pytest.mark.parametrize(
    ("name", "changed", "step"),
    [
        ("message_count", rounded_down, "k-is-rounded-up"),
        ("output", timid_output, "outputs-are-judged"),
        ("output", clipped_output, "outputs-are-judged"),
        ("scaling_outcome", stricter_outcome, "outputs-are-judged"),
    ],
)
def test_it_follows_the_specs_ending(monkeypatch, name, changed, step):
    def judged_afresh(constants, ceiling):
        return endings._verdicts(proofs_for(constants), ceiling)

    monkeypatch.setattr(endings, "verdicts", judged_afresh)
    monkeypatch.setattr(stated, name, changed)
    assert_unproved(INJECTIVE, step)


def test_it_follows_a_branch_of_the_specs_step(tmp_path):
    variant = load_variant(written(tmp_path, DEAF_AT_WEIGHT_1000))
    assert_unproved(INJECTIVE, "the-round-is-paid-for", constants=variant)


def test_a_variant_that_pays_more_for_corruption_does_not_reach_one_sixth():
    paid = Constants(answer_slope=8, corruption_cost=4)
    assert_unproved(INJECTIVE, "a-high-standing-scales", constants=paid)


def test_a_failed_proof_names_its_lemma_and_the_command_that_finds_a_witness(cli, tmp_path):
    written(tmp_path, "[protocol]\nanswer_slope = 9\n", "wary.toml")
    done = cli("check", "theorem-6.6", "--variant", "wary.toml", "--json")
    (note,) = json.loads(done.stdout)["claims"][0]["notes"]
    assert "breaks lemma-6.12" in note
    assert "`onesixth check lemma-6.12 --reading repaired --variant wary.toml`" in note
