"""Real ECCs for a hunt's tokens: the Hadamard code, or one with exactly a variant's distances."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from attrs import frozen

from onesixth_spec.constants import Constants
from onesixth_spec.ecc import Codebook, HadamardEcc, hadamard, with_delta
from onesixth_spec.symbols import DELTAS, Message, Token


def _dimension(tokens: int) -> int:
    return (tokens - 1).bit_length()


def _repeated(word: int, length: int, total: int) -> int:
    """A word of `length` bits, repeated to fill `total` bits."""
    return int(format(word, f"0{length}b") * (total // length) or "0", 2)


@frozen
class Distances:
    same_token: Fraction
    other_token: Fraction

    @property
    def _shares(self) -> tuple[Fraction, Fraction, Fraction]:
        """The shares of a codeword's bits that depend on token and δ, on the token, and on δ.

        As (same token, other token), their distances are (2/3, 1/2), (0, 1/2) and (2/3, 0).
        """
        both = min(2 * self.other_token, 3 * self.same_token / 2)
        return both, 2 * self.other_token - both, 3 * self.same_token / 2 - both

    def unit_length(self, tokens: int = 4) -> int:
        """The least length at which each kind of position fills whole blocks."""
        block = 1 << _dimension(tokens)
        both, token_only, delta_only = self._shares
        return lcm(*(s.denominator for s in (both / 3 / block, token_only / block, delta_only / 3)))

    def length(self, tokens: int, grid: int) -> int:
        """The length of the code that `build` gives."""
        return lcm(grid, self.unit_length(tokens))

    def build(
        self, tokens: Sequence[Token], grid: int, closest: tuple[Message, Message]
    ) -> HadamardEcc | Codebook:
        """A code whose length is a multiple of `grid`, with `closest` at the least distance."""
        dimension = _dimension(len(tokens))
        length = self.length(len(tokens), grid)
        if self == HADAMARD and (length // 3).bit_count() == 1:
            return HadamardEcc(tuple(tokens), _dimension(length // 3))
        block = 1 << dimension
        both, token_only, delta_only = (int(share * length) for share in self._shares)
        sent, heard = closest

        def word(index: int, message: Message) -> int:
            delta = message.delta
            if message.token == heard.token != sent.token:
                delta = {sent.delta: heard.delta, heard.delta: sent.delta}.get(delta, delta)
            named = hadamard(index, dimension)
            return (
                _repeated(with_delta(named, block, delta), 3 * block, both)
                | _repeated(named, block, token_only) << both
                | _repeated(with_delta(0, 1, delta), 3, delta_only) << (both + token_only)
            )

        messages = [(i, Message(z, delta)) for i, z in enumerate(tokens) for delta in DELTAS]
        return Codebook(length, {message: word(i, message) for i, message in messages})


HADAMARD = Distances(Fraction(2, 3), Fraction(1, 2))
"""Also the most that a binary code with many tokens can have, by the Plotkin bound."""


def impossible_ecc(constants: Constants, epsilon: Fraction) -> str:
    """Why no binary code has the variant's distances at this ε, if that is so."""
    if constants.same_token > HADAMARD.same_token:
        return "no four binary words are more than 2/3 apart from each other (the Plotkin bound)"
    if constants.other_token - epsilon > HADAMARD.other_token:
        return "only a few binary words can be more than 1/2 apart (the Plotkin bound)"
    return ""
