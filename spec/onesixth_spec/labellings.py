"""Two layered codes on the transcript graph that need no search to agree on."""

from hashlib import sha256

from onesixth_spec.layered import LayeredCode
from onesixth_spec.symbols import EDGES, Transcript
from onesixth_spec.transcript_graph import transcript_graph


def portable_code(seed: int, size: int, cap: int | None) -> LayeredCode[Transcript]:
    """A layered code with pseudo-random labels that any language can compute.

    Args:
        seed: Chooses the labels.
        size: The number of symbols. Labels collide when it is small.
        cap: The greatest length of a transcript, n0, or `None` for no limit.
    """

    def label(layer: int, transcript: Transcript, edge: str) -> int:
        digest = sha256(f"{seed}:{layer}:{transcript}:{edge}".encode("ascii")).digest()
        return int.from_bytes(digest[:8], "big") % size

    return LayeredCode(transcript_graph(cap), size, label)


def edge_number(transcript: Transcript, edge: str) -> int:
    """A number from 4 up: in binary, a 1, then the transcript, then two bits for the edge."""
    return 4 * int("1" + transcript, 2) + EDGES.index(edge)


def numbered_edges(n0: int, layer: int, number: int) -> list[tuple[Transcript, str]]:
    """The edge out of `layer` that has this number, if there is one."""
    transcript = format(number // 4, "b")[1:]
    exists = number >= 4 and len(transcript) <= min(layer, n0)
    return [(transcript, EDGES[number % 4])] if exists else []


def numbered_code(n0: int) -> LayeredCode[Transcript]:
    """Each edge labelled with its own number.

    A word matches at most one edge in a layer, so the code is ε-sensitive for every ε.
    """
    return LayeredCode(
        transcript_graph(n0),
        2 ** (n0 + 3),
        lambda _layer, transcript, edge: edge_number(transcript, edge),
    )
