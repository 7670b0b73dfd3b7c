"""Counter-based random numbers. They have 62 bits, so that compiled and plain code agree."""

from hashlib import sha256
from typing import Final

from onesixth_impl.compiling import kernel

BITS: Final = 62
MASK: Final = (1 << BITS) - 1
_HALF: Final = (1 << 31) - 1


def derive_key(seed: int, purpose: str) -> int:
    """Independent keys from one seed."""
    return int.from_bytes(sha256(f"{seed}:{purpose}".encode()).digest()[:8], "big") & MASK


@kernel
def scramble(value: int) -> int:
    value = (value ^ value >> 31) * 0x2545F4914F6CDD1D & MASK
    value = (value ^ value >> 29) * 0x1B03738712FAD5C9 & MASK
    return value ^ value >> 32


@kernel
def draw(key: int, counter: int) -> int:
    """Number `counter` of the stream `key`."""
    return scramble(int(key) ^ scramble(int(counter) + 1))


@kernel
def below(number: int, limit: int) -> int:
    """⌊number · limit / 2^62⌋, in pieces that fit in 64 bits."""
    high, low = number >> 31, number & _HALF
    limit_high, limit_low = limit >> 31, limit & _HALF
    middle = (low * limit_low >> 31) + high * limit_low + low * limit_high
    return high * limit_high + (middle >> 31)
