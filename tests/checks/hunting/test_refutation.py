from fractions import Fraction

import pytest
from attrs import evolve

import onesixth
from onesixth import Verdict
from onesixth.hunting import guided_search
from onesixth.hunting.aims import script_for
from onesixth.hunting.hint import HeardToken, Hint, PartyHint, WordHint
from onesixth.hunting.refutation import refute
from onesixth.hunting.runs import SearchBudget, SearchRun
from onesixth.hunting.steering import steer
from onesixth.hunting.step_hunt import find_step
from onesixth.hunting.target import HuntTarget
from onesixth.variants.argument import load_variant
from onesixth_spec.constants import PAPER
from onesixth_spec.protocol import awaited_token
from onesixth_spec.readings import PRINTED, REPAIRED, Repair
from support.rule_changes import RULE_CHANGES
from support.variant_files import written

USUAL = Hint(n0=4, epsilon=Fraction(1, 200))


def refuted(claim, hints, constants=PAPER, reading=REPAIRED):
    size = {"n0": 4, "rounds": 8, "epsilon": Fraction(1, 200)}
    return refute(HuntTarget(claim=claim, reading=reading, constants=constants, **size), hints)


def witness_against(name, hint, folder):
    change = RULE_CHANGES[name]
    path = change.written(folder)
    finding = refuted(change.claim, [hint], load_variant(path))
    assert finding.verdict is Verdict.REFUTED, finding.notes
    assert onesixth.replay(finding.witnesses[0], variant=path).reproduced
    return finding.witnesses[0]


def holding(transcript, weight=0, asked=None):
    return PartyHint(transcript=transcript, weight=weight, asked=asked)


@pytest.mark.parametrize(
    ("alice", "bob", "due", "delta", "awaited"),
    [
        (holding("111", 0, True), holding("0110", 3, False), 20, "<", True),
        (holding("1111", 2, False), holding("10", 0, True), 15, "1", False),
        (holding("", 0, True), holding("", 0, True), 4, "?", True),
        (holding("1011", 0, True), holding("1011", 0, True), 30, "?", False),
    ],
)
def test_steering_reaches_the_hinted_state(alice, bob, due, delta, awaited):
    hint = evolve(USUAL, truth="1011", alice=alice, bob=bob, round=due)
    hint = evolve(hint, pending_delta=delta, pending_awaited=awaited)
    run = steer(SearchRun.opening(script_for(hint, PAPER), SearchBudget(10**6)), hint)
    moment = run.moment
    for state, wanted in ((moment.alice, alice), (moment.bob, bob)):
        assert holding(state.guess.transcript, state.guess.weight, state.asked) == wanted
    assert moment.round in range(due, due + 8, 2)
    assert moment.message.delta == delta
    token = awaited_token(run.instance.setup.code, moment.state(moment.receiver))
    assert (moment.message.token == token) is awaited


def test_a_state_that_is_large_in_every_way_gets_a_witness(tmp_path):
    truth = "1011001110001011"
    hint = Hint(n0=16, epsilon=Fraction(1, 6000), round=102, truth=truth, alice=holding(truth, 20))
    witness = witness_against("deaf-when-all-are-large", hint, tmp_path)
    assert (witness["n0"], witness["epsilon"]) == (16, Fraction(1, 24000))
    assert 99 <= witness["round"] <= 102


def test_a_hint_beyond_the_last_round_is_given_room(tmp_path):
    hint = Hint(n0=2, epsilon=Fraction(1, 7), round=100)
    assert 97 <= witness_against("deaf-near-round-100", hint, tmp_path)["round"] <= 100


@pytest.mark.parametrize(
    ("name", "distance", "kind"),
    [
        ("narrow-notch", Fraction(2, 199), "hadamard"),
        ("one-bad-distance", Fraction(1, 35), "codebook"),
    ],
)
def test_any_rational_distance_is_made_from_bits(name, distance, kind, tmp_path):
    pending = {"narrow-notch": 2, "one-bad-distance": 1}[name]
    hint = evolve(USUAL, round=pending, word=WordHint(token=HeardToken.SENT, distance=distance))
    assert witness_against(name, hint, tmp_path)["ecc"]["kind"] == kind


