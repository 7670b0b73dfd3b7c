"""The transcript graph (Definition 6.1).

Conventions: the graph has as many layers as the protocol walks (2K + 2, where the definition says
K). Protocol 3 uses it capped at n0, because op is undefined on longer transcripts.
"""

from onesixth_spec.layered import LayeredGraph
from onesixth_spec.symbols import BITS, EDGES, REWIND, Transcript, Updates


def move(transcript: Transcript, edge: str, cap: int | None = None) -> Transcript:
    """t(v ⊕ e). At length `cap`, a bit leaves the transcript as it is."""
    if edge in BITS and len(transcript) != cap:
        return transcript + edge
    if edge == REWIND:
        return transcript[:-1]
    return transcript


def evaluate(updates: Updates, cap: int | None = None) -> Transcript:
    """t(v(U))."""
    transcript = ""
    for edge in updates:
        transcript = move(transcript, edge, cap)
    return transcript


def transcript_graph(cap: int | None) -> LayeredGraph[Transcript]:
    return LayeredGraph("", EDGES, lambda _layer, transcript, edge: move(transcript, edge, cap))


def common_length(first: Transcript, second: Transcript) -> int:
    """The length of the longest common prefix."""
    differences = (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differences, min(len(first), len(second)))


def tree_distance(first: Transcript, second: Transcript) -> int:
    """The fewest edges that lead from one transcript to the other."""
    return len(first) + len(second) - 2 * common_length(first, second)
