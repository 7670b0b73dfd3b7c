"""Encoding, distances and decoding of whole messages. docs/ecc.md has the proofs."""

import numpy as np

from onesixth_impl.alphabet import NOTHING, QUESTION
from onesixth_impl.compiling import entry, kernel
from onesixth_impl.ecc.design import Ecc
from onesixth_impl.ecc.hadamard import ONES, Words, block_errors, block_value, vote
from onesixth_impl.ecc.reed_solomon import ERASED, Symbols, decode_outer, encode_outer


@kernel
def _encode_token(ecc: Ecc, token: Words, codeword: Symbols) -> None:
    """The token's bits, first label lowest, are cut into the coefficients of a polynomial."""
    message = ecc.scratch[0]
    for degree in range(ecc.outer.dimension):
        message[degree] = 0
    degree = place = 0
    for row in range(2):
        for bit in range(ecc.label_bits):
            message[degree] |= (np.int64(token[row, bit >> 6]) >> (bit & 63) & 1) << place
            place += 1
            if place == ecc.field_bits:
                degree, place = degree + 1, 0
    encode_outer(ecc.outer, message, codeword)


@kernel
def _read_token(ecc: Ecc, message: Symbols, token: Words) -> bool:
    """Writes the token that a polynomial stands for. Some polynomials stand for none."""
    degree = place = 0
    for row in range(2):
        for limb in range(ecc.limbs):
            token[row, limb] = 0
        for bit in range(ecc.label_bits):
            token[row, bit >> 6] |= np.uint64((message[degree] >> place & 1) << (bit & 63))
            place += 1
            if place == ecc.field_bits:
                degree, place = degree + 1, 0
        top = ecc.limbs - 1
        while top and token[row, top] == ecc.largest_label[top]:
            top -= 1
        if token[row, top] > ecc.largest_label[top]:
            return False
    return place == 0 or bool(message[degree] >> place == 0)


@kernel
def _by_delta(first: int, second: int, last: int, size: int) -> tuple[int, int, int, int]:
    """The distance for each δ, from those of three copies of `size` bits that are not inverted."""
    return (
        first + second + last,
        first + 2 * size - second - last,
        second + 2 * size - first - last,
        last + 2 * size - first - second,
    )


@kernel
def _codeword_distances(ecc: Ecc, codeword: Symbols, word: Words) -> tuple[int, int, int, int]:
    width = 1 << ecc.field_bits - 6
    first = second = last = 0
    for block in range(ecc.outer.length):
        errors = block_errors(word, block, width, codeword[block])
        first, second, last = first + errors[0], second + errors[1], last + errors[2]
    return _by_delta(first, second, last, ecc.length // 3)


@entry
def encode(ecc: Ecc, token: Words, delta: int, word: Words) -> None:
    """Writes ECC(token, δ) to `word`."""
    codeword = ecc.scratch[1]
    _encode_token(ecc, token, codeword)
    width, third = 1 << ecc.field_bits - 6, ecc.words // 3
    for block in range(ecc.outer.length):
        for index in range(width):
            word[np.uint64(block * width + index)] = block_value(codeword[block], index)
    # δ = 0 inverts no copy, and any other δ inverts all but copy δ − 1.
    for copy in range(2, -1, -1):
        mask = ONES if delta and copy != delta - 1 else np.uint64(0)
        for index in range(third):
            word[np.uint64(copy * third + index)] = word[index] ^ mask


@entry
def distances(ecc: Ecc, token: Words, word: Words) -> tuple[int, int, int, int]:
    """The bits in which `word` differs from ECC(token, δ), for each δ."""
    _encode_token(ecc, token, ecc.scratch[1])
    return _codeword_distances(ecc, ecc.scratch[1], word)


@entry
def decode(ecc: Ecc, word: Words, token: Words) -> int:
    """The distance in bits to the one question within `ecc.radius` of `word`, or else −1.

    Writes that question's token to `token`, which after −1 holds nothing of use.
    """
    outer, block_bits = ecc.outer, 1 << ecc.field_bits
    message, codeword, received = ecc.scratch[0], ecc.scratch[1], ecc.scratch[2]
    votes, errors = ecc.scratch[3], ecc.scratch[4]

    # Attempt 0 trusts the first k blocks and reads no others. That settles nearly every word.
    for attempt in range(ecc.thresholds + 1):
        if attempt == 0:
            for block in range(outer.length):
                trusted = block < outer.dimension
                received[block] = vote(word, block, ecc.field_bits) if trusted else ERASED
        else:
            for block in range(outer.length):
                if attempt == 1:
                    votes[block] = vote(word, block, ecc.field_bits)
                    first, second, last = block_errors(word, block, block_bits >> 6, votes[block])
                    errors[block] = _by_delta(first, second, last, block_bits)[QUESTION]
                trusted = errors[block] * (4 * ecc.thresholds + 2) < attempt * 3 * block_bits
                received[block] = votes[block] if trusted else ERASED
        if not decode_outer(outer, received, message, codeword):
            continue
        flips = _codeword_distances(ecc, codeword, word)
        if flips[QUESTION] <= ecc.radius:
            return flips[QUESTION] if _read_token(ecc, message, token) else NOTHING
        # So near to this codeword, the word is outside the radius of every other.
        if min(flips) + ecc.radius < ecc.least_distance:
            return NOTHING
    return NOTHING
