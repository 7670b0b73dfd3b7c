"""The one way to decide a claim that has a statement: prove it, else search, else `unknown`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from attrs import evolve

from onesixth.core.verdict import rule_on
from onesixth.evidence.claim import Finding, Request, Verdict

if TYPE_CHECKING:
    from onesixth.core.kernel import Theorem
    from onesixth.core.statement import Statement

_Stated = TypeVar("_Stated", bound="Statement")
ClaimSearch: TypeAlias = Callable[[Request], Finding]


def decide(
    state: Callable[[], _Stated],
    script: Callable[[_Stated], "Theorem"],
    request: Request,
    *,
    scope: str,
    assumptions: tuple[str, ...] = (),
    search: ClaimSearch | None = None,
) -> Finding:
    """`state` gives the claim's statement, and `script` proves it or raises `UnprovedError`.

    `search` looks on the spec for a witness if the proof fails. With `deep` it also tests a proof.
    """
    proof = evolve(_proof(state, script, request, scope), assumptions=assumptions)
    if search is None or (proof.verdict is Verdict.PROVED and not request.deep):
        return proof
    searched = search(request)
    if searched.verdict is Verdict.REFUTED:
        return evolve(searched, notes=(*searched.notes, *proof.notes))
    note = f"It held on {searched.cases:,} concrete cases: {searched.scope}."
    return evolve(proof, notes=(*proof.notes, note, *searched.notes), details=searched.details)


def _proof(
    state: Callable[[], _Stated],
    script: Callable[[_Stated], "Theorem"],
    request: Request,
    scope: str,
) -> Finding:
    from onesixth.core.solver import UnprovedError
    from onesixth.proofs.export import export

    try:
        statement = state()
        theorem = script(statement)
    except UnprovedError as error:
        verdict = Verdict.VACUOUS if error.failure.vacuous else Verdict.UNKNOWN
        return Finding(verdict, scope, notes=(f"No proof: {error}.",))
    if request.smt2:
        name = statement.claim_id + (f"-{statement.reading.name}" if statement.reading else "")
        for number, query in enumerate(theorem.queries, 1):
            export(query, request.smt2, f"{name}-{number:03}-")
    ruling = rule_on(statement, theorem)
    if ruling.reason:
        return Finding(ruling.verdict, scope, notes=(f"No proof: {ruling.reason}.",))
    rests_on = tuple(each for each in theorem.rests_on if each != statement.claim_id)
    cases = len(theorem.queries)
    trusts = (*statement.trusts, *theorem.trusts)
    return Finding(ruling.verdict, scope, cases, rests_on=rests_on, trusts=trusts, ruling=ruling)
