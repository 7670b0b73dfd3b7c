"""A code that meets Lemma 6.5 for large alphabets: Reed–Solomon, then Hadamard, then δ's triple."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import count
from math import ceil

from attrs import frozen

from onesixth_spec.ecc import hadamard, with_delta
from onesixth_spec.finite_field import Polynomial
from onesixth_spec.reed_solomon import ReedSolomon
from onesixth_spec.symbols import QUESTION, Message, Token

FIELD_BITS = range(6, 17)
"""The fields to choose from. From 6 up, a Hadamard word fills whole 64-bit machine words."""


def label_bits(size: int) -> int:
    return max(1, (size - 1).bit_length())


@cache
def hadamard_words(dimension: int) -> tuple[int, ...]:
    return tuple(hadamard(value, dimension) for value in range(2**dimension))


@frozen
class ConcatenatedEcc:
    """The code for Σ², with Σ = range(size).

    A token's bits, first label lowest, are cut into the coefficients of a polynomial. Each symbol
    of its outer codeword becomes a block, the symbol's Hadamard word. The row of blocks is tripled
    to carry δ.
    """

    size: int
    """The number of symbols in the layered code's alphabet Σ."""
    outer: ReedSolomon
    """The outer code. `over_alphabet` chooses one."""

    def __attrs_post_init__(self) -> None:
        if 2 * label_bits(self.size) > self.outer.dimension * self.outer.field_bits:
            raise ValueError("the outer code has fewer messages than there are tokens")

    @classmethod
    def over_alphabet(cls, size: int, epsilon: Fraction) -> "ConcatenatedEcc":
        """The shortest code for `size` symbols whose tokens are 1/2 − `epsilon` apart or more."""
        codes = []
        for field_bits in FIELD_BITS:
            dimension = ceil(Fraction(2 * label_bits(size), field_bits))
            length = max(dimension, ceil((dimension - 1) / (2 * epsilon)))
            if length < 2**field_bits:
                codes.append(cls(size, ReedSolomon(field_bits, length, dimension)))
        if not codes:
            raise ValueError(f"no field up to GF(2^16) serves this alphabet at epsilon {epsilon}")
        return min(codes, key=lambda code: code.length)

    @property
    def block_length(self) -> int:
        """The bits that stand for one symbol of the outer code."""
        return 1 << self.outer.field_bits

    @property
    def row_length(self) -> int:
        """The bits in one of the three copies that make a codeword."""
        return self.outer.length * self.block_length

    @property
    def length(self) -> int:
        """M, the bits in a codeword."""
        return 3 * self.row_length

    @property
    def least_distance(self) -> Fraction:
        """Between different tokens: blocks for different symbols differ in half their bits."""
        return Fraction(self.outer.distance, 2 * self.outer.length)

    def encode(self, message: Message) -> int:
        """The codeword of `message`. Bit i of the integer is position i of the word."""
        if not all(0 <= label < self.size for label in message.token):
            raise ValueError(f"the ECC has no codeword for the token {message.token}")
        field_bits = self.outer.field_bits
        number = message.token[0] + (message.token[1] << label_bits(self.size))
        polynomial = tuple(
            (number >> degree * field_bits) % 2**field_bits
            for degree in range(self.outer.dimension)
        )
        row = sum(
            hadamard(symbol, field_bits) << position * self.block_length
            for position, symbol in enumerate(self.outer.encode(polynomial))
        )
        return with_delta(row, self.row_length, message.delta)

    def candidates(self, bits: int, radius: Fraction) -> Iterable[Token]:
        """Tokens that include that of each question within `radius` of the word `bits`.

        This is generalised minimum distance decoding, with z evenly spaced thresholds.
        For a question at distance d, 2·errors + erasures is at most n·d·(4z + 2)/z on average over
        the thresholds. So one of them finds it when d < z/(2z + 1) · `least_distance`.
        """
        if 2 * radius >= self.least_distance:
            raise ValueError(f"the ECC decodes below {self.least_distance / 2}, not up to {radius}")
        levels = next(z for z in count(1) if radius < Fraction(z, 2 * z + 1) * self.least_distance)
        restored = bits ^ with_delta(0, self.row_length, QUESTION)
        nearest = [self._nearest_symbol(restored, at) for at in range(self.outer.length)]
        tokens = set()
        for level in range(1, levels + 1):
            trusted = {
                position: symbol
                for position, (distance, symbol) in enumerate(nearest)
                if distance < Fraction(level, 4 * levels + 2)
            }
            if (polynomial := self.outer.decode(trusted)) is not None:
                tokens.add(self._token(polynomial))
        return [token for token in tokens if max(token) < self.size]

    def _nearest_symbol(self, restored: int, position: int) -> tuple[Fraction, int]:
        """The distance to the symbol that best fits a block's three copies, none now inverted."""
        size = self.block_length
        first, second, third = (
            restored >> copy * self.row_length + position * size & (1 << size) - 1
            for copy in range(3)
        )
        flips, symbol = min(
            ((first ^ w).bit_count() + (second ^ w).bit_count() + (third ^ w).bit_count(), symbol)
            for symbol, w in enumerate(hadamard_words(self.outer.field_bits))
        )
        return Fraction(flips, 3 * size), symbol

    def _token(self, polynomial: Polynomial) -> Token:
        number = sum(c << degree * self.outer.field_bits for degree, c in enumerate(polynomial))
        second, first = divmod(number, 1 << label_bits(self.size))
        return first, second
