"""Checking a claim about layered codes: by its proof, and by a search where that is not enough."""

from onesixth.claims.searching import ClaimSearch, backed_by_search
from onesixth.evidence.claim import Finding, Request

GROUP = "rounds"
"""The main theorem rests on these proofs too."""
"""These claims run in one process, where each finds the lemmas that another has proved."""

EVERY_CODE = "every layered graph, code, word and depth, and every ε in (0, 1)"


def prove_or_refute(
    claim_id: str,
    request: Request,
    search: ClaimSearch | None = None,
    scope: str = EVERY_CODE,
) -> Finding:
    """`search` tries the claim on the spec: for a witness if the proof fails, and with `deep`."""
    from onesixth.proofs.conclusions import conclude
    from onesixth.proofs.layered.results import theorem_of

    proof = conclude(lambda: theorem_of(claim_id), scope, smt2=request.smt2)
    return backed_by_search(proof, search, request) if search else proof
