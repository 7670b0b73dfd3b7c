"""From a theorem of the kernel to a claim's finding."""

from collections.abc import Callable, Iterable
from pathlib import Path

from onesixth.core.kernel import Theorem
from onesixth.core.solver import UnprovedError
from onesixth.evidence.claim import Finding, Verdict
from onesixth.proofs.export import export


def conclude(
    build: Callable[[], Theorem],
    scope: str,
    stated: Iterable[Theorem] = (),
    smt2: Path | None = None,
    suffix: str = "",
) -> Finding:
    """`proved` only if `build` succeeds and leaves no hypothesis open but the `stated` ones.

    With `smt2`, every query of the proof is written there, under the claim's id and `suffix`.
    """
    try:
        theorem = build()
    except UnprovedError as error:
        verdict = Verdict.VACUOUS if error.failure.vacuous else Verdict.UNKNOWN
        return Finding(verdict, scope, notes=(f"No proof: {error}.",))
    if smt2:
        for number, query in enumerate(theorem.queries, 1):
            export(query, smt2, f"{theorem.claim}{suffix}-{number:03}-")
    allowed = {premise for each in stated for premise in each.hypotheses}
    if left := [each.sentence for each in theorem.hypotheses if each not in allowed]:
        note = f"No proof: nothing discharges the hypothesis '{left[0]}'."
        return Finding(Verdict.UNKNOWN, scope, notes=(note,))
    return Finding(
        Verdict.PROVED,
        scope,
        len(theorem.queries),
        rests_on=theorem.rests_on,
        trusts=theorem.trusts,
    )
