"""What every comparison owes a fault that it has found."""

import json

from onesixth.conformance.disagreement import disagreement_witness
from onesixth.files.writing import json_text
from onesixth_spec.constants import PAPER
from support.witnesses import assert_replays_only_while_patched


def assert_replays_until_mended(monkeypatch, name, failure):
    """The saved witness replays while the patch is in place, and not once it is undone."""
    witness = json.loads(json_text(disagreement_witness(name, failure, PAPER)))
    assert_replays_only_while_patched(monkeypatch, witness)
    return witness
