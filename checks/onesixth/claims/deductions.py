"""Checking a calculation of the paper: on concrete numbers, and then for all of them."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from attrs import evolve

from onesixth.claims.deciding import decide
from onesixth.core.statements.paper_lines import Deduction
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth_spec.readings import Reading

if TYPE_CHECKING:
    from onesixth.core.statements.arithmetic import Calculation


def failed(deductions: Iterable[Deduction]) -> list[str]:
    return [step.name for step in deductions if all(step.given) and not step.then]


def prove(
    state: Callable[[Reading], "Calculation"],
    request: Request,
    searched: Finding,
    scope: str,
    assumptions: tuple[str, ...] = (),
) -> Finding:
    """Prove the steps for all values, unless the search on concrete ones refuted the claim.

    The search always comes first, since it alone holds the hand-written formulas against the spec.
    """
    from onesixth.proofs.calculations import step_by_step

    if searched.verdict is Verdict.REFUTED:
        return searched
    stated = partial(state, request.reading)
    proof = decide(stated, step_by_step, request, scope=scope, assumptions=assumptions)
    note = f"Also held on {searched.cases:,} concrete cases: {searched.scope}."
    return evolve(proof, notes=(*proof.notes, *searched.notes, note))
