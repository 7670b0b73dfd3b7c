"""A keyed family of layered codes on the transcript graph, whose labels can be inverted.

Each layer has its own permutation of the edges' numbers, and a label is the top `bits` bits of the
result. With n0 + 3 bits or more nothing is dropped, so the code is injective in each layer and
ε-sensitive for every ε. With fewer, up to 2^(n0 + 3 − bits) edges share a label.
"""

from attrs import frozen

from onesixth_spec.labellings import edge_number, numbered_edges
from onesixth_spec.layered import LayeredCode
from onesixth_spec.symbols import Transcript
from onesixth_spec.transcript_graph import transcript_graph


def scramble(value: int) -> int:
    """A fixed permutation of the 62-bit numbers."""
    value = (value ^ (value >> 31)) * 0x2545F4914F6CDD1D % 2**62
    value = (value ^ (value >> 29)) * 0x1B03738712FAD5C9 % 2**62
    return value ^ (value >> 32)


@frozen
class KeyedCode:
    key: int
    """A number below 2^62."""
    n0: int
    bits: int

    @property
    def width(self) -> int:
        """The permutations are of range(2^width)."""
        return max(self.n0 + 3, self.bits)

    def multipliers(self, layer: int) -> tuple[int, int]:
        """Two odd numbers, which therefore have inverses modulo 2^width."""
        first, second = (scramble(self.key ^ scramble(2 * layer + i)) | 1 for i in (1, 2))
        return first, second

    def fold(self, value: int) -> int:
        """XOR the upper half into the lower. Doing it twice undoes it."""
        return value ^ (value >> ((self.width + 1) // 2))

    def permute(self, layer: int, number: int) -> int:
        """0 stays 0, and is no edge's number. So in an injective code Case 3 matches no edge."""
        first, second = self.multipliers(layer)
        modulus = 1 << self.width
        return self.fold(number * first % modulus) * second % modulus

    def unpermute(self, layer: int, value: int) -> int:
        first, second = self.multipliers(layer)
        modulus = 1 << self.width
        return (
            self.fold(value * pow(second, -1, modulus) % modulus)
            * pow(first, -1, modulus)
            % modulus
        )

    def label(self, layer: int, transcript: Transcript, edge: str) -> int:
        return self.permute(layer, edge_number(transcript, edge)) >> (self.width - self.bits)

    def preimages(self, layer: int, symbol: int) -> list[tuple[Transcript, str]]:
        """Every edge out of `layer` with this label, as `matches` needs them."""
        if not 0 <= symbol < 2**self.bits:
            return []
        sharing = 1 << (self.width - self.bits)
        values = range(symbol * sharing, (symbol + 1) * sharing)
        numbers = (self.unpermute(layer, value) for value in values)
        return [edge for number in numbers for edge in numbered_edges(self.n0, layer, number)]

    @property
    def layered(self) -> LayeredCode[Transcript]:
        return LayeredCode(transcript_graph(self.n0), 2**self.bits, self.label)
