"""Checking one claim in the test's own process, where a patch can reach it."""

import json
from pathlib import Path

from onesixth.claims.model import Request, Verdict
from onesixth.claims.registry import find_claim
from onesixth.witnesses.replay import replay


def shipped(claim_id):
    return json.loads((Path(__file__).parents[2] / "witnesses" / f"{claim_id}.json").read_text())


def finding_of(claim_id, **request):
    return find_claim(claim_id).check(Request(**request))


def assert_refuted_until_mended(claim_id, monkeypatch):
    """The witness replays while the patch is in place, and not on the true spec."""
    finding = finding_of(claim_id)
    assert finding.verdict is Verdict.REFUTED
    assert replay(finding.witnesses[0]).reproduced
    monkeypatch.undo()
    assert not replay(finding.witnesses[0]).reproduced
    return finding.witnesses[0]["instance"]
