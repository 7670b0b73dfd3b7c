from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from onesixth_spec.noiseless import Party, Role, party_from_table, true_transcript, turns
from onesixth_spec.padding import pad, unpad
from support.small_protocols import every_party, reciting


def test_alice_speaks_after_even_lengths_and_bob_after_odd_ones():
    lengths = range(-2, 7)
    assert [n for n in lengths if reciting(Role.ALICE, "1000").speaks_after(n)] == [0, 2]
    assert [n for n in lengths if reciting(Role.BOB, "1000").speaks_after(n)] == [1, 3]
    assert turns(Role.ALICE, 4) == ["", "00", "01", "10", "11"]
    assert turns(Role.BOB, 2) == ["0", "1"]


@pytest.mark.parametrize("n0", [-2, 0, 1, 3])
def test_n0_is_even_and_positive(n0):
    with pytest.raises(ValueError, match="even"):
        Party(Role.BOB, n0, lambda _: 1)


def test_alice_opens_with_a_one():
    with pytest.raises(ValueError, match="first bit"):
        reciting(Role.ALICE, "00")


def test_each_bit_answers_the_bits_before_it():
    alice = party_from_table(Role.ALICE, 4, {"": 1, "10": 0, "11": 1})
    bob = party_from_table(Role.BOB, 4, {"1": 0, "100": 1, "101": 0})
    assert true_transcript(alice, bob) == "1001"


@pytest.mark.parametrize(
    ("transcript", "with_alice", "with_bob"),
    [
        ("", True, True),
        ("0", False, True),
        ("11", True, False),
        ("101", False, True),
        ("1000", True, False),
        ("1001", True, True),
    ],
)
def test_consistency_looks_at_a_partys_own_bits(transcript, with_alice, with_bob):
    assert reciting(Role.ALICE, "1001").is_consistent(transcript) is with_alice
    assert reciting(Role.BOB, "1001").is_consistent(transcript) is with_bob


def test_the_truth_is_the_one_complete_transcript_consistent_with_both():
    complete = ["".join(bits) for bits in product("01", repeat=4)]
    for alice, bob in product(every_party(Role.ALICE, 4), every_party(Role.BOB, 4)[::37]):
        shared = [t for t in complete if alice.is_consistent(t) and bob.is_consistent(t)]
        assert shared == [true_transcript(alice, bob)]


def test_padding_gives_each_bit_a_slot_of_each_party():
    def speaker(so_far):
        return Role.ALICE if len(so_far) == 2 else Role.BOB

    alice, bob = (pad(role, 3, speaker, lambda so_far: int("101"[len(so_far)])) for role in Role)
    assert true_transcript(alice, bob) == "10" + "01" + "00" + "10"
    assert [unpad(speaker, "10010010"[:n]) for n in (0, 3, 4, 7, 8)] == ["", "", "1", "10", "101"]


@given(st.integers(0, 5), st.integers(0, 2**64), st.integers(0, 2**64), st.integers(0, 2**64))
def test_padding_keeps_any_protocol_even_one_whose_order_depends_on_its_bits(length, order, x, y):
    def table(number):
        return lambda so_far: number >> int("1" + so_far, 2) & 1

    def speaker(so_far):
        return Role.ALICE if table(order)(so_far) else Role.BOB

    next_bit = {Role.ALICE: table(x), Role.BOB: table(y)}
    original = ""
    for _ in range(length):
        original += str(next_bit[speaker(original)](original))
    padded = true_transcript(*(pad(role, length, speaker, next_bit[role]) for role in Role))
    assert len(padded) == 2 * length + 2
    assert unpad(speaker, padded) == original
