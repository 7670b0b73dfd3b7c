"""The inner code. Bit x of the block for a symbol s is the parity of s & x.

A word is three copies of a row of blocks, so a block stands in three places, a third of the word
apart. A block has 2^m bits with m ≥ 6, and fills `width` whole values of uint64.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from onesixth_impl.compiling import kernel

Words: TypeAlias = NDArray[np.uint64]

ONES = np.uint64(2**64 - 1)

FIRST_VALUES = np.array(
    [sum((symbol & x).bit_count() % 2 << x for x in range(64)) for symbol in range(64)], np.uint64
)
"""The first 64 bits of a block, by the low six bits of its symbol."""


def _count_ones(_context: Any, _value: Any) -> Any:
    return types.int64(types.uint64), lambda _c, builder, _s, values: builder.ctpop(values[0])


popcount: Callable[[np.uint64], int] = intrinsic(_count_ones)
"""The machine's own instruction. It exists only in compiled code, and so do these kernels."""


@kernel
def block_value(symbol: int, index: int) -> np.uint64:
    """Value number `index` of a block: the first one, or its inverse."""
    first: np.uint64 = FIRST_VALUES[symbol & 63]
    return first ^ np.uint64(-(popcount(np.uint64(symbol >> 6 & index)) & 1))


@kernel
def vote(word: Words, block: int, field_bits: int) -> int:
    """The block's symbol, if under a quarter of its bits are wrong, whatever δ is.

    Positions that differ only in bit j of x pair up, and each pair's XOR votes for bit j of the
    symbol. A wrong bit spoils one vote, and inverting a whole copy spoils none.
    """
    width, third = 1 << field_bits - 6, len(word) // 3
    symbol = 0
    for bit in range(field_bits):
        ayes = 0
        for copy in range(3):
            start = copy * third + block * width
            if bit < 6:
                distance, upper = np.uint64(1 << bit), FIRST_VALUES[1 << bit]
                for index in range(width):
                    value = word[np.uint64(start + index)]
                    ayes += popcount((value ^ value << distance) & upper)
            else:
                step = 1 << bit - 6
                for pair in range(width // 2):
                    lower = start + pair + (pair & -step)
                    ayes += popcount(word[np.uint64(lower)] ^ word[np.uint64(lower + step)])
        if 4 * ayes > 3 << field_bits:
            symbol |= 1 << bit
    return symbol


@kernel
def block_errors(word: Words, block: int, width: int, symbol: int) -> tuple[int, int, int]:
    """The distance of each copy of a block from the symbol's block, not inverted."""
    third = len(word) // 3
    first = second = last = 0
    for index in range(width):
        value, at = block_value(symbol, index), block * width + index
        first += popcount(word[np.uint64(at)] ^ value)
        second += popcount(word[np.uint64(at + third)] ^ value)
        last += popcount(word[np.uint64(at + 2 * third)] ^ value)
    return first, second, last
