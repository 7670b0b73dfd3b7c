"""Replay of any witness or trace, on the spec and without a solver."""

from collections.abc import Iterable, Mapping
from importlib import import_module
from os import PathLike
from pathlib import Path

from onesixth.files.documents import read_json
from onesixth.files.node import Node
from onesixth.files.writing import jsonable
from onesixth.witnesses.story import Story

FORMAT = 1

# Each module has `replay(node, claim_files) -> Story`. They load on demand, as some are heavy.
_KINDS = {
    "run": "onesixth.witnesses.run_story",
    "instance": "onesixth.witnesses.instance",
    "disagreement": "onesixth.conformance.disagreement",
    "trace": "onesixth.experiments.trace",
}


def replay(
    witness: str | PathLike[str] | Mapping[str, object],
    *,
    claim_files: Iterable[str | PathLike[str]] = (),
) -> Story:
    """Recompute a witness, given as a file or as its parsed JSON, and tell its story.

    A witness against a user's own claim needs that claim's file in `claim_files`.
    """
    node = (
        Node(jsonable(witness), "witness") if isinstance(witness, Mapping) else read_json(witness)
    )
    node.format_number(FORMAT)
    module = import_module(_KINDS[node.field("kind").choice(_KINDS)])
    story: Story = module.replay(node, tuple(Path(path) for path in claim_files))
    return story
