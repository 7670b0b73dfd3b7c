"""Steps of a calculation, each written once and then evaluated on fractions or proved by Z3."""

from collections.abc import Iterable, Sequence
from typing import Any

from attrs import evolve, frozen

from onesixth.evidence.claim import Finding, Request, Verdict, held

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
    from onesixth.core.solver import Query, UnprovedError, decide
    from onesixth.core.symbolic.terms import lift
    from onesixth.proofs.export import export

    if searched.verdict is Verdict.REFUTED:
        return searched
    queries = [
        Query(step.name, tuple(map(lift, step.given)), lift(step.then)) for step in deductions
    ]
    notes = (*searched.notes, f"Also held on {searched.cases:,} concrete cases: {searched.scope}.")
    try:
        for query in queries:
            if request.smt2:
                export(query, request.smt2, f"{claim_id}-{request.reading.name}-")
            decide(query)
    except UnprovedError as error:
        verdict = Verdict.VACUOUS if error.failure.vacuous else Verdict.UNKNOWN
        return Finding(verdict, scope, 0, assumptions, notes=(f"No proof: {error}.", *notes))
    finding = held(Verdict.PROVED, scope, len(queries), assumptions=assumptions, notes=notes)
    return evolve(finding, trusts=(COPIED, *trusts))
