"""Between Python's integers and the arrays that the compiled code works on."""

import numpy as np

from onesixth_impl.ecc.design import Ecc
from onesixth_impl.ecc.hadamard import Words


def _limbs(value: int, count: int) -> Words:
    return np.frombuffer(value.to_bytes(8 * count, "little"), "<u8").astype(np.uint64)


def pack_word(ecc: Ecc, bits: int) -> Words:
    if not 0 <= bits < 1 << ecc.length:
        raise ValueError(f"a word of this ECC has {ecc.length} bits")
    return _limbs(bits, ecc.words)


def unpack_word(word: Words) -> int:
    return int.from_bytes(word.astype("<u8").tobytes(), "little")


def pack_token(ecc: Ecc, token: tuple[int, int]) -> Words:
    if not all(0 <= label <= unpack_word(ecc.largest_label) for label in token):
        raise ValueError(f"the ECC has no codeword for the token {token}")
    return np.stack([_limbs(label, ecc.limbs) for label in token])


def unpack_token(token: Words) -> tuple[int, int]:
    return unpack_word(token[0]), unpack_word(token[1])
