import json
from fractions import Fraction

import pytest

import onesixth
from onesixth import Constants, HarnessError, Verdict
from onesixth.claims.hunt_proof import holds_in_scope
from onesixth.claims.round_claims import decide
from onesixth.evidence.claim import Request
from onesixth.hunting import realisation
from onesixth.hunting.codebooks import Distances
from onesixth.hunting.hunt import search
from onesixth.hunting.target import HuntTarget
from onesixth.variants.argument import load_variant
from onesixth_spec.constants import PAPER
from onesixth_spec.ecc import meets_distances
from onesixth_spec.readings import PRINTED, REPAIRED, Repair
from onesixth_spec.received import relative_distance
from onesixth_spec.symbols import Message
from support.variant_files import written


def target(**changes):
    usual = {"claim": "lemma-6.12", "reading": PRINTED, "constants": PAPER, "n0": 4, "rounds": 8}
    return HuntTarget(**(usual | {"epsilon": Fraction(1, 200)} | changes))


def test_the_printed_lemma_fails_by_round_4_and_the_witness_replays(cli, tmp_path):
    command = "hunt lemma-6.12 --reading printed --n0 4 --rounds 8 --epsilon 1/200 --out w.json"
    assert cli(*command.split()).returncode == 1
    witness = json.loads((tmp_path / "w.json").read_text())
    assert (witness["round"], witness["drift"], witness["bound"]) == (4, "0", "97/200")
    # One flip twice, to let an answer's coin fall tails, and just over 1/6 to forge a rewind.
    assert witness["flipped_bits"] == 1 + (768 // 6 + 1) + 1
    replayed = cli("replay", "w.json")
    assert replayed.returncode == 0
    assert "Alice's guess 1 → ∅ (bad)" in replayed.stdout
    assert "val^A" in replayed.stdout


def test_no_earlier_round_fails():
    assert search(target(rounds=3)).verdict is Verdict.EXHAUSTED


@pytest.mark.slow
def test_the_repaired_lemma_survives_with_every_case_reached():
    finding = search(target(reading=REPAIRED, rounds=6), proves=holds_in_scope)
    assert finding.verdict is Verdict.EXHAUSTED
    assert "1, 2.1, 2.2, 2.3, 3" in finding.notes[0]
    assert "a proof by induction" in finding.notes[1]


def test_a_scope_that_misses_a_case_is_vacuous():
    assert search(target(reading=REPAIRED, rounds=1)).verdict is Verdict.VACUOUS


def test_a_fruitless_beam_search_is_no_pass():
    assert search(target(reading=REPAIRED, rounds=4), "beam").verdict is Verdict.UNKNOWN


def test_a_time_out_is_unknown(cli):
    result = cli(
        "hunt", "6.12", "--reading", "repaired", "--rounds", 20, "--timeout", 0.5, "--json"
    )
    assert (result.returncode, json.loads(result.stdout)["verdict"]) == (3, "unknown")


@pytest.mark.slow
def test_a_model_that_does_not_replay_is_a_harness_error(monkeypatch):
    monkeypatch.setattr(realisation, "_flip_masks", lambda *_: [0])
    monkeypatch.setattr(realisation, "_outcomes", lambda _: [])
    with pytest.raises(HarnessError, match="does not replay"):
        search(target())


@pytest.mark.slow
def test_the_second_class_survives_the_first_repair_and_the_first_the_second():
    far = {"n0": 10, "rounds": 30, "epsilon": Fraction(1, 7)}
    second = search(target(reading=PRINTED.with_repairs(Repair.EMPTY_GUESSES), **far))
    first = search(target(reading=PRINTED.with_repairs(Repair.CLEAN_QUESTIONS)))
    assert second.mended_by is Repair.CLEAN_QUESTIONS
    assert first.mended_by is Repair.EMPTY_GUESSES


@pytest.mark.slow
def test_a_hunt_for_classes_goes_on_after_each_repair():
    result = onesixth.hunt("Lemma 6.12", n0=10, rounds=22, epsilon="1/7", classes=True)
    assert [witness["repairs"] for witness in result.witnesses] == [[], ["empty-guesses"]]
    assert "repair clean-questions, repair empty-guesses" in result.notes[-1]


@pytest.mark.slow
def test_the_same_seed_gives_the_same_witness():
    first, second = (onesixth.hunt(n0=2, rounds=4, seed=5).witnesses for _ in range(2))
    assert first == second != ()


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        {"update_slope": Fraction(2)},
        {"update_radius": Fraction(1, 4)},
        {"question_radius": Fraction(1, 8)},
        {"adopt_base": Fraction(2, 5)},
        {"adopt_slope": Fraction(4)},
        {"question_value": Fraction(1)},
    ],
    ids=str,
)
def test_a_broken_variant_gets_a_witness_that_replays(change):
    finding = search(target(reading=REPAIRED, constants=Constants(**change)))
    assert finding.verdict is Verdict.REFUTED
    assert onesixth.replay(finding.witnesses[0]).reproduced


