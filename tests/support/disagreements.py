"""What every comparison owes a fault that it has found."""

import json

from onesixth.conformance.disagreement import disagreement_witness
from onesixth.files.writing import json_text
from onesixth.witnesses.replay import replay
from onesixth_spec.constants import PAPER


def assert_replays_until_mended(monkeypatch, name, failure):
    """The saved witness replays while the patch is in place, and not once it is undone."""
    witness = json.loads(json_text(disagreement_witness(name, failure, PAPER)))
    assert replay(witness).reproduced
    monkeypatch.undo()
    assert not replay(witness).reproduced
    return witness
