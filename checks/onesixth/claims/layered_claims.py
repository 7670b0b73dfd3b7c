"""Checking a claim about layered codes: by its proof, and by a search where that is not enough."""

from onesixth.claims.deciding import ClaimSearch, decide
from onesixth.evidence.claim import Finding, Request

GROUP = "rounds"
"""These claims run in one process with the main theorem, and so share their lemmas with it."""

EVERY_CODE = "every layered graph, code, word and depth, and every ε in (0, 1)"


def prove_or_refute(
    claim_id: str,
    request: Request,
    search: ClaimSearch | None = None,
    scope: str = EVERY_CODE,
) -> Finding:
    """`search` tries the claim on the spec: for a witness if the proof fails, and with `deep`."""
    from onesixth.core.statements.layered import STATEMENTS
    from onesixth.proofs.layered.results import theorem_of

    return decide(
        lambda: STATEMENTS[claim_id],
        lambda statement: theorem_of(statement.claim_id),
        request,
        scope=scope,
        search=search,
    )
