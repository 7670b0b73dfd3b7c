"""How a claim about Protocol 2 is decided: by a proof, and else by a search for a witness."""

from attrs import evolve

from onesixth.claims.deciding import ClaimSearch, decide
from onesixth.evidence.claim import Finding, Request
from onesixth_spec.readings import REPAIRED

GROUP = "boosting"
"""The proofs share one reading of the spec's source, and most of their lemmas."""


def prove_or_search(claim_id: str, search: ClaimSearch, request: Request, scope: str) -> Finding:
    """The proofs are of Protocol 2 with its repaired output, and so is the search."""
    from onesixth.core.model.boosting.runs import boosted_runs
    from onesixth.proofs.boosting.results import RESULTS

    result = RESULTS[claim_id]
    finding = decide(
        result.state,
        lambda _statement: result.prove(boosted_runs()),
        evolve(request, reading=REPAIRED),
        scope=scope,
        search=search,
    )
    if finding.ruling is None:
        return finding
    return evolve(finding, assumptions=finding.ruling.statement.hypothesis_sentences)
