"""Replay of any witness or trace, on the spec and without a solver."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from onesixth.evidence.story import Story
from onesixth.evidence.witness import FORMAT
from onesixth.files.documents import read_json
from onesixth.files.located import Located
from onesixth.files.writing import jsonable

_KINDS = ("run", "instance", "disagreement", "trace")


def replay(
    witness: str | PathLike[str] | Mapping[str, object],
    *,
    claim_files: Iterable[str | PathLike[str]] = (),
) -> Story:
    """Recompute a witness, given as a file or as its parsed JSON, and tell its story.

    A witness against a user's own claim needs that claim's file in `claim_files`.
    """
    node = (
        Located(jsonable(witness), "witness")
        if isinstance(witness, Mapping)
        else read_json(witness)
    )
    node.format_number(FORMAT)
    # Each kind's code loads on demand, as some of it is heavy.
    match node.field("kind").choice(_KINDS):
        case "run":
            from onesixth.rounds.story import replay as replay_kind
        case "instance":
            from onesixth.claims.replay_instance import replay as replay_kind
        case "disagreement":
            from onesixth.conformance.disagreement import replay as replay_kind
        case _:
            from onesixth.simulation.traces.replay import replay as replay_kind
    return replay_kind(node, tuple(Path(path) for path in claim_files))
