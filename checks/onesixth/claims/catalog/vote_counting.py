"""The end of the proof of Theorem 4.3: the count of votes, and the case split that follows it."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import product
from typing import Annotated

from attrs import asdict, frozen

from onesixth.cases.boosting_cases import RHO, BoostedOutcome, BoostingAttack
from onesixth.claims.boosting_claims import GROUP, prove_or_search
from onesixth.claims.catalog.boosting_theorem import SMALL, on_runs, scales, search_runs
from onesixth.claims.deductions import prove
from onesixth.core.statements.paper_lines import BOOSTING_LOSS, vote_threshold
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth.evidence.records import Epsilon, exactly, rational, read_epsilon, record
from onesixth.files.located import Located
from onesixth_spec.boosting import protocol
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.readings import REPAIRED, Reading
from onesixth_spec.scaling import scaling_outcome
from onesixth_spec.symbols import Transcript

ALICE = Party(Role.ALICE, 4, lambda _transcript: 1)
LEAVES = ("1010", "1011", "1110", "1111")
TRUTH = LEAVES[1]


def true_leaf_leads(attack: BoostingAttack, run: BoostedOutcome) -> Judgement:
    beta = run.script.parameters.iterations
    leads = [_lead(ending.weights, run.truth) for ending in run.endings]
    least = (1 - run.corruption / RHO - BOOSTING_LOSS * attack.epsilon) * beta
    clauses = scales(attack, run)
    text = (
        f"The true leaf leads by {leads[0]} for Alice and by {leads[1]} for Bob, and the count "
        f"promises {least}. {clauses.explanation}"
    )
    figures = {"leads": leads, "promised": least, **clauses.figures}
    return Judgement(min(leads) < least or clauses.violated, figures, text)


def _lead(weights: Mapping[Transcript, Fraction], truth: Transcript) -> Fraction:
    return 2 * weights.get(truth, Fraction(0)) - sum(weights.values())


@frozen
class Tally:
    """Alice's weights on her four consistent leaves, after 8 iterations."""

    weights: Annotated[tuple[Fraction, ...], exactly(len(LEAVES), rational(0, 2))]


def output_follows_lead(tally: Tally, _reading: Reading) -> Judgement:
    weights, beta = dict(zip(LEAVES, tally.weights, strict=True)), 8
    chosen, lead = protocol.output(ALICE, weights, beta, REPAIRED), _lead(weights, TRUTH)
    if chosen.transcript == TRUTH:
        follows = chosen.confidence * beta >= lead
    else:
        follows = lead <= 0 and chosen.confidence * beta <= -lead
    text = (
        f"The true leaf {TRUTH} leads by {lead} after {beta} iterations. Alice outputs "
        f"{chosen.transcript} with confidence {chosen.confidence}."
    )
    return Judgement(not follows, asdict(chosen), text)


def search_votes(request: Request) -> Finding:
    grid = product([Fraction(step, 2) for step in range(5)], repeat=len(LEAVES))
    outputs = TALLIES.search(map(Tally, grid), request, "the spec's output on a grid of weights")
    if outputs.verdict is Verdict.REFUTED:
        return outputs
    return search_runs(VOTES, [*SMALL, (4, Fraction(1, 12))], 30, request)


def check_votes(request: Request) -> Finding:
    scope = "every n0, ρ, ε < 1/4, pair of inputs and spread of the corruption"
    return prove_or_search(VOTES.claim_id, search_votes, request, scope)


def judge_votes(node: Located, reading: Reading) -> Judgement:
    return (TALLIES.judge if node.peek("weights") else VOTES.judge)(node, reading)


@frozen
class VoteParameters:
    rho: Annotated[Fraction, read_epsilon]
    epsilon: Epsilon
    delta: Annotated[Fraction, rational(0, 1)]


def split_covers(point: VoteParameters, reading: Reading) -> Judgement | None:
    rho, epsilon, delta = point.rho, point.epsilon, point.delta
    if scaling_outcome(rho, BOOSTING_LOSS * epsilon, delta, "", []).clause != 1:
        return None
    limit = vote_threshold(rho, epsilon, delta, is_repaired(reading))
    text = (
        f"Definition 4.2 asks for right outputs at δ = {delta}, which is below "
        f"{(1 - BOOSTING_LOSS * epsilon) * rho}. The proof concludes them for δ below {limit}."
    )
    return Judgement(delta >= limit, {"threshold": limit}, text)


def check_threshold(request: Request) -> Finding:
    from onesixth.core.statements import arithmetic

    rho = Fraction(1, 6)
    grid = product((8, 5, 16, 100), range(49))
    points = (VoteParameters(rho, Fraction(1, inverse), rho * step / 48) for inverse, step in grid)
    searched = THRESHOLD.search(points, request, "ρ = 1/6, 4 values of ε, δ in steps of ρ/48")
    return prove(arithmetic.case_split, request, searched, "every ρ, ε and δ")


VOTES = on_runs("theorem-4.3-votes", true_leaf_leads, ("first_clause", "wrong", "inner_failures"))
TALLIES = CaseTest(VOTES.claim_id, record(Tally), asdict, output_follows_lead)
THRESHOLD = CaseTest("theorem-4.3-threshold", record(VoteParameters), asdict, split_covers)

CLAIMS = (
    Claim(
        id=VOTES.claim_id,
        title="With enough iterations, the true leaf wins Protocol 2's vote",
        hypothesis=(
            "ε < 1/4; all but at most εβ iterations meet a condition of Lemma 4.5; and β is the "
            "repaired one, or the printed one with n0 ≥ log⁴ n0/ε"
        ),
        conclusion=(
            "the true leaf leads all others together by (1 − δ/ρ − 4ε)·β or more; the repaired "
            "output rule follows that lead, and so both scaling clauses hold with 4ε for ε"
        ),
        check=check_votes,
        expected=Verdict.PROVED,
        judge=judge_votes,
        shares=GROUP,
        effort=0.4,
    ),
    Claim(
        id=THRESHOLD.claim_id,
        title="The closing case split in the proof of Theorem 4.3",
        hypothesis="δ < (1 − 4ε)·ρ, so that the first clause of Definition 4.2 applies",
        conclusion="δ falls in the case in which the proof concludes that both outputs are right",
        check=check_threshold,
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="split at δ = (1 − 4ε)·ρ",
        severity=Severity.SLIP,
        judge=THRESHOLD.judge,
        effort=0,
    ),
)
