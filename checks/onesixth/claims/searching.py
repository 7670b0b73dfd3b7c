"""The search on the spec that stands behind a proof."""

from collections.abc import Callable
from typing import TypeAlias

from attrs import evolve

from onesixth.evidence.claim import Finding, Request, Verdict

ClaimSearch: TypeAlias = Callable[[Request], Finding]


def backed_by_search(proof: Finding, search: ClaimSearch, request: Request) -> Finding:
    """`search` looks for a witness if the proof failed. With `deep` it also tests a proof."""
    if proof.verdict is Verdict.PROVED and not request.deep:
        return proof
    searched = search(request)
    if searched.verdict is Verdict.REFUTED:
        return evolve(searched, notes=(*searched.notes, *proof.notes))
    note = f"It held on {searched.cases:,} concrete cases: {searched.scope}."
    return evolve(proof, notes=(*proof.notes, note, *searched.notes), details=searched.details)
