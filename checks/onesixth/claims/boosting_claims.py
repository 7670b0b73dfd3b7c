"""How a claim about Protocol 2 is decided: by a proof, and else by a search for a witness."""

from collections.abc import Iterator

from attrs import evolve

from onesixth.claims.searching import ClaimSearch, backed_by_search
from onesixth.evidence.claim import Finding, Request
from onesixth_spec.readings import REPAIRED

GROUP = "boosting"
"""The proofs share one reading of the spec's source, and most of their lemmas."""


def prove_or_search(claim_id: str, search: ClaimSearch, request: Request, scope: str) -> Finding:
    """The proofs are of the repaired reading."""
    from onesixth.core.kernel import Theorem
    from onesixth.proofs.boosting.statements import STATED
    from onesixth.proofs.conclusions import conclude

    def hypotheses() -> Iterator[Theorem]:
        yield from STATED[claim_id]().hypotheses

    proof = conclude(lambda: STATED[claim_id]().theorem, scope, hypotheses(), request.smt2)
    proof = evolve(proof, assumptions=("tree intersection takes an even number of bits",))
    return backed_by_search(proof, search, evolve(request, reading=REPAIRED))
