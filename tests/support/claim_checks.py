"""Checking one claim in the test's own process, where a patch can reach it."""

from onesixth.claims.registry import find_claim
from onesixth.evidence.claim import Request, Verdict
from support.witnesses import assert_replays_only_while_patched


def finding_of(claim_id, **request):
    return find_claim(claim_id).check(Request(**request))


def assert_as_expected(claim):
    finding = finding_of(claim.id)
    assert finding.verdict is claim.expected
    assert bool(finding.cases) == finding.verdict.holds
    assert all(finding.details.get("coverage", {}).values())


def assert_refuted_until_mended(claim_id, monkeypatch):
    """The witness replays while the patch is in place, and not on the true spec."""
    finding = finding_of(claim_id)
    assert finding.verdict is Verdict.REFUTED
    assert_replays_only_while_patched(monkeypatch, finding.witnesses[0])
    return finding.witnesses[0]["instance"]
