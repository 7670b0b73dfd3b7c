"""The theorems of this package, as findings of the catalog's claims."""

from collections.abc import Callable, Sequence
from functools import partial

import z3
from attrs import evolve

from onesixth.core.kernel import Theorem, assume
from onesixth.core.model.coins import RUN, STEP, Run, chance, event
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.files.variant import describe_constants
from onesixth.proofs.conclusions import conclude
from onesixth.proofs.theorem import concentration, every_round
from onesixth.proofs.theorem.charged_rounds import INJECTIVE_COUNT, PRINTED_COUNT, SHARP_COUNT
from onesixth.proofs.theorem.concentration import tail_bound
from onesixth.proofs.theorem.round_steps import ALLOWANCES
from onesixth.proofs.theorem.runs import ADAPTIVE, SIDES
from onesixth.proofs.theorem.scaling import Promise, scaling_theorem
from onesixth.proofs.theorem.shortfall import Analysis
from onesixth.proofs.theorem.views import CodeKind
from onesixth_spec.constants import PAPER

COUNTS = {
    "theorem-6.6": PRINTED_COUNT,
    "theorem-6.6-sharp": SHARP_COUNT,
    "theorem-6.6-injective": INJECTIVE_COUNT,
}
"""The form of Lemma 6.9 that each theorem uses."""

_AS_PRINTED = (
    "Lemmas 6.10 and 6.12 are false as printed, so this reading gives no proof. The repaired one "
    "does, for the same protocol."
)


def _finding(
    proof: Callable[[], Theorem], scope: str, request: Request, stated: Sequence[Theorem] = ()
) -> Finding:
    if request.constants != PAPER:
        scope += f"; {describe_constants(request.constants)}"
    finding = conclude(proof, scope, stated, request.smt2, suffix=f"-{request.reading.name}")
    if finding.verdict is Verdict.PROVED:
        return finding
    notes = finding.notes if request.repaired else (*finding.notes, _AS_PRINTED)
    return evolve(finding, scope="nothing established", notes=notes)


def decide_scaling(claim_id: str, request: Request, *, loss: int, spread: int) -> Finding:
    limit, constants = COUNTS[claim_id], request.constants
    analysis = Analysis(
        constants=constants, reading=request.reading, limit=limit, allowances=ALLOWANCES[limit.kind]
    )
    finding = _finding(
        lambda: scaling_theorem(analysis, Promise(loss, spread)).as_claim(claim_id),
        f"every even n0, ε in (0, 1/6), {limit.kind} code and adaptive adversary; the spec's K",
        request,
        stated=[ADAPTIVE],
    )
    if finding.verdict is not Verdict.PROVED:
        return finding
    assumptions = (
        f"the layered code is {limit.kind} on the 2K + 2 layers that a run walks",
        f"codewords are at least {constants.same_token} apart under one token, "
        f"and {constants.other_token} − ε apart otherwise (Lemma 6.5)",
        *(each.sentence for each in ADAPTIVE.hypotheses),
    )
    costs = "The costs that Theorem 6.6 also states are left to lemma-6.13, as in the paper."
    return evolve(
        finding,
        assumptions=assumptions,
        notes=(costs,) if limit is PRINTED_COUNT else (),
        details={"loss": loss, "spread": spread},
    )


def decide_rise(code: str, request: Request) -> Finding:
    kind = CodeKind(code)
    proof = partial(every_round.rises, request.constants, request.reading, kind, ALLOWANCES[kind])
    return _finding(proof, "every even n0, ε in (0, 1/6), α and weight; both parties", request)


def decide_concentration(request: Request) -> Finding:
    score = z3.Function("any_score", Run, z3.IntSort(), z3.RealSort())
    steps, (shortfall, gap, rate) = z3.Int("any_steps"), z3.Reals("shortfall any_gap any_rate")
    start, p = z3.Real("any_start"), chance(RUN, STEP)
    up, down = (score(side, STEP + 1) for side in SIDES)
    fair = z3.And(p * up + (1 - p) * down >= score(RUN, STEP), up - down <= gap, down - up <= gap)
    process = assume(
        "the score rises in small steps",
        z3.Implies(z3.And(STEP >= 0, steps > STEP), fair),
        [RUN, STEP],
    )
    finding = conclude(
        lambda: tail_bound(
            event("ends_low", score(RUN, steps) <= start - shortfall, steps),
            score,
            floor=start - shortfall,
            gap=gap,
            rate=rate,
            given=[steps >= 0, rate >= 0, rate * gap <= 1],
            by=[process],
        ).as_claim(concentration.CLAIM_ID),
        "every K, score and choice of biases",
        stated=[process],
        smt2=request.smt2,
    )
    # `tail_bound` names this very claim, for the sake of the proofs that use it.
    return evolve(finding, rests_on=())
