"""Theorem 4.3, one claim for each part of Definition 4.2 that Protocol 2 must meet."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from attrs import evolve

from onesixth.cases import boosting_cases as cases
from onesixth.cases.boosting_cases import RHO, BoostedOutcome, BoostingAttack
from onesixth.cases.boosting_scripts import Runner, run_on_impl, run_on_spec
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.statement import Statement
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


def _evaluate(
    part: Part, runner: Runner, attack: BoostingAttack, reading: Reading
) -> Judgement | None:
    run = cases.outcome(runner, attack, reading)
    return None if run is None else part(attack, run)


def _claim(
    claim_id: str,
    part: Part,
    counted: tuple[str, ...],
    sizes: list[tuple[int, Fraction]],
    samples: int,
    *,
    title: str,
    conclusion: str,
    repair: str,
) -> Claim:
    on_spec = partial(_evaluate, part, run_on_spec)
    statement = Statement(
        claim_id, cases.read_attack, cases.attack_document, on_spec, counted, cases.milder_attacks
    )

    def check(request: Request) -> Finding:
        """The implementation searches, and the runner replays what it finds on the spec."""
        fast = evolve(statement, evaluate=partial(_evaluate, part, run_on_impl))
        chosen = sizes + [(8, Fraction(1, 24)), (16, Fraction(1, 16))] * request.deep
        count = 40 * samples if request.deep else samples
        return fast.search(
            cases.attacks(chosen, count, request.seed, request.reading),
            request,
            f"worst-case inner schemes at n0 ≤ {max(chosen)[0]}, with the paper's ℓ and β",
            verdict=Verdict.SAMPLED,
            assumptions=cases.IDEAL,
        )

    return Claim(
        id=claim_id,
        title=title,
        hypothesis="ε < 1/4, and the inner scheme scales in all but at most εβ iterations",
        conclusion=conclusion,
        check=check,
        expected=Verdict.SAMPLED,
        expected_printed=Verdict.REFUTED,
        repair=repair,
        judge=statement.judge,
        effort=2,
    )


CLAIMS = (
    _claim(
        "theorem-4.3",
        scales,
        ("first_clause", "wrong", "inner_failures"),
        [*SMALL, (4, Fraction(1, 12))],
        samples=30,
        title="Boosting keeps a scheme scaling",
        conclusion="Protocol 2 meets both scaling clauses of Definition 4.2, with 4ε for ε",
        repair="β = ⌈⌈n0/ℓ⌉/ε⌉, with ℓ = ⌈log⁴ n0⌉",
    ),
    _claim(
        "theorem-4.3-confidence",
        is_in_range,
        ("split",),
        [*SMALL[:2], (4, Fraction(1, 24))],
        samples=3,
        title="Protocol 2's confidence lies in [0, 1]",
        conclusion="both confidences lie in [0, 1], as Definition 4.2 requires",
        repair="output 0 in place of a negative confidence",
    ),
    _claim(
        "theorem-4.3-consistency",
        is_consistent,
        ("no_votes",),
        SMALL,
        samples=6,
        title="Protocol 2's output is consistent",
        conclusion="each party's output agrees with its own input, as Definition 4.2 requires",
        repair="choose the output among the leaves consistent with the party's input",
    ),
)
