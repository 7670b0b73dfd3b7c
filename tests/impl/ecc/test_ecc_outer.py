from itertools import combinations
from random import Random

import numpy as np
import pytest

from onesixth_impl.compiling import entry
from onesixth_impl.ecc.reed_solomon import (
    ERASED,
    MODULI,
    decode_outer,
    encode_outer,
    field_tables,
    reed_solomon,
)
from onesixth_spec.finite_field import field_of, trimmed
from onesixth_spec.reed_solomon import ReedSolomon

compiled_encode, compiled_decode = entry(encode_outer), entry(decode_outer)


def encoded(code, message):
    codeword = np.zeros(code.length, np.int32)
    compiled_encode(code, np.array(message, np.int32), codeword)
    return codeword


def decoded(code, received):
    message, codeword = np.zeros(code.dimension, np.int32), np.zeros(code.length, np.int32)
    if not compiled_decode(code, received, message, codeword):
        return None
    assert codeword.tolist() == encoded(code, message).tolist()
    return message.tolist()


def damaged(code, codeword, wrong, erased, random):
    received = codeword.copy()
    for position in wrong:
        received[position] ^= random.randint(1, code.order)
    received[list(erased)] = ERASED
    return received


@pytest.mark.parametrize("field_bits", MODULI)
def test_each_field_is_the_one_that_the_spec_searches_for(field_bits):
    exp, _ = field_tables(field_bits)
    assert tuple(exp[: 2**field_bits - 1].tolist()) == field_of(field_bits).powers


@pytest.mark.parametrize("shape", [(6, 64, 2), (6, 3, 4), (6, 3, 0), (5, 3, 1), (17, 3, 1)])
def test_an_impossible_shape_is_refused(shape):
    with pytest.raises(ValueError, match="Reed–Solomon"):
        reed_solomon(*shape)


@pytest.mark.parametrize("dimension", [1, 2, 3, 7])
def test_every_placement_of_errors_and_erasures_within_the_distance_is_corrected(dimension):
    code, random = reed_solomon(6, 7, dimension), Random(dimension)
    for errors in range((7 - dimension) // 2 + 1):
        for wrong in combinations(range(7), errors):
            others = sorted(set(range(7)) - set(wrong))
            for erased in combinations(others, 7 - dimension - 2 * errors):
                message = [random.choice([0, random.randrange(64)]) for _ in range(dimension)]
                received = damaged(code, encoded(code, message), wrong, erased, random)
                assert decoded(code, received) == message


@pytest.mark.parametrize("shape", [(9, 350, 8), (8, 255, 8), (16, 300, 5), (7, 127, 100)])
def test_a_rival_in_all_the_first_positions_wins_only_past_half_the_distance(shape):
    code, random = reed_solomon(*shape), Random(0)
    message, rival = ([random.randint(0, code.order) for _ in range(shape[2])] for _ in range(2))
    codeword, forged = encoded(code, message), encoded(code, rival)
    differing = np.flatnonzero(codeword != forged)
    most = (code.length - code.dimension) // 2
    for errors, expected in [(most, message), (len(differing) - most, rival)]:
        received = codeword.copy()
        received[differing[:errors]] = forged[differing[:errors]]
        assert decoded(code, received) == expected


def test_the_decoder_agrees_with_the_spec_on_both_sides_of_the_distance():
    random, answers = Random(1), set()
    for _ in range(600):
        length = random.randint(1, 14)
        dimension = random.randint(1, length)
        code, spec = reed_solomon(6, length, dimension), ReedSolomon(6, length, dimension)
        message = [random.randrange(64) for _ in range(dimension)]
        assert encoded(code, message).tolist() == spec.encode(trimmed(message))
        wrong, erased = (random.sample(range(length), random.randint(0, length // 2)) for _ in "ab")
        received = damaged(code, encoded(code, message), wrong, erased, random)
        expected = spec.decode({i: y for i, y in enumerate(received.tolist()) if y != ERASED})
        answer = decoded(code, received)
        assert (answer and trimmed(answer)) == expected
        answers.add("none" if answer is None else "sent" if answer == message else "other")
    assert answers == {"none", "sent", "other"}


@pytest.mark.slow
def test_galois_has_the_same_codewords_and_corrects_to_the_same_ones():
    galois = pytest.importorskip("galois")
    field = galois.GF(2**8, irreducible_poly=MODULI[8], primitive_element=2, verify=False)
    theirs, ours, random = (
        galois.ReedSolomon(255, 8, field=field),
        reed_solomon(8, 255, 8),
        Random(2),
    )
    for errors in (0, 1, 60, 123, 124, 200):
        message = [random.randrange(256) for _ in range(8)]
        received = damaged(
            ours, encoded(ours, message), random.sample(range(255), errors), (), random
        )
        # galois lists a word from its highest position down.
        corrected, count = theirs.decode(field(received[::-1]), output="codeword", errors=True)
        answer = decoded(ours, received)
        if errors <= 123:
            assert (answer, count) == (message, errors)
            assert corrected[::-1].tolist() == encoded(ours, answer).tolist()
        else:
            assert (answer, count) == (None, -1)