def test_an_unreachable_hint_still_leads_to_a_witness_near_it(tmp_path):
    # Only a complete guess has weight.
    hint = evolve(USUAL, round=2, truth="1000", alice=holding("1000", 20), bob=holding("1", 20))
    assert witness_against("weight-capped-at-20", hint, tmp_path)["round"] >= 42


def test_a_witness_is_shorter_and_smaller_than_its_hint(monkeypatch):
    # A random run would find this fault before the hint is taken.
    monkeypatch.setattr(guided_search.GuidedSearch, "_wandering", lambda *_: iter(()))
    hint = Hint(n0=12, epsilon=Fraction(3, 1001), round=40, bob=holding(""))
    hint = evolve(hint, pending_delta="?", alice=holding("", asked=True))
    finding = refuted("lemma-6.12", [hint], reading=PRINTED)
    assert finding.mended_by is Repair.EMPTY_GUESSES
    assert finding.scope.startswith("n0 = 2, ε = 1/200")
    assert finding.witnesses[0]["round"] <= 6


def test_a_strained_decoder_is_found_with_no_hint_of_it():
    finding = refuted("lemma-6.12", [], reading=PRINTED.with_repairs(Repair.EMPTY_GUESSES))
    assert finding.mended_by is Repair.CLEAN_QUESTIONS


@pytest.mark.parametrize(
    ("bob", "outcome"), [("10", "a run reaches that state"), ("100", "no run to that state")]
)
def test_a_true_lemma_stays_unknown_and_the_state_is_shown(bob, outcome, monkeypatch):
    monkeypatch.setattr(guided_search, "WORK", 120_000)
    hint = evolve(USUAL, round=6, bob=holding(bob), reason="the invariant")
    finding = refuted("lemma-6.12", [hint])
    assert (finding.verdict, finding.witnesses) == (Verdict.UNKNOWN, ())
    assert f"(the invariant) at: n0 = 4, ε = 1/200; round 6; Bob holds {bob}" in finding.notes[0]
    assert finding.notes[1].startswith(outcome)


def test_rules_that_raise_are_reported_with_the_run(tmp_path):
    text = """
from onesixth_spec.operations import otimes as old

def otimes(party, guess, instruction):
    share = 1 // (guess.weight - 3)
    return old(party, guess, instruction)
"""
    hint = evolve(USUAL, truth="1000", alice=holding("1000", 3))
    finding = refuted("lemma-6.12", [hint], load_variant(written(tmp_path, text)))
    assert finding.verdict is Verdict.UNKNOWN
    for part in ("line 5", "ZeroDivisionError", "has weight 3", "The messages were 1"):
        assert part in finding.spec_fault
    assert finding.details == {"spec_fault": finding.spec_fault}


def test_a_probability_over_one_is_reported(monkeypatch):
    monkeypatch.setattr("onesixth_spec.constants.clamp", lambda probability: 2 * probability)
    finding = refuted("lemma-6.10", [USUAL])
    assert "the outcomes have probabilities 2" in finding.spec_fault


def test_any_property_of_a_step_can_be_hunted():
    hint = evolve(USUAL, truth="1000", bob=holding("1000", 30))
    step = find_step(lambda step: step.new_guess.weight == 30, PAPER, [hint])
    assert (step.old_guess.weight, step.new_guess.weight) == (29, 30)


@pytest.mark.slow
def test_a_hunt_of_one_size_stays_within_it(monkeypatch):
    monkeypatch.setattr(guided_search, "WORK", 120_000)
    within = {"most_rounds": 10, "exact_size": True}
    assert find_step(lambda step: step.before.round > 10, PAPER, [USUAL], **within) is None
    assert find_step(lambda step: step.instance.n0 != 4, PAPER, [USUAL], **within) is None
    assert find_step(lambda step: step.before.round == 10, PAPER, [USUAL], **within)


@pytest.mark.slow
def test_hunt_follows_a_python_variant_beyond_z3s_reach(cli, tmp_path):
    path = RULE_CHANGES["deaf-at-weight-20"].written(tmp_path)
    found = cli("hunt", "6.12", "--variant", path, "--rounds", 60, "--method", "guided")
    assert found.returncode == 1
    command = found.stdout[found.stdout.index("onesixth replay") :].split()
    assert cli(*command[1:]).returncode == 0
