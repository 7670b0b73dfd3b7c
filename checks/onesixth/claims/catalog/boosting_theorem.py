"""Theorem 4.3, one claim for each part of Definition 4.2 that Protocol 2 must meet."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from attrs import evolve

from onesixth.cases import boosting_cases as cases
from onesixth.cases.boosting_cases import RHO, BoostedOutcome, BoostingAttack
from onesixth.claims.boosting_claims import GROUP, prove_or_search
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading
from onesixth_spec.scaling import scaling_outcome

Part = Callable[[BoostingAttack, BoostedOutcome], Judgement]

SMALL = [(2, Fraction(1, 5)), (4, Fraction(1, 5)), (6, Fraction(1, 5))]


def scales(attack: BoostingAttack, run: BoostedOutcome) -> Judgement:
    outputs = [ending.output for ending in run.endings]
    side = scaling_outcome(RHO, 4 * attack.epsilon, run.corruption, run.truth, outputs)
    votes = sum(len(ending.weights) for ending in run.endings)
    figures = {
        "iterations": run.script.parameters.iterations,
        "corruption": run.corruption,
        "inner_failures": run.inner_failures,
        "first_clause": side.clause == 1,
        "truth": run.truth,
        "transcripts": [output.transcript for output in outputs],
        "confidences": [output.confidence for output in outputs],
        "wrong": any(output.transcript != run.truth for output in outputs),
    }
    text = (
        f"With β = {figures['iterations']} and δ = {run.corruption}, {votes} leaves get a vote, "
        f"and the confidences are {outputs[0].confidence} and {outputs[1].confidence}. That "
        f"{'meets' if side.good else 'breaks'} clause {side.clause} at 4ε = {4 * attack.epsilon}."
    )
    return Judgement(not side.good, figures, text)


def is_in_range(_attack: BoostingAttack, run: BoostedOutcome) -> Judgement:
    confidences = [ending.output.confidence for ending in run.endings]
    weights = [dict(sorted(ending.weights.items())) for ending in run.endings]
    text = (
        f"Alice's votes went to {len(weights[0])} leaves and Bob's to {len(weights[1])}. Their "
        f"confidences are {confidences[0]} and {confidences[1]}, and must lie in [0, 1]."
    )
    figures = {
        "weights": weights,
        "confidences": confidences,
        "split": any(2 * max(w.values(), default=0) < sum(w.values()) for w in weights),
    }
    return Judgement(not all(0 <= c <= 1 for c in confidences), figures, text)


def is_consistent(_attack: BoostingAttack, run: BoostedOutcome) -> Judgement:
    outputs = {role: end.output.transcript for role, end in zip(Role, run.endings, strict=True)}
    unfit = [role for role in Role if not run.script.party(role).is_consistent(outputs[role])]
    figures = {
        "transcripts": list(outputs.values()),
        "inconsistent": unfit,
        "no_votes": not all(any(ending.weights.values()) for ending in run.endings),
    }
    text = " ".join(
        f"{role.title()} outputs {transcript}, which "
        f"{'contradicts' if role in unfit else 'fits'} that party's input."
        for role, transcript in outputs.items()
    )
    return Judgement(bool(unfit), figures, text)


def _evaluate(part: Part, attack: BoostingAttack, reading: Reading) -> Judgement | None:
    run = cases.outcome(attack, reading)
    return None if run is None else part(attack, run)


def on_runs(claim_id: str, part: Part, counted: tuple[str, ...]) -> CaseTest[BoostingAttack]:
    """A claim about a whole run of the spec's Protocol 2."""
    evaluate = partial(_evaluate, part)
    return CaseTest(
        claim_id, cases.read_attack, cases.attack_document, evaluate, counted, cases.milder_attacks
    )


def search_runs(
    statement: CaseTest[BoostingAttack],
    sizes: list[tuple[int, Fraction]],
    samples: int,
    request: Request,
) -> Finding:
    chosen = sizes + [(8, Fraction(1, 24)), (16, Fraction(1, 16))] * request.deep
    count = 40 * samples if request.deep else samples
    return statement.search(
        cases.attacks(chosen, count, request.seed, request.reading),
        request,
        f"the spec over worst-case inner schemes, n0 ≤ {max(chosen)[0]}, with the paper's ℓ and β",
        verdict=Verdict.SAMPLED,
        assumptions=cases.IDEAL,
    )


