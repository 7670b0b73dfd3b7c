from fractions import Fraction
from itertools import combinations, product

import pytest

from onesixth_spec.constants import Constants
from onesixth_spec.ecc import Codebook, HadamardEcc, hadamard, meets_distances, with_delta
from onesixth_spec.received import ReceivedBits, ReceivedNear, relative_distance, uncorrupted
from onesixth_spec.symbols import DELTAS, Message


def test_each_bit_of_a_hadamard_word_is_a_parity():
    for value, x in product(range(16), repeat=2):
        assert hadamard(value, 4) >> x & 1 == (value & x).bit_count() % 2


def test_delta_inverts_two_copies_or_none():
    expected = [0b01_01_01, 0b10_10_01, 0b10_01_10, 0b01_10_10]
    assert [with_delta(0b01, 2, delta) for delta in DELTAS] == expected


@pytest.mark.parametrize("size", [2, 3, 4])
def test_distances_are_exactly_two_thirds_and_one_half(size):
    ecc = HadamardEcc.over_alphabet(size)
    messages = [Message(token, delta) for token in ecc.tokens for delta in DELTAS]
    assert len(messages) == 4 * size**2
    for first, second in combinations(messages, 2):
        expected = Fraction(2, 3) if first.token == second.token else Fraction(1, 2)
        assert relative_distance(ecc, ecc.encode(first), ecc.encode(second)) == expected


def test_lemma_6_5_is_met_with_nothing_to_spare():
    ecc, epsilon = HadamardEcc.over_alphabet(2), Fraction(1, 100)

    def meets(**changes):
        return meets_distances(ecc, ecc.tokens, epsilon, Constants(**changes))

    assert meets()
    assert meets(other_token=Fraction(51, 100))
    assert not meets(other_token=Fraction(511, 1000))
    assert not meets(same_token=Fraction(667, 1000))


def test_a_codebook_is_judged_by_its_words():
    def book(*words):
        return Codebook(3, {Message((0, 0), d): w for d, w in zip(DELTAS, words, strict=True)})

    assert book(0, 3, 5, 6).tokens == ((0, 0),)
    assert meets_distances(book(0, 3, 5, 6), [(0, 0)], Fraction(0))
    assert not meets_distances(book(0, 3, 5, 7), [(0, 0)], Fraction(0))


def test_tokens_must_be_listed_once_and_fit():
    with pytest.raises(ValueError, match="each listed once"):
        HadamardEcc(((0, 0), (0, 0)), 1)
    with pytest.raises(ValueError, match="up to 2"):
        HadamardEcc(((0, 0), (0, 1), (0, 2)), 1)
    for ecc in (HadamardEcc.over_alphabet(2), Codebook(3, {})):
        with pytest.raises(ValueError, match="no codeword"):
            ecc.encode(Message((2, 0), "?"))


def test_a_received_word_reports_its_distances():
    ecc, sent, other = HadamardEcc.over_alphabet(2), Message((1, 0), "?"), Message((1, 0), "0")
    assert ReceivedBits(ecc, ecc.encode(sent) ^ 0b101).distance(sent) == Fraction(2, 12)
    assert uncorrupted(ecc, sent).distance(other) == Fraction(2, 3)
    assert uncorrupted(None, sent).distance(sent) == 0
    assert ReceivedNear().distance(sent) == 1
