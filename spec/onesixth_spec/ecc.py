"""Small error-correcting codes, and the distances that Lemma 6.5 asks of them."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations, product

from attrs import frozen

from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.received import Ecc, relative_distance
from onesixth_spec.symbols import DELTAS, QUESTION, REWIND, Message, Token

DELTA_PATTERNS = {"0": (0, 0, 0), "1": (0, 1, 1), REWIND: (1, 0, 1), QUESTION: (1, 1, 0)}
"""Any two of these differ in two places out of three."""


def hadamard(value: int, dimension: int) -> int:
    """The word of 2^dimension bits whose bit x is the parity of `value & x`."""
    word = 0
    for position in range(dimension):
        size = 1 << position
        upper_half = word ^ ((1 << size) - 1) if value >> position & 1 else word
        word |= upper_half << size
    return word


def with_delta(word: int, length: int, delta: str) -> int:
    """Three copies of a word of `length` bits, each inverted where δ's pattern has a 1."""
    ones = (1 << length) - 1
    return sum(
        (word ^ ones if inverted else word) << (copy * length)
        for copy, inverted in enumerate(DELTA_PATTERNS[delta])
    )


@frozen
class HadamardEcc:
    """Token number i is sent as the i-th Hadamard word, tripled to carry δ.

    Codewords are exactly 2/3 apart under one token and exactly 1/2 apart otherwise.

    `tokens` may list only those that a run uses. That run is still a run on the code for all of
    Σ² in which these tokens come first: there, their codewords are the ones here repeated, and any
    word repeated in the same way is at distance 1/2 from every other token's codewords.
    """

    tokens: tuple[Token, ...]
    dimension: int

    def __attrs_post_init__(self) -> None:
        if len(set(self.tokens)) != len(self.tokens) or len(self.tokens) > 2**self.dimension:
            raise ValueError(f"the code takes up to 2^{self.dimension} tokens, each listed once")

    @classmethod
    def over_alphabet(cls, size: int) -> "HadamardEcc":
        """The code for all of Σ², with Σ = range(size)."""
        tokens = tuple(product(range(size), range(size)))
        return cls(tokens, (len(tokens) - 1).bit_length())

    @property
    def length(self) -> int:
        return 3 << self.dimension

    def encode(self, message: Message) -> int:
        if message.token not in self.tokens:
            raise ValueError(f"the ECC has no codeword for the token {message.token}")
        word = hadamard(self.tokens.index(message.token), self.dimension)
        return with_delta(word, 1 << self.dimension, message.delta)

    def candidates(self, bits: int, radius: Fraction) -> Iterable[Token]:
        return self.tokens


@frozen
class Codebook:
    """A code given by its codewords, for distances that the Hadamard code does not have."""

    length: int
    words: Mapping[Message, int]

    @property
    def tokens(self) -> tuple[Token, ...]:
        return tuple(dict.fromkeys(message.token for message in self.words))

    def encode(self, message: Message) -> int:
        if message not in self.words:
            raise ValueError(f"the ECC has no codeword for the token {message.token}")
        return self.words[message]

    def candidates(self, bits: int, radius: Fraction) -> Iterable[Token]:
        return self.tokens


def required_distance(
    first: Message, second: Message, epsilon: Fraction, constants: Constants = PAPER
) -> Fraction:
    """How far apart Lemma 6.5 puts the codewords of two messages."""
    if first == second:
        return Fraction(0)
    if first.token == second.token:
        return constants.same_token
    return constants.other_token - epsilon


def meets_distances(
    ecc: Ecc, tokens: Iterable[Token], epsilon: Fraction, constants: Constants = PAPER
) -> bool:
    """Lemma 6.5, on the given tokens."""
    messages = [Message(token, delta) for token in tokens for delta in DELTAS]
    words = {message: ecc.encode(message) for message in messages}
    return all(
        relative_distance(ecc, words[first], words[second])
        >= required_distance(first, second, epsilon, constants)
        for first, second in combinations(messages, 2)
    )