def check_theorem(request: Request) -> Finding:
    finding = search_runs(THEOREM, [*SMALL, (4, Fraction(1, 12))], 12, request)
    note = (
        "The theorem's communication and running time are not checked. The rest of it is the "
        "claim theorem-4.3-scaling."
    )
    return evolve(finding, notes=(*finding.notes, note))


def check_scaling(request: Request) -> Finding:
    if not request.repaired:
        note = "It is about the repaired Protocol 2, and rests on claims that are false as printed."
        return Finding(Verdict.UNKNOWN, "nothing established", notes=(note,))
    search = partial(search_runs, SCALING, [*SMALL, (4, Fraction(1, 12))], 12)
    scope = "every n0, ρ, ε < 1/4, pair of inputs, inner scheme and adaptive adversary"
    return prove_or_search(SCALING.claim_id, search, request, scope)


def _check_part(
    statement: CaseTest[BoostingAttack], sizes: list[tuple[int, Fraction]], request: Request
) -> Finding:
    search = partial(search_runs, statement, sizes, 6)
    if not request.repaired:
        return search(request)
    scope = "every n0, ℓ, β and pair of inputs, whatever the inner scheme does"
    return prove_or_search(statement.claim_id, search, request, scope)


THEOREM = on_runs("theorem-4.3", scales, ("first_clause", "wrong", "inner_failures"))
SCALING = evolve(THEOREM, claim_id="theorem-4.3-scaling")
CONFIDENCE = on_runs("theorem-4.3-confidence", is_in_range, ("split",))
CONSISTENCY = on_runs("theorem-4.3-consistency", is_consistent, ("no_votes",))

CLAIMS = (
    Claim(
        id=THEOREM.claim_id,
        title="Boosting keeps a scheme scaling",
        hypothesis="ε < 1/4, and the inner scheme scales in all but at most εβ iterations",
        conclusion="Protocol 2 meets both scaling clauses of Definition 4.2, with 4ε for ε",
        check=check_theorem,
        expected=Verdict.SAMPLED,
        expected_printed=Verdict.REFUTED,
        repair="β = ⌈⌈n0/ℓ⌉/ε⌉, with ℓ = ⌈log⁴ n0⌉",
        severity=Severity.CORNER,
        judge=THEOREM.judge,
    ),
    Claim(
        id=SCALING.claim_id,
        title="With its repairs, Protocol 2 scales",
        hypothesis=(
            "Protocol 2 has the repaired β and output; ε < 1/4; and, whatever came before, the "
            "inner scheme is (ρ, ε, μ)-scaling with μ ≤ ε/4, and tree intersection fails with "
            "probability at most ε/4"
        ),
        conclusion="Protocol 2 is (ρ, 4ε, exp(−ε²β/10))-scaling",
        check=check_scaling,
        expected=Verdict.PROVED,
        expected_printed=Verdict.UNKNOWN,
        repair="those of theorem-4.3, theorem-4.3-confidence and theorem-4.3-consistency",
        judge=SCALING.judge,
        shares=GROUP,
        effort=0.2,
    ),
    Claim(
        id=CONFIDENCE.claim_id,
        title="Protocol 2's confidence lies in [0, 1]",
        hypothesis="the inner scheme's confidences lie in [0, 1]",
        conclusion="both of Protocol 2's confidences lie in [0, 1], as Definition 4.2 requires",
        check=partial(_check_part, CONFIDENCE, [*SMALL[:2], (4, Fraction(1, 24))]),
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="output 0 in place of a negative confidence",
        severity=Severity.CORNER,
        judge=CONFIDENCE.judge,
        shares=GROUP,
        effort=0.3,
    ),
    Claim(
        id=CONSISTENCY.claim_id,
        title="Protocol 2's output is consistent",
        hypothesis="the inner scheme gives the parties any transcripts at all",
        conclusion="each party's output agrees with its own input, as Definition 4.2 requires",
        check=partial(_check_part, CONSISTENCY, SMALL),
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="choose the output among the leaves consistent with the party's input",
        severity=Severity.CORNER,
        judge=CONSISTENCY.judge,
        shares=GROUP,
        effort=0.4,
    ),
)
