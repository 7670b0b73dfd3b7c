"""Deciding Theorem 6.6, the two lemmas on its rise in a round, and its bound on the coins."""

from functools import partial

from attrs import evolve

from onesixth.claims.deciding import NOTHING, decide, far_apart, under
from onesixth.core.promises import PROMISES, CodeKind
from onesixth.core.statements.concentration import CONCENTRATION
from onesixth.core.statements.round_lemmas import rise
from onesixth.core.statements.scaling import scaling
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.proofs.theorem.concentration import concentration_claim
from onesixth.proofs.theorem.every_round import rise_claim
from onesixth.proofs.theorem.scaling import scaling_theorem

_AS_PRINTED = (
    "Lemmas 6.10 and 6.12 are false as printed, so this reading gives no proof. The repaired one "
    "does, for the same protocol."
)
_COSTS = "The costs that Theorem 6.6 also states are left to lemma-6.13, as in the paper."


def _unproved(finding: Finding, request: Request) -> Finding:
    if finding.verdict is Verdict.VACUOUS:
        return finding
    notes = finding.notes if request.repaired else (*finding.notes, _AS_PRINTED)
    return evolve(finding, scope=NOTHING, assumptions=(), notes=notes)


def decide_scaling(claim_id: str, request: Request) -> Finding:
    promise, constants = PROMISES[claim_id], request.constants
    statement = scaling(claim_id, constants, request.reading)
    scope = f"every even n0, ε in (0, 1/6), {promise.code} code and adaptive adversary"
    assumptions = [far_apart(constants), *statement.hypothesis_sentences]
    if promise.code is CodeKind.SENSITIVE:
        assumptions.insert(0, "the layered code is sensitive on the 2K + 2 layers that a run walks")
    finding = decide(
        lambda: statement,
        partial(scaling_theorem, constants, request.reading),
        request,
        scope=under(f"{scope}; the spec's K", request),
        assumptions=tuple(assumptions),
    )
    if finding.verdict is not Verdict.PROVED:
        return _unproved(finding, request)
    notes = (*finding.notes, _COSTS) if claim_id == "theorem-6.6" else finding.notes
    details = {**finding.details, "loss": promise.loss, "spread": promise.spread}
    return evolve(finding, notes=notes, details=details)


def decide_rise(kind: CodeKind, request: Request) -> Finding:
    about = kind, request.constants, request.reading
    finding = decide(
        partial(rise, *about),
        partial(rise_claim, *about),
        request,
        scope=under("every even n0, ε in (0, 1/6), α and weight; both parties", request),
        assumptions=(far_apart(request.constants),),
    )
    return finding if finding.verdict is Verdict.PROVED else _unproved(finding, request)


def decide_concentration(request: Request) -> Finding:
    scope = "every K, score and choice of biases"
    return decide(lambda: CONCENTRATION, lambda _: concentration_claim(), request, scope=scope)
