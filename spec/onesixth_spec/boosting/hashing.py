"""The hash with which two parties test whether their paths are equal."""

from functools import reduce
from hashlib import sha256

from onesixth_spec.symbols import Transcript

DIGEST_BITS = 256


def digest(path: Transcript) -> int:
    """SHA-256 of `path`, chained edge by edge, so that a digest follows from the parent's."""
    chained = reduce(lambda before, bit: sha256(before + bit.encode()).digest(), path, bytes(32))
    return int.from_bytes(chained, "big")


def path_hash(key: int, length: int, path: Transcript) -> str:
    """`length` bits: the digest of `path` times a Toeplitz matrix whose rows are shifts of `key`.

    Under a uniform key of `DIGEST_BITS + length` bits, two different digests have the same hash
    with probability exactly 2^−length.
    """
    value = digest(path)
    return "".join(str((key >> row & value).bit_count() % 2) for row in range(length))
