"""Error patterns of an exact weight, shaped to trouble a decoder of the concatenated code."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from random import Random
from typing import TypeAlias

from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.ecc import hadamard, with_delta

Pattern: TypeAlias = Callable[[ConcatenatedEcc, int, Random], Iterator[int]]
"""Sets of positions, in the order that they are to be flipped. The integer is a rival's
codeword XOR the one that was sent."""


def lowest(positions: int, count: int) -> int:
    """The first `count` of some positions, or all of them if there are fewer."""
    ends = range(positions.bit_length())
    end = bisect_left(ends, count, key=lambda end: (positions & (1 << end) - 1).bit_count())
    return positions & (1 << end) - 1


def _scattered(ecc: ConcatenatedEcc, _rival: int, random: Random) -> Iterator[int]:
    while True:
        yield (
            random.getrandbits(ecc.length)
            & random.getrandbits(ecc.length)
            & random.getrandbits(ecc.length)
        )


def _burst(ecc: ConcatenatedEcc, _rival: int, random: Random) -> Iterator[int]:
    yield (1 << ecc.length) - (1 << random.randrange(ecc.length))


def _towards_rival(_ecc: ConcatenatedEcc, rival: int, _random: Random) -> Iterator[int]:
    yield rival


def _by_blocks(depths: Callable[[int, Random], list[int]]) -> Pattern:
    """Moves each block, from the first, some way to the rival's, or else to another symbol's.

    The blocks that a decoder reads first are wrong, and agree on a wrong token.
    """

    def pattern(ecc: ConcatenatedEcc, rival: int, random: Random) -> Iterator[int]:
        size, choices = ecc.block_length, depths(3 * ecc.block_length, random)
        for start in range(0, ecc.row_length, size):
            row = rival >> start & (1 << size) - 1 or hadamard(1, ecc.outer.field_bits)
            flips = lowest(with_delta(row, size, "0"), random.choice(choices))
            yield sum(
                (flips >> copy * size) % (1 << size) << copy * ecc.row_length + start
                for copy in range(3)
            )

    return pattern


def _at_thresholds(bits: int, random: Random) -> list[int]:
    """Either side of a few of the distances at which a block is erased, or is misread."""
    steps = random.choice((6, 10, 14))
    return [bits * random.randint(1, steps // 2) // steps + random.randint(0, 1) for _ in range(3)]


PATTERNS: dict[str, Pattern] = {
    "scattered": _scattered,
    "burst": _burst,
    "towards-rival": _towards_rival,
    "erased-blocks": _by_blocks(lambda bits, _: [bits // 6]),
    "tied-blocks": _by_blocks(lambda bits, _: [bits // 4, bits // 4 + 1]),
    "forged-blocks": _by_blocks(lambda bits, _: [bits // 3 + 1]),
    "threshold-blocks": _by_blocks(_at_thresholds),
}


def error_pattern(ecc: ConcatenatedEcc, name: str, rival: int, flips: int, seed: int) -> int:
    """Exactly `flips` positions. Where the pattern runs out, the lowest free ones follow."""
    errors = 0
    for positions in PATTERNS[name](ecc, rival, Random(seed)):
        if (errors | positions).bit_count() >= flips:
            break
        errors |= positions
    else:
        positions = (1 << ecc.length) - 1
    return errors | lowest(positions & ~errors, flips - errors.bit_count())
