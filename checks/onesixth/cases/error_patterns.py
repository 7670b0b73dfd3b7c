"""Error patterns of an exact weight, shaped to trouble a decoder."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from random import Random
from typing import TypeAlias

from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.ecc import hadamard, with_delta
from onesixth_spec.received import Ecc

Pattern: TypeAlias = Callable[[Ecc, int, Random], Iterator[int]]
"""Sets of positions, in the order that they are to be flipped. The integer is a rival's
codeword XOR the one that was sent."""


def _lowest(positions: int, count: int) -> int:
    """The first `count` of some positions, or all of them if there are fewer."""
    ends = range(positions.bit_length())
    end = bisect_left(ends, count, key=lambda end: (positions & (1 << end) - 1).bit_count())
    return positions & (1 << end) - 1


def _scattered(ecc: Ecc, _rival: int, random: Random) -> Iterator[int]:
    while True:
        yield (
            random.getrandbits(ecc.length)
            & random.getrandbits(ecc.length)
            & random.getrandbits(ecc.length)
        )


def _burst(ecc: Ecc, _rival: int, random: Random) -> Iterator[int]:
    yield (1 << ecc.length) - (1 << random.randrange(ecc.length))


def _periodic(ecc: Ecc, _rival: int, random: Random) -> Iterator[int]:
    period = random.choice((2, 3, 4, 8))
    for offset in range(period):
        yield int(("0" * (period - 1) + "1") * ecc.length, 2) << offset & (1 << ecc.length) - 1


def _rival_from_the_end(ecc: Ecc, rival: int, _random: Random) -> Iterator[int]:
    return (rival >> at << at for at in range(ecc.length, -1, -max(1, ecc.length // 64)))


def _by_blocks(depths: Callable[[int, Random], list[int]]) -> Pattern:
    """Moves each block, from the first, some way to the rival's, or else to another symbol's.

    The blocks that a decoder reads first are wrong, and agree on a wrong token.
    """

    def pattern(ecc: Ecc, rival: int, random: Random) -> Iterator[int]:
        assert isinstance(ecc, ConcatenatedEcc)
        size, choices = ecc.block_length, depths(3 * ecc.block_length, random)
        for start in range(0, ecc.row_length, size):
            row = rival >> start & (1 << size) - 1 or hadamard(1, ecc.outer.field_bits)
            flips = _lowest(with_delta(row, size, "0"), random.choice(choices))
            yield sum(
                (flips >> copy * size) % (1 << size) << copy * ecc.row_length + start
                for copy in range(3)
            )

    return pattern


def _at_thresholds(bits: int, random: Random) -> list[int]:
    """Either side of a few of the distances at which a block is erased, or is misread."""
    steps = random.choice((6, 10, 14))
    return [bits * random.randint(1, steps // 2) // steps + random.randint(0, 1) for _ in range(3)]


_PATTERNS: dict[str, Pattern] = {
    "at-the-start": lambda _ecc, _rival, _random: iter(()),
    "periodic": _periodic,
    "towards-rival-from-the-end": _rival_from_the_end,
    "scattered": _scattered,
    "burst": _burst,
    "towards-rival": lambda _ecc, rival, _random: iter([rival]),
    "erased-blocks": _by_blocks(lambda bits, _: [bits // 6]),
    "tied-blocks": _by_blocks(lambda bits, _: [bits // 4, bits // 4 + 1]),
    "forged-blocks": _by_blocks(lambda bits, _: [bits // 3 + 1]),
    "threshold-blocks": _by_blocks(_at_thresholds),
}
PATTERNS_FOR_ANY_CODE = tuple(_PATTERNS)[:6]
PATTERNS = tuple(_PATTERNS)[3:]
"""Those for the concatenated code. A saved run picks among them by its seed, so they are fixed."""


def error_pattern(ecc: Ecc, name: str, rival: int, flips: int, seed: int) -> int:
    """Exactly `flips` positions. Where the pattern runs out, the lowest free ones follow."""
    errors = 0
    for positions in _PATTERNS[name](ecc, rival, Random(seed)):
        if (errors | positions).bit_count() >= flips:
            break
        errors |= positions
    else:
        positions = (1 << ecc.length) - 1
    return errors | _lowest(positions & ~errors, flips - errors.bit_count())
