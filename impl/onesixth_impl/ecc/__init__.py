"""The binary code of Lemma 6.5: Reed–Solomon, concatenated with Hadamard and tripled for δ.

`design_ecc` chooses the code. `encode`, `distances` and `decode` are compiled, and can be called
from Python or from other compiled code. They do not check their arguments, which are:

- a word: `ecc.words` values of uint64. Position i is bit i % 64 of value i // 64.
- a token: uint64 of shape (2, `ecc.limbs`). Each row is one label, lowest 64 bits first.
- δ: 0, 1, 2 or 3, for `0`, `1`, rewind and `?`.
"""

from onesixth_impl.ecc.concatenated import decode, distances, encode
from onesixth_impl.ecc.design import Ecc, design_ecc
from onesixth_impl.ecc.packing import pack_token, pack_word, unpack_token, unpack_word

__all__ = [
    "Ecc",
    "decode",
    "design_ecc",
    "distances",
    "encode",
    "pack_token",
    "pack_word",
    "unpack_token",
    "unpack_word",
]