@pytest.mark.slow
def test_a_variant_with_a_weaker_ecc_carries_its_codebook():
    finding = search(target(reading=REPAIRED, constants=Constants(same_token=Fraction(3, 5))))
    assert finding.witnesses[0]["ecc"]["kind"] == "codebook"


@pytest.mark.slow
def test_a_pair_of_changes_keeps_the_lemma_at_a_lower_resilience():
    constants = Constants(update_slope=Fraction(4), corruption_cost=Fraction(4))
    finding = decide("lemma-6.12", Request(constants=constants))
    assert finding.verdict is Verdict.PROVED
    assert finding.details["best_constants"]["resilience"] == Fraction(1, 8)


@pytest.mark.slow
def test_a_counter_model_with_no_run_is_unknown():
    finding = decide("lemma-6.11.2", Request(constants=Constants(update_radius=Fraction(3, 4))))
    assert finding.verdict in (Verdict.UNKNOWN, Verdict.VACUOUS)
    assert not finding.witnesses


@pytest.mark.parametrize("same", [Fraction(2, 3), Fraction(1, 2)])
@pytest.mark.parametrize("other", [Fraction(9, 20), Fraction(1, 3)])
def test_a_codebook_has_exactly_the_distances_asked_for(same, other):
    tokens = [(i, i) for i in range(5)]
    closest = Message(tokens[0], "?"), Message(tokens[3], "<")
    ecc = Distances(same, other).build(tokens, 24, closest)
    assert meets_distances(ecc, tokens, Fraction(0), Constants(same_token=same, other_token=other))
    assert relative_distance(ecc, *map(ecc.encode, closest)) == other
    assert relative_distance(ecc, *(ecc.encode(Message(tokens[1], d)) for d in "01")) == same


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("lemma-6.12 --n0 3", "n0 must be even"),
        ("lemma-6.12 --epsilon 1/6", "epsilon must lie"),
        ("lemma-6.12 --epsilon 0", "epsilon must lie"),
        ("lemma-6.12 --rounds 0", "rounds must be"),
        ("lemma-6.12 --reading prnted", "did you mean 'printed'"),
        ("lemma-6.12 --repair empty", "repair"),
        ("lemma-6.99", "the choices are lemma-6.10"),
        ("lemma-6.11", "has parts"),
        ("theorem-6.6-steps", "cannot be hunted"),
        ("lemma-6.12 --out .", "is a folder"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(cli, arguments, cause):
    result = cli("hunt", *arguments.split())
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr


def test_the_beam_search_reports_rules_that_raise(tmp_path):
    text = """
from onesixth_spec.operations import otimes as old

def otimes(party, guess, instruction):
    share = 1 // (len(guess.updates) - 30)
    return old(party, guess, instruction)
"""
    constants = load_variant(written(tmp_path, text))
    finding = search(target(reading=REPAIRED, constants=constants, rounds=24), "beam")
    assert finding.verdict is Verdict.UNKNOWN
    assert "line 5: otimes: ZeroDivisionError" in finding.spec_fault
