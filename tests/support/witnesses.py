"""The shipped witnesses, and what a witness of a planted fault must do."""

import json
from pathlib import Path

from onesixth.claims.replay import replay

SHIPPED = Path(__file__).parents[2] / "docs" / "witnesses"


def shipped(claim_id):
    return json.loads((SHIPPED / f"{claim_id}.json").read_text())


def assert_replays_only_while_patched(monkeypatch, witness):
    """Undoes the patch."""
    assert replay(witness).reproduced
    monkeypatch.undo()
    assert not replay(witness).reproduced
