"""Replay of run witnesses: shipped ones reproduce, edited ones do not, damaged ones are refused."""

import json
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise

import pytest

from onesixth import InputError, Verdict, replay
from onesixth.claims.registry import built_in_claims
from support.witnesses import SHIPPED

EMPTY_GUESSES = SHIPPED / "lemma-6.12-empty-guesses.json"
CLEAN_QUESTIONS = SHIPPED / "lemma-6.12-clean-questions.json"


def edited(path=EMPTY_GUESSES, **changes):
    return json.loads(path.read_text()) | changes


@pytest.mark.parametrize("path", sorted(SHIPPED.glob("*.json")), ids=lambda path: path.stem)
def test_each_shipped_witness_replays(path):
    story = replay(path)
    assert (story.reproduced, story.mismatches) == (True, ())


def test_each_claim_that_is_refuted_as_printed_ships_a_witness():
    refuted = {
        c.id for c in built_in_claims() if Verdict.REFUTED in (c.expected, c.expected_printed)
    }
    # A witness of Lemma 6.12 is what refutes the steps of Φ.
    refuted.remove("theorem-6.6-steps")
    assert refuted == {json.loads(path.read_text())["claim"] for path in SHIPPED.glob("*.json")}


@pytest.mark.parametrize(
    ("path", "repairs", "still_fails"),
    [
        (EMPTY_GUESSES, ["clean-questions"], True),
        (EMPTY_GUESSES, ["empty-guesses"], False),
        (CLEAN_QUESTIONS, [], True),
        (CLEAN_QUESTIONS, ["clean-questions"], False),
    ],
)
def test_each_repair_mends_its_own_class_only(path, repairs, still_fails):
    assert replay(edited(path, repairs=repairs)).reproduced is still_fails


def test_the_second_class_is_in_the_papers_range_of_epsilon():
    assert Fraction(edited(CLEAN_QUESTIONS)["epsilon"]) < Fraction(1, 100)


def test_the_curve_ends_under_its_bound_only_in_the_last_step():
    curve = replay(EMPTY_GUESSES).curve
    margins = [(b[1] - a[1]) - (b[2] - a[2]) for a, b in pairwise(curve)]
    assert [point[0] for point in curve] == [0, 1, 2, 3, 4]
    assert margins[-1] == Fraction(-97, 200)


@pytest.mark.parametrize(
    "changes",
    [
        {"drift": "-1/2"},
        {"bound": "1/2"},
        {"round": 3},
        {"epsilon": "1/100"},
        {"n0": 4},
        {"flipped_bits": 1},
        {"reading": "repaired"},
        {"constants": {"bound": {"gain": "0"}}},
        {"constants": {"ecc": {"same_token": "3/4"}}},
        {"next_flips": []},
        {"messages": [{"flips": "0", "coin": "0"}] * 3 + [{"flips": "0"}]},
    ],
    ids=lambda changes: str(changes)[:40],
)
def test_an_edited_witness_does_not_reproduce(changes):
    story = replay(edited(**changes))
    assert not story.reproduced
    assert story.mismatches


def test_a_figure_may_be_typed_another_way():
    assert replay(edited(bound="0.485", epsilon="0.5%", claim="Lemma 6.12")).reproduced


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"n0": 3}, "n0 must be even"),
        ({"epsilon": "1/2"}, "epsilon must lie"),
        ({"format": 2}, "newer than this release"),
        ({"claim": "lemma-9.9"}, "the choices are lemma-6.10"),
        ({"claim": "lemma-5.5"}, "no witnesses of the kind"),
        ({"drfit": "0"}, "did you mean 'drift'"),
        ({"alice": {"": 0}}, "first bit must be 1"),
        ({"messages": []}, "expected from 1"),
        ({"messages": [{"flips": "xyz"}]}, "hexadecimal"),
        ({"messages": [{"flips": "f" * 999}]}, "longer than the ECC"),
        ({"messages": [{"flips": "0", "coin": "1"}, {"flips": "0"}]}, "less than 1"),
        ({"ecc": {"kind": "hadamard", "dimension": 99, "tokens": []}}, "at most 20"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_damaged_witness_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        replay(edited(**changes))


def test_exit_statuses_of_replay(cli, tmp_path):
    (tmp_path / "edited.json").write_text(json.dumps(edited(drift="-1")))
    (tmp_path / "cut.json").write_text(EMPTY_GUESSES.read_text()[:300])
    assert json.loads(cli("replay", EMPTY_GUESSES, "--json").stdout)["reproduced"] is True
    assert cli("replay", "edited.json").returncode == 1
    cut = cli("replay", "cut.json")
    assert (cut.returncode, cut.stderr.count("\n")) == (2, 1)


@pytest.mark.slow
def test_replay_loads_no_solver():
    paths = [str(path) for path in SHIPPED.glob("*.json") if path != CLEAN_QUESTIONS]
    script = (
        f"import onesixth, sys; list(map(onesixth.replay, {paths})); print('z3' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
