"""The one way to decide a claim that has a statement: prove it, else search, else `unknown`."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from attrs import asdict, evolve

from onesixth.core.verdict import Ruling, rule_on
from onesixth.errors import shell_command
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.files.variant import describe_constants
from onesixth_spec.constants import PAPER, Constants

if TYPE_CHECKING:  # The catalog imports this, and listing its claims should not wait for Z3.
    from onesixth.agreement.comparison import Agreement
    from onesixth.core.kernel import Theorem
    from onesixth.core.solver import ProofFailure
    from onesixth.core.statement import Statement

_Stated = TypeVar("_Stated", bound="Statement")
ClaimSearch: TypeAlias = Callable[[Request], Finding]

NOTHING = "nothing established"


def decide(
    state: Callable[[], _Stated],
    script: Callable[[_Stated], "Theorem"],
    request: Request,
    *,
    scope: str,
    assumptions: tuple[str, ...] = (),
    search: ClaimSearch | None = None,
    hunt: Callable[["ProofFailure"], Finding] | None = None,
) -> Finding:
    """`state` gives the claim's statement, and `script` proves it or raises `UnprovedError`.

    A proof about a user's code also fails if CPython disagrees with its formulas in a real run.
    If the proof fails, `hunt` looks for a witness where that failure points, or else `search` does
    so in small cases. With `deep`, `search` also tests a proof.
    """
    from onesixth.core.kernel import log_query
    from onesixth.core.solver import UnprovedError

    try:
        statement = state()
        if statement.rules and (empty := without_a_code(statement.rules)):
            return empty
        proof = _ruled(rule_on(statement, script(statement)), request, scope)
    except UnprovedError as error:
        failure = error.failure
        if failure.query:  # It may have been asked for an earlier claim, and remembered.
            log_query(failure.query)
        if hunt and not failure.vacuous:
            return hunt(failure)
        verdict = Verdict.VACUOUS if failure.vacuous else Verdict.UNKNOWN
        proof = Finding(verdict, scope, notes=(f"No proof: {_told(failure, request)}.",))
    proof = evolve(proof, assumptions=assumptions)
    if search is None or (proof.verdict is Verdict.PROVED and not request.deep):
        return proof
    searched = search(request)
    if searched.verdict is Verdict.REFUTED:
        return evolve(searched, notes=(*searched.notes, *proof.notes))
    note = f"It held on {searched.cases:,} concrete cases: {searched.scope}."
    details = {**proof.details, **searched.details}
    return evolve(proof, notes=(*proof.notes, note, *searched.notes), details=details)


def with_agreement(finding: Finding, agreement: "Agreement | None") -> Finding:
    """The finding, with how far its proof was compared with CPython."""
    if agreement is None:
        return finding
    details = {**finding.details, "agreement": asdict(agreement)}
    return evolve(finding, notes=(*finding.notes, agreement.note), details=details)


def without_a_code(constants: Constants) -> Finding | None:
    """The finding for any claim about runs, if no binary code has the variant's distances."""
    from onesixth.hunting.codebooks import impossible_ecc

    if reason := impossible_ecc(constants, Fraction(0)):
        return Finding(Verdict.VACUOUS, describe_constants(constants), notes=(reason,))
    return None


def under(scope: str, request: Request) -> str:
    """The scope, with the variant if there is one."""
    constants = request.constants
    return scope if constants == PAPER else f"{scope}; {describe_constants(constants)}"


def far_apart(constants: Constants) -> str:
    """What every proof about runs assumes of the binary code."""
    return (
        f"codewords are at least {constants.same_token} apart under one token, "
        f"and {constants.other_token} − ε apart otherwise (Lemma 6.5)"
    )


def _told(failure: "ProofFailure", request: Request) -> str:
    """A failure inside a lemma says how to see that lemma's witness."""
    if not failure.claim_id or failure.model is None:
        return failure.reason
    words: list[str | Path] = ["onesixth", "check", failure.claim_id]
    words += ["--reading", request.reading.name]
    if request.variant_file:
        words += ["--variant", request.variant_file]
    return f"{failure.reason}; for a witness against that lemma, run `{shell_command(*words)}`"


def _ruled(ruling: Ruling, request: Request, scope: str) -> Finding:
    from onesixth.agreement.comparison import vetted

    statement, theorem = ruling.statement, ruling.theorem
    if ruling.reason:
        return Finding(ruling.verdict, scope, notes=(f"No proof: {ruling.reason}.",))
    rests_on = tuple(each for each in theorem.rests_on if each != statement.claim_id)
    cases, trusts = len(theorem.queries), (*statement.trusts, *theorem.trusts)
    proof = Finding(ruling.verdict, scope, cases, rests_on=rests_on, trusts=trusts, ruling=ruling)
    return with_agreement(proof, vetted(theorem, seed=request.seed))
