from fractions import Fraction
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from onesixth.cases.error_patterns import PATTERNS, error_pattern
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.ecc import meets_distances
from onesixth_spec.finite_field import add, field_of, trimmed
from onesixth_spec.received import relative_distance
from onesixth_spec.reed_solomon import ReedSolomon
from onesixth_spec.symbols import Message

polynomials = st.lists(st.integers(0, 63), max_size=6).map(trimmed)


def test_the_field_of_eight_elements():
    field = field_of(3)
    # x³ = x + 1.
    assert field.powers == (1, 2, 4, 3, 6, 7, 5)
    assert field.times(6, 7) == 4
    for a, b, c in product(range(8), repeat=3):
        assert field.times(a, b ^ c) == field.times(a, b) ^ field.times(a, c)
        assert b == 0 or field.over(field.times(a, b), b) == a


@given(polynomials, polynomials.filter(bool))
def test_division_leaves_a_shorter_remainder(top, bottom):
    field = field_of(6)
    quotient, remainder = field.divide(top, bottom)
    assert len(remainder) < len(bottom)
    assert add(field.multiply(quotient, bottom), remainder) == top


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_the_outer_decoder_equals_trying_every_message(dimension):
    code, random = ReedSolomon(3, 6, dimension), Random(dimension)
    messages = [trimmed(list(m)) for m in product(range(8), repeat=dimension)]
    codewords = {message: code.encode(message) for message in messages}
    found = set()
    for _ in range(150):
        sent = codewords[random.choice(messages)]
        kept = random.sample(range(6), random.randint(0, 6))
        symbols = {i: random.choice([sent[i], random.randrange(8)]) for i in kept}
        near = [
            message
            for message, word in codewords.items()
            if 2 * sum(word[i] != y for i, y in symbols.items()) + 6 - len(kept) < code.distance
        ]
        assert [code.decode(symbols)] == (near or [None])
        found.add(bool(near))
    assert found == {True, False}


@pytest.mark.parametrize(
    ("size", "inverse", "shape", "length"),
    [
        (2**5, 200, (10, 1, 1), 3072),
        (2**11, 100, (8, 100, 3), 76_800),
        (2**35, 100, (9, 350, 8), 537_600),
    ],
)
def test_the_shortest_code_is_chosen(size, inverse, shape, length):
    ecc = ConcatenatedEcc.over_alphabet(size, Fraction(1, inverse))
    assert (ecc.outer, ecc.length) == (ReedSolomon(*shape), length)


def test_lemma_6_5_holds_at_the_designed_epsilon_and_at_no_smaller_one():
    ecc = ConcatenatedEcc.over_alphabet(64, Fraction(1, 10))
    tokens = list(product(range(5), range(5)))
    assert ecc.outer == ReedSolomon(6, 5, 2)
    assert meets_distances(ecc, tokens, Fraction(1, 10))
    assert not meets_distances(ecc, tokens, Fraction(1, 11))


def test_lemma_6_5_on_long_tokens():
    epsilon = Fraction(1, 100)
    tokens = [(0, 0), (1, 0), (0, 2**34), (2**35 - 1, 12345)]
    assert meets_distances(ConcatenatedEcc.over_alphabet(2**35, epsilon), tokens, epsilon)


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("radius", ["1/6", "1/5", "23/100"])
def test_candidates_hold_every_question_within_the_radius(pattern, radius):
    ecc, random = ConcatenatedEcc(12, ReedSolomon(6, 20, 2)), Random(pattern)
    words = {z: ecc.encode(Message(z, "?")) for z in product(range(12), repeat=2)}
    flips = int(Fraction(radius) * ecc.length)
    for seed in range(5):
        token, rival = random.sample(sorted(words), 2)
        bits = words[token] ^ error_pattern(ecc, pattern, words[token] ^ words[rival], flips, seed)
        assert relative_distance(ecc, bits, words[token]) == Fraction(flips, ecc.length)
        assert token in ecc.candidates(bits, Fraction(radius))


def test_a_label_outside_the_alphabet_has_no_codeword_and_is_no_candidate():
    outer = ReedSolomon(6, 20, 2)
    word = ConcatenatedEcc(16, outer).encode(Message((3, 12), "?"))
    assert not ConcatenatedEcc(12, outer).candidates(word, Fraction(1, 6))
    with pytest.raises(ValueError, match="no codeword"):
        ConcatenatedEcc(12, outer).encode(Message((3, 12), "?"))


def test_what_the_code_cannot_serve_is_refused():
    with pytest.raises(ValueError, match="decodes below 19/80"):
        ConcatenatedEcc(12, ReedSolomon(6, 20, 2)).candidates(0, Fraction(19, 80))
    with pytest.raises(ValueError, match="fewer messages"):
        ConcatenatedEcc(65, ReedSolomon(6, 20, 2))
    with pytest.raises(ValueError, match="no field"):
        ConcatenatedEcc.over_alphabet(2**35, Fraction(1, 10**6))
    with pytest.raises(ValueError, match="n < 2"):
        ReedSolomon(6, 64, 2)
