"""How a claim about Protocol 2 is decided: by a proof, and else by a search for a witness."""

from collections.abc import Callable, Iterator

from attrs import evolve

from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth_spec.readings import REPAIRED

GROUP = "boosting"
"""The proofs share one reading of the spec's source, and most of their lemmas."""


def prove_or_search(
    claim_id: str, search: Callable[[Request], Finding], request: Request, scope: str
) -> Finding:
    """The proofs are of the repaired reading. With `--deep`, the search also tests a proof."""
    from onesixth.proofs.boosting.statements import STATED
    from onesixth.proofs.conclusions import conclude
    from onesixth.proofs.kernel import Theorem

    def hypotheses() -> Iterator[Theorem]:
        yield from STATED[claim_id]().hypotheses

    proof = conclude(lambda: STATED[claim_id]().theorem, scope, hypotheses(), request.smt2)
    if proof.verdict is Verdict.PROVED and not request.deep:
        return proof
    searched = search(evolve(request, reading=REPAIRED))
    if searched.verdict is Verdict.REFUTED:
        return evolve(searched, notes=(*searched.notes, *proof.notes))
    note = f"It held on {searched.cases:,} concrete cases: {searched.scope}."
    return evolve(proof, notes=(*proof.notes, note), details=searched.details)
