from itertools import product

import pytest

from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.operations import Branch, Guess, op_input, op_target, otimes, otimes_branch
from onesixth_spec.symbols import EDGES
from support.small_protocols import every_party, reciting

ALICE, BOB = (reciting(role, "1000") for role in Role)

OTIMES = [
    (ALICE, "1", 0, ".", Branch.STAY, "..", 0),
    (BOB, "1000", 3, ".", Branch.STAY, "..", 3),
    (ALICE, "1000", 1, "<", Branch.LOWER_WEIGHT, "..", 0),
    (BOB, "1000", 2, "<", Branch.LOWER_WEIGHT, "..", 1),
    (ALICE, "1", 0, "<", Branch.REWIND_TWO, "<<", 0),
    (ALICE, "100", 0, "<", Branch.REWIND_TWO, "<<", 0),
    (BOB, "1000", 0, "<", Branch.REWIND_TWO, "<<", 0),
    (ALICE, "1000", 0, "<", Branch.REWIND_ONE, "<.", 0),
    (ALICE, "", 0, "<", Branch.REWIND_ONE, "<.", 0),
    (BOB, "", 0, "<", Branch.REWIND_ONE, "<.", 0),
    (ALICE, "1001", 0, "0", Branch.RAISE_WEIGHT, "..", 1),
    (BOB, "1000", 4, "1", Branch.RAISE_WEIGHT, "..", 5),
    (ALICE, "1", 0, "1", Branch.APPEND_AND_REPLY, "10", 0),
    (BOB, "10", 0, "1", Branch.APPEND_AND_REPLY, "10", 0),
    (BOB, "", 0, "0", Branch.APPEND_AND_REPLY, "00", 0),
    # The reply is op, so on a guess that the party could not have made it is a rewind.
    (ALICE, "0", 0, "1", Branch.APPEND_AND_REPLY, "1<", 0),
    (ALICE, "100", 0, "1", Branch.APPEND_LAST, "1.", 0),
    (ALICE, "100", 2, "0", Branch.APPEND_LAST, "0.", 0),
    (ALICE, "", 0, "0", Branch.SPEAK, ".1", 0),
    (BOB, "1", 0, "1", Branch.SPEAK, ".0", 0),
]


@pytest.mark.parametrize(
    ("transcript", "alice", "bob"),
    [
        ("", "1", "1"),
        ("1", "1", "0"),
        ("0", "<", "0"),
        ("10", "0", "1"),
        ("11", "0", "<"),
        ("101", "<", "0"),
        ("1001", "1", "<"),
        ("1000", "1", "1"),
    ],
)
def test_op_rewinds_what_is_inconsistent_then_speaks_then_defaults_to_one(transcript, alice, bob):
    assert (op_input(ALICE, transcript), op_input(BOB, transcript)) == (alice, bob)


@pytest.mark.parametrize(
    ("transcript", "expected"),
    [("1010", "1"), ("", "1"), ("1", "0"), ("101", "0"), ("0", "<"), ("100", "<"), ("1011", "<")],
)
def test_op_moves_one_step_towards_a_target(transcript, expected):
    assert op_target("1010", transcript) == expected


@pytest.mark.parametrize(
    ("party", "updates", "weight", "instruction", "branch", "appended", "new_weight"), OTIMES
)
def test_otimes(party, updates, weight, instruction, branch, appended, new_weight):
    guess = Guess(updates, weight)
    assert otimes_branch(party, guess, instruction) is branch
    assert otimes(party, guess, instruction) == Guess(updates + appended, new_weight)


def test_the_table_has_every_branch():
    assert {row[4] for row in OTIMES} == set(Branch)


@pytest.mark.parametrize(("role", "lengths"), [(Role.ALICE, {0, 1, 3, 4}), (Role.BOB, {0, 2, 4})])
def test_any_instructions_leave_a_consistent_guess_that_ends_on_the_partys_turn(role, lengths):
    party, seen = every_party(role, 4)[5], set()
    for instructions in product(EDGES, repeat=5):
        guess = Guess()
        for instruction in instructions:
            guess = otimes(party, guess, instruction)
        assert len(guess.updates) == 10
        assert party.is_consistent(guess.transcript)
        assert guess.weight == 0 or len(guess.transcript) == 4
        seen.add(len(guess.transcript))
    assert seen == lengths


def test_half_of_n0_good_updates_reach_the_truth_and_the_next_adds_weight():
    for alice, bob in product(every_party(Role.ALICE, 4), every_party(Role.BOB, 4)[::101]):
        truth = true_transcript(alice, bob)
        for party, guess in [(alice, Guess(".1")), (bob, Guess())]:
            for _ in range(3):
                guess = otimes(party, guess, op_target(truth, guess.transcript))
            assert (guess.transcript, guess.weight) == (truth, 1)
