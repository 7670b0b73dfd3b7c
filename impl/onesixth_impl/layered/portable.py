"""The portable SHA-256 code of the adapter protocol, in the form that kernels take."""

from functools import lru_cache
from hashlib import sha256

from attrs import frozen

from onesixth_impl.alphabet import EDGES
from onesixth_impl.compiling import new_record
from onesixth_impl.layered.codes import CODE_SHAPE, TABULATED, Code
from onesixth_impl.mixing import MASK


@frozen
class PortableCode:
    seed: int
    size: int
    cap: int | None

    def label(self, layer: int, transcript: str, edge: str) -> int:
        digest = sha256(f"{self.seed}:{layer}:{transcript}:{edge}".encode("ascii")).digest()
        return int.from_bytes(digest[:8], "big") % self.size

    def __getitem__(self, place: tuple[int, int]) -> int:
        """Stands in for the array of labels, which uncompiled kernels need not have in full."""
        layer, number = place
        return _numbered_label(self.seed, self.size, int(layer), number)

    def for_kernels(self, layers: int) -> Code:
        """A path of `layers` edges cannot tell a greater cap from that one."""
        cap = layers if self.cap is None else min(self.cap, layers)
        return Code(new_record(CODE_SHAPE, kind=TABULATED, cap=cap, window=MASK), self)


@lru_cache(maxsize=1 << 16)
def _numbered_label(seed: int, size: int, layer: int, number: int) -> int:
    """Cached, because neighbouring requests mostly decode with one code."""
    return PortableCode(seed, size, None).label(layer, bin(number >> 2)[3:], EDGES[number & 3])
