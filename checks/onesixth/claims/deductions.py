"""Steps of a calculation, each written once and then evaluated on fractions or proved by Z3."""

from collections.abc import Iterable, Sequence
from typing import Any

from attrs import evolve, frozen

from onesixth.evidence.claim import Finding, Request, Verdict

COPIED = "The formulas, which are written by hand, say what the paper's own lines do."


@frozen(eq=False)
class Deduction:
    """Its parts are booleans when its numbers are fractions, and terms when they are Z3's."""

    name: str
    given: Sequence[Any]
    then: Any


def failed(deductions: Iterable[Deduction]) -> list[str]:
    return [step.name for step in deductions if all(step.given) and not step.then]


def prove(
    claim_id: str,
    deductions: Iterable[Deduction],
    request: Request,
    searched: Finding,
    scope: str,
    assumptions: tuple[str, ...] = (),
    trusts: tuple[str, ...] = (),
) -> Finding:
    """Prove the steps for all values, unless the search on concrete ones refuted the claim."""
    from onesixth.proofs.obligations import Obligation, discharge

    if searched.verdict is Verdict.REFUTED:
        return searched
    obligations = (
        Obligation(f"{claim_id}-{request.reading.name}-{step.name}", step.given, step.then)
        for step in deductions
    )
    note = f"Also held on {searched.cases:,} concrete cases: {searched.scope}."
    proof = discharge(obligations, request.smt2)
    finding = proof.finding(scope, assumptions, (*searched.notes, note))
    return evolve(finding, trusts=(COPIED, *trusts)) if proof.verdict is Verdict.PROVED else finding
