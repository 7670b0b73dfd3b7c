"""The layered code of a run, and its symbols as callers and as kernels see them.

The real symbols of an injective code are worked out only for the ECC, a trace or a Python
adversary.
"""

from typing import Protocol

import numpy as np
from attrs import frozen

from onesixth_impl.alphabet import EDGES
from onesixth_impl.compiling import new_record
from onesixth_impl.layered.codes import (
    CODE_SHAPE,
    INTERNED,
    KEYED,
    TABULATED,
    WIDEST,
    Code,
    permute,
    unpermute,
)
from onesixth_impl.transcripts.store import Transcripts

_WINDOW = 8
"""The layers of labels that are kept. Handling one message reads six."""

_REMEMBERED_SYMBOLS = 256


@frozen
class Keyed:
    """The keyed family. Without `bits` it is injective, with n0 + 3 bits a symbol."""

    key: int
    bits: int | None = None


class AnyLabelling(Protocol):
    """Any labelling of the transcript graph capped at n0, such as a `PortableCode`."""

    @property
    def size(self) -> int: ...

    def label(self, layer: int, transcript: str, edge: str) -> int: ...


def code_shape(code: Keyed | AnyLabelling, n0: int) -> tuple[int, int, int]:
    """The kind, the bits in a symbol, and the bits in an edge's number before any are dropped."""
    if isinstance(code, Keyed):
        bits = n0 + 3 if code.bits is None else code.bits
        kind = INTERNED if bits >= n0 + 3 else KEYED
    else:
        kind, bits = TABULATED, max(1, (code.size - 1).bit_length())
    width = max(n0 + 3, bits)
    if bits < 1:
        raise ValueError(f"a symbol needs at least 1 bit, not {bits}")
    if kind != INTERNED and width > WIDEST:
        raise ValueError(
            f"a code that is not injective takes n0 up to {WIDEST - 4} and symbols of up to "
            f"{WIDEST} bits, and has about 2^{max(0, n0 + 3 - bits)} edges to try for each symbol; "
            "use injective symbols or a smaller n0"
        )
    return kind, bits, width


class Labelling:
    def __init__(self, code: Keyed | AnyLabelling, n0: int, trie: Transcripts) -> None:
        self._code, self._trie, self._n0 = code, trie, n0
        self.kind, self.bits, self._width = code_shape(code, n0)
        self.size = 1 << self.bits if isinstance(code, Keyed) else code.size
        self._key = code.key if isinstance(code, Keyed) else 0
        shape = new_record(CODE_SHAPE, kind=self.kind, cap=n0, key=self._key, window=_WINDOW)
        shape.width, shape.bits = self._width, self.bits
        table = (_WINDOW, 8 << n0) if self.kind == TABULATED else (1, 1)
        self.code = Code(shape, np.zeros(table, np.int64))
        self._tabulated_layers = 0
        self._symbols: dict[tuple[int, int], int] = {}
        self._stand_ins: dict[tuple[int, int], int] = {}

    def prepare(self, number: int) -> None:
        """Get ready for message `number`, which no earlier stand-in outlives."""
        if len(self._symbols) > _REMEMBERED_SYMBOLS:
            self._symbols, self._stand_ins = {}, {}
        if isinstance(self._code, Keyed):
            return
        for layer in range(self._tabulated_layers, 2 * number + 2):
            vertices = range(1, 2 << min(layer, self._n0))
            labels = [self._code.label(layer, bin(v)[3:], e) for v in vertices for e in EDGES]
            self.code.labels[layer % _WINDOW, 4 : 4 + len(labels)] = labels
            self._tabulated_layers = layer + 1

    def label(self, layer: int, transcript: str, edge: str) -> int:
        if not isinstance(self._code, Keyed):
            return self._code.label(layer, transcript, edge)
        number = 4 * int("1" + transcript, 2) + EDGES.index(edge)
        return permute(self._key, self._width, layer, number) >> (self._width - self.bits)

    def symbol(self, layer: int, stand_in: int) -> int:
        """The symbol that kernels know as `stand_in`."""
        if self.kind != INTERNED or stand_in == 0:
            return stand_in
        if (layer, stand_in) not in self._symbols:
            transcript = self._trie.text((stand_in >> 2) - 1)
            self._remember(layer, self.label(layer, transcript, EDGES[stand_in & 3]), stand_in)
        return self._symbols[layer, stand_in]

    def stand_in(self, layer: int, symbol: int) -> int:
        """The inverse of `symbol`."""
        if not 0 <= symbol < self.size:
            raise ValueError(f"a token's symbols must lie in the code's {self.bits}-bit alphabet")
        if self.kind != INTERNED or symbol == 0:
            return symbol
        if (layer, symbol) not in self._stand_ins:
            number = unpermute(self._key, self._width, layer, symbol)
            if 4 <= number < 8 << min(layer, self._n0):
                node = self._trie.node(bin(number >> 2)[3:])
                self._remember(layer, symbol, 4 * (node + 1) + (number & 3))
            else:
                self._remember(layer, symbol, -1 - len(self._symbols))
        return self._stand_ins[layer, symbol]

    def _remember(self, layer: int, symbol: int, stand_in: int) -> None:
        self._symbols[layer, stand_in], self._stand_ins[layer, symbol] = symbol, stand_in
