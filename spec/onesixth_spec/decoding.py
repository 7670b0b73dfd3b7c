"""The lists L_i and the decoder CDec (Section 5.2, Definition 5.10), by trying every path.

Convention: Definition 5.10 writes Δ, and is read as Δ_sfx like the lists that its analysis uses.
"""

from collections.abc import Collection
from fractions import Fraction

from onesixth_spec.layered import LayeredCode, Path, Vertex, Word, suffix_distance


def close_paths(code: LayeredCode[Vertex], word: Word, epsilon: Fraction) -> list[Path]:
    """The rooted paths as long as `word` whose encoding is within suffix distance 1 − ε of it."""
    return [
        path
        for path in code.graph.paths(len(word))
        if suffix_distance(code.encode(path), word) < 1 - epsilon
    ]


def list_by_paths(code: LayeredCode[Vertex], word: Word, epsilon: Fraction) -> set[Vertex]:
    """L_i, for i the length of `word`."""
    return {code.graph.end(path) for path in close_paths(code, word, epsilon)}


def only_vertex(vertices: Collection[Vertex]) -> Vertex | None:
    """CDec's answer for a list: its one vertex, or else ⊥, which is `None`."""
    return next(iter(vertices)) if len(vertices) == 1 else None


def decode_by_paths(code: LayeredCode[Vertex], word: Word, epsilon: Fraction) -> Vertex | None:
    """Definition 5.10."""
    return only_vertex(list_by_paths(code, word, epsilon))
