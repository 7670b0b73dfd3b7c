"""The ECC's speed: its outer decoder against galois, and whole words against one pass over them."""

from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from random import Random

import numba
import numpy as np

from onesixth.benchmarks.rows import Measurement, best_seconds
from onesixth.cases.error_patterns import error_pattern
from onesixth.errors import HarnessError
from onesixth_impl.compiling import Array, entry
from onesixth_impl.ecc import Ecc, decode, design_ecc, pack_word
from onesixth_impl.ecc.hadamard import popcount
from onesixth_impl.ecc.reed_solomon import MODULI, ReedSolomon, decode_outer, reed_solomon
from onesixth_spec import reed_solomon as plain
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.symbols import QUESTION, Message

_FIELD_BITS, _LENGTH, _DIMENSION = 8, 255, 8
_ERRORS = (60, (_LENGTH - _DIMENSION) // 2)

_ALPHABET, _EPSILON = 2**35, Fraction(1, 100)
_NOISE = {"scattered": "random flips", "forged-blocks": "its first blocks forged"}


@entry
def _correct_all(code: ReedSolomon, words: Array, message: Array, corrected: Array) -> None:
    for index in range(len(words)):
        decode_outer(code, words[index], message, corrected[index])


@entry
def _decode_often(ecc: Ecc, word: Array, token: Array, repeats: int) -> int:
    total = 0
    for _ in range(repeats):
        total += decode(ecc, word, token)
    return total


@entry
def _pass_often(word: Array, other: Array, repeats: int) -> int:
    total = 0
    for _ in range(repeats):
        # Changing the input keeps the compiler from making one pass serve for all.
        other[0] = total
        for index in range(len(word)):
            total += popcount(word[index] ^ other[index])
    return total


def _noisy_outer_words(count: int, errors: int) -> tuple[Array, Array]:
    """Codewords, and the same with errors at random places."""
    code, random = plain.ReedSolomon(_FIELD_BITS, _LENGTH, _DIMENSION), Random(errors)
    sent = np.array([code.encode(tuple(random.randbytes(_DIMENSION))) for _ in range(count)])
    noisy = sent.astype(np.int32)
    for word in noisy:
        for position in random.sample(range(_LENGTH), errors):
            word[position] ^= random.randrange(1, 2**_FIELD_BITS)
    return sent, noisy


def _galois_seconds(sent: Array, noisy: Array) -> float:
    import galois

    field = galois.GF(2**_FIELD_BITS, irreducible_poly=MODULI[_FIELD_BITS])
    code = galois.ReedSolomon(_LENGTH, _DIMENSION, field=field)
    # galois lists a word from its highest position down.
    correct = partial(code.decode, field(noisy[:, ::-1]), output="codeword")
    threads = numba.get_num_threads()
    numba.set_num_threads(1)
    try:
        if not np.array_equal(correct(), sent[:, ::-1]):
            raise HarnessError("galois did not correct the benchmark's words")
        return best_seconds(correct)
    finally:
        numba.set_num_threads(threads)


def _outer_row(count: int, errors: int) -> Measurement:
    sent, noisy = _noisy_outer_words(count, errors)
    code, corrected = reed_solomon(_FIELD_BITS, _LENGTH, _DIMENSION), np.zeros_like(noisy)
    message = np.zeros(_DIMENSION, np.int32)
    ours = best_seconds(partial(_correct_all, code, noisy, message, corrected), 10)
    if not np.array_equal(corrected, sent):
        raise HarnessError("the outer decoder did not correct the benchmark's words")
    theirs = _galois_seconds(sent, noisy) if find_spec("galois") else None
    against = f" against {count / theirs:,.0f}" if theirs else "; install galois to compare"
    return Measurement(
        work=f"Reed–Solomon ({_LENGTH}, {_DIMENSION}) decoding, {errors} errors, one thread",
        value=theirs / ours if theirs else None,
        unit="× galois",
        at_least=10,
        note=f"{count / ours:,.0f} words a second{against}",
    )


def _message_row(pattern: str, repeats: int) -> Measurement:
    ecc, spec = design_ecc(_ALPHABET, _EPSILON), ConcatenatedEcc.over_alphabet(_ALPHABET, _EPSILON)
    sent, rival = (spec.encode(Message((_ALPHABET // n, n), QUESTION)) for n in (3, 7))
    word = pack_word(ecc, sent ^ error_pattern(spec, pattern, sent ^ rival, ecc.radius, 0))
    decode_often = partial(_decode_often, ecc, word, np.zeros((2, ecc.limbs), np.uint64), repeats)
    if decode_often() != repeats * ecc.radius:
        raise HarnessError("the decoder did not find the benchmark's question")
    decoding = best_seconds(decode_often, 5) / repeats
    one_pass = best_seconds(partial(_pass_often, word, pack_word(ecc, sent), repeats), 5) / repeats
    return Measurement(
        work=f"Decoding {ecc.length:,} bits at the radius, with {_NOISE[pattern]}",
        value=decoding / one_pass,
        unit="× one XOR-and-popcount pass",
        note=f"{decoding * 1e6:.1f} µs against {one_pass * 1e6:.2f} µs",
    )


def measure(quick: bool) -> list[Measurement]:
    words, repeats = (20, 50) if quick else (200, 500)
    outer = [_outer_row(words, errors) for errors in _ERRORS]
    return outer + [_message_row(pattern, repeats) for pattern in _NOISE]
