from fractions import Fraction
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

from onesixth.cases.error_patterns import PATTERNS, error_pattern
from onesixth_impl.ecc import (
    decode,
    design_ecc,
    distances,
    encode,
    pack_token,
    pack_word,
    unpack_token,
    unpack_word,
)
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.ecc import hadamard, with_delta
from onesixth_spec.symbols import DELTAS, Message

QUESTION = DELTAS.index("?")


def codeword(ecc, token, delta=QUESTION):
    word = np.zeros(ecc.words, np.uint64)
    encode(ecc, pack_token(ecc, token), delta, word)
    return unpack_word(word)


def decoded(ecc, bits):
    token = np.full((2, ecc.limbs), 2**64 - 1, np.uint64)
    flips = decode(ecc, pack_word(ecc, bits), token)
    return None if flips == -1 else (unpack_token(token), flips)


def spec_code(size, epsilon):
    return ConcatenatedEcc.over_alphabet(size, epsilon)


@pytest.mark.parametrize("label_bits", [1, 3, 5, 7, 9, 11, 32, 35, 64, 65, 200])
@pytest.mark.parametrize("inverse", [7, 20, 100, 200, 1000])
def test_the_design_is_the_specs_and_has_the_distance_of_the_lemma(label_bits, inverse):
    size, epsilon = 2**label_bits, Fraction(1, inverse)
    ecc, spec = design_ecc(size, epsilon), spec_code(size, epsilon)
    shape = (ecc.field_bits, ecc.outer.length, ecc.outer.dimension)
    assert shape == (spec.outer.field_bits, spec.outer.length, spec.outer.dimension)
    assert ecc.length == spec.length == 64 * ecc.words
    assert Fraction(ecc.least_distance, ecc.length) == spec.least_distance
    assert spec.least_distance >= Fraction(1, 2) - epsilon
    assert ecc.radius <= (Fraction(1, 6) - epsilon) * ecc.length < ecc.radius + 1
    assert ecc.thresholds == 1


@pytest.mark.parametrize("size", [1, 10, 2**11, 2**35, 2**64, 2**70 + 5])
def test_codewords_and_distances_are_the_specs(size):
    epsilon, random = Fraction(1, 20), Random(size)
    ecc, spec = design_ecc(size, epsilon), spec_code(size, epsilon)
    bits = random.getrandbits(ecc.length)
    for token in [(0, 0), (size - 1, size - 1), (random.randrange(size), random.randrange(size))]:
        expected = [spec.encode(Message(token, delta)) for delta in DELTAS]
        assert [codeword(ecc, token, delta) for delta in range(4)] == expected
        found = distances(ecc, pack_token(ecc, token), pack_word(ecc, bits))
        assert list(found) == [(bits ^ word).bit_count() for word in expected]
        assert [decoded(ecc, word) for word in expected] == [None, None, None, (token, 0)]


def test_the_least_distance_is_attained_and_never_undercut():
    ecc = design_ecc(2**6, Fraction(1, 10))
    # The code is linear, so the distances from one token are all that there are.
    origin = [codeword(ecc, (0, 0), delta) for delta in range(4)]
    tokens = list(product(range(2**6), repeat=2))[1:]
    apart = {(codeword(ecc, token) ^ word).bit_count() for token in tokens for word in origin}
    assert min(apart) == ecc.least_distance == ecc.length * 2 // 5
    assert {(a ^ b).bit_count() for a, b in combinations(origin, 2)} == {ecc.length * 2 // 3}


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("question_radius", ["1/6", "1/5", "1/4"])
@pytest.mark.parametrize(("size", "inverse"), [(2**5, 200), (2**7, 7), (2**11, 100), (2**35, 100)])
def test_a_question_is_found_at_the_radius_and_not_one_flip_beyond(
    size, inverse, question_radius, pattern
):
    epsilon, random = Fraction(1, inverse), Random(pattern)
    ecc = design_ecc(size, epsilon, question_radius=Fraction(question_radius))
    spec = spec_code(size, epsilon)
    for seed in range(1 if size > 2**20 else 4):
        token, rival = ((random.randrange(size), random.randrange(size)) for _ in range(2))
        sent = codeword(ecc, token)
        errors = error_pattern(spec, pattern, sent ^ codeword(ecc, rival), ecc.radius + 1, seed)
        assert decoded(ecc, sent ^ errors) is None
        assert decoded(ecc, sent ^ (errors & errors - 1)) == (token, ecc.radius)


def test_a_wide_radius_needs_its_extra_thresholds():
    size, epsilon = 2**11, Fraction(1, 100)
    ecc = design_ecc(size, epsilon, question_radius=Fraction(1, 4))
    sent = codeword(ecc, (1, 2))
    rival = sent ^ codeword(ecc, (900, 901))
    noisy = sent ^ error_pattern(spec_code(size, epsilon), "forged-blocks", rival, ecc.radius, 0)
    assert decoded(ecc, noisy) == ((1, 2), ecc.radius)
    assert decoded(ecc._replace(thresholds=1), noisy) is None


@pytest.mark.parametrize(
    ("size", "outside"), [(10, 10), (2**70 + 5, 2**70 + 5), (3 << 64, 4 << 64)]
)
def test_a_codeword_for_a_label_outside_the_alphabet_is_no_question(size, outside):
    outside = min(outside, 2 ** (size - 1).bit_length() - 1)
    ecc = design_ecc(size, Fraction(1, 10))
    wider = design_ecc(2**ecc.label_bits, Fraction(1, 10))
    for token in [(outside, 0), (0, outside)]:
        assert decoded(wider, codeword(wider, token)) == (token, 0)
        assert decoded(ecc, codeword(wider, token)) is None
        with pytest.raises(ValueError, match="no codeword"):
            pack_token(ecc, token)


def test_a_polynomial_with_bits_to_spare_is_no_question():
    ecc = design_ecc(4, Fraction(1, 100))
    assert (ecc.field_bits, ecc.outer.length) == (6, 1)
    assert decoded(ecc, with_delta(hadamard(15, 6), 64, "?")) == ((3, 3), 0)
    assert decoded(ecc, with_delta(hadamard(16, 6), 64, "?")) is None


def test_a_radius_below_zero_holds_no_question():
    ecc = design_ecc(32, Fraction(1, 10), question_radius=Fraction(1, 20))
    assert decoded(ecc, codeword(ecc, (1, 2))) is None


@pytest.mark.parametrize(
    ("size", "epsilon", "options", "cause"),
    [
        (0, "1/10", {}, "positive alphabet"),
        (4, "0", {}, "positive epsilon"),
        (2**35, "1/100000", {}, "over 2\\^30 bits"),
        (2**20003, "1/200", {}, "40006 bits"),
        (2**35, "1/100", {"question_radius": Fraction(51, 200)}, "complete below 51/200"),
        (2**35, "1/100", {"same_token": Fraction(3, 4)}, "same_token"),
        (2**35, "1/100", {"other_token": Fraction(51, 100)}, "2/3 and 49/100"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_the_code_cannot_serve_is_refused(size, epsilon, options, cause):
    with pytest.raises(ValueError, match=cause):
        design_ecc(size, Fraction(epsilon), **options)


@pytest.mark.parametrize("bits", [-1, 1 << 192])
def test_a_word_of_the_wrong_length_is_refused(bits):
    with pytest.raises(ValueError, match="192 bits"):
        pack_word(design_ecc(4, Fraction(1, 10)), bits)
