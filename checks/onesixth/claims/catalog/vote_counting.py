"""The end of the proof of Theorem 4.3: the count of votes, and the case split that follows it.

Corruption is measured in units of ρ throughout, so the proofs hold for every ρ.
"""

from fractions import Fraction
from itertools import product
from typing import Any

from attrs import asdict, frozen

from onesixth.cases.code_cases import read_epsilon
from onesixth.claims.deductions import Deduction, failed, prove
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.statement import Statement, is_repaired
from onesixth.files.located import Located
from onesixth_spec.boosting.protocol import output
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.readings import REPAIRED, Reading
from onesixth_spec.scaling import scaling_outcome

LOSS = 4
"""The boosted scheme scales with 4ε in the place of ε."""

ALICE = Party(Role.ALICE, 4, lambda _transcript: 1)
LEAVES = ("1010", "1011", "1110", "1111")
TRUTH = LEAVES[1]


def counting_steps(loss: Any = LOSS) -> list[Deduction]:
    """An induction over the iterations, on the lead of the true leaf over all others together."""
    import z3

    epsilon, lead, good, bad, spent, grown = z3.Reals("epsilon lead good bad spent grown")
    x, vote, total, beta = z3.Reals("x vote total beta")

    def invariant(lead: Any, good: Any, bad: Any, spent: Any, grown: Any) -> Any:
        """`good` counts Γ and Λ, and `grown` the iterations of Γ that came too early to vote."""
        return lead >= (1 - epsilon) * good - spent - bad - grown

    small = [epsilon > 0, 4 * epsilon < 1]
    before = [*small, invariant(lead, good, bad, spent, grown), x >= 0, vote >= 0, vote <= 1]
    in_gamma, in_lambda = [*before, x < 1 - epsilon], [*before, x >= 1 - epsilon]
    after = good + 1, bad, spent + x
    end = [*before, beta > 0, good + bad == beta, bad <= epsilon * beta, spent <= total * beta]
    enough = lead >= (1 - total - loss * epsilon) * beta
    return [
        Deduction("start", small, invariant(0, 0, 0, 0, 0)),
        Deduction("gamma-grows", in_gamma, invariant(lead, *after, grown + 1)),
        Deduction(
            "gamma-votes",
            [*in_gamma, vote >= 1 - x - epsilon],
            invariant(lead + vote, *after, grown),
        ),
        Deduction("lambda-right", in_lambda, invariant(lead, *after, grown)),
        Deduction(
            "lambda-wrong",
            [*in_lambda, vote <= x - 1 + epsilon],
            invariant(lead - vote, *after, grown),
        ),
        Deduction("failed", before, invariant(lead - vote, good, bad + 1, spent + x, grown)),
        Deduction("total", [*end, grown <= epsilon * beta], enough),
        # The printed β leaves out the rounding of n0/ℓ, which a spare ε²β absorbs from here on.
        Deduction(
            "total-large", [*end, grown <= epsilon * beta + 1, epsilon**2 * beta >= 1], enough
        ),
    ]


def growth_steps() -> list[Deduction]:
    """At most ⌈n0/ℓ⌉ ≤ εβ iterations of Γ pass without a vote."""
    import z3

    n0, chunk, chunks, grown, common, later = z3.Reals("n0 chunk chunks grown common later")
    epsilon, beta = z3.Reals("epsilon beta")
    growing = [chunk >= 1, n0 <= chunks * chunk, common >= grown * chunk, common < n0]
    extended = z3.Or(later >= n0, later >= common + chunk)
    return [
        Deduction("not-yet", growing, grown < chunks),
        Deduction(
            "extends", [*growing, extended], z3.Or(later >= n0, later >= (grown + 1) * chunk)
        ),
        Deduction("enough", [epsilon > 0, beta >= chunks / epsilon], chunks <= epsilon * beta),
    ]


def output_steps(true: Any, best: Any, total: Any, beta: Any, confidence: Any) -> list[Deduction]:
    """Step 3, for the weights of the true leaf, of a wrong output, and of all leaves."""
    lead = 2 * true - total
    wrong = [beta > 0, true >= 0, best >= true, best + true <= total]
    return [
        Deduction("wrong-has-no-lead", wrong, lead <= 0),
        Deduction("wrong-is-doubtful", wrong, confidence * beta <= -lead),
    ]


@frozen
class Tally:
    """Alice's weights on her four consistent leaves, after 8 iterations."""

    weights: tuple[Fraction, ...]


def read_tally(node: Located) -> Tally:
    weights = node.fields(["weights"])["weights"].items(len(LEAVES))
    return Tally(tuple(weight.rational(0, 2) for weight in weights))


def output_follows_lead(tally: Tally, _reading: Reading) -> Judgement:
    weights, beta = dict(zip(LEAVES, tally.weights, strict=True)), 8
    chosen, total = output(ALICE, weights, beta, REPAIRED), sum(tally.weights)
    best, true = weights[chosen.transcript], weights[TRUTH]
    as_modelled = best == max(tally.weights) and chosen.confidence * beta == max(
        0, 2 * best - total
    )
    steps = output_steps(true, best, total, beta, chosen.confidence)
    wrong = failed(steps) if chosen.transcript != TRUTH else []
    text = f"Alice outputs {chosen.transcript} with confidence {chosen.confidence}."
    return Judgement(bool(wrong) or not as_modelled, asdict(chosen), text)


def check_votes(request: Request) -> Finding:
    import z3

    steps = 8 if request.deep else 4
    grid = product([Fraction(2 * step, steps) for step in range(steps + 1)], repeat=len(LEAVES))
    searched = VOTES.search(map(Tally, grid), request, "the spec's output on a grid of weights")
    true, best, total, beta = z3.Reals("true_weight best total beta")
    clipped = z3.If(2 * best >= total, (2 * best - total) / beta, 0)
    deductions = counting_steps() + growth_steps() + output_steps(true, best, total, beta, clipped)
    assumptions = (
        "all but at most εβ iterations meet a condition of Lemma 4.5",
        "β ≥ ⌈n0/ℓ⌉/ε as repaired, or else the printed β with n0 ≥ log⁴ n0/ε",
        "an iteration of Γ votes for the true leaf or extends the common path (lemma-4.4)",
    )
    scope = "every n0, ℓ, ρ and ε < 1/4, and every spread of the corruption"
    return prove(VOTES.claim_id, deductions, request, searched, scope, assumptions)


@frozen
class VoteParameters:
    rho: Fraction
    epsilon: Fraction
    delta: Fraction


def read_point(node: Located) -> VoteParameters:
    fields = node.fields(["rho", "epsilon", "delta"])
    rho, epsilon = read_epsilon(fields["rho"]), read_epsilon(fields["epsilon"])
    return VoteParameters(rho, epsilon, fields["delta"].rational(0, 1))


def threshold(rho: Any, epsilon: Any, delta: Any, repaired: bool) -> Any:
    """The δ below which the proof concludes that both outputs are right."""
    return (1 - LOSS * epsilon - (0 if repaired else delta / rho)) * rho


def split_covers(point: VoteParameters, reading: Reading) -> Judgement | None:
    rho, epsilon, delta = point.rho, point.epsilon, point.delta
    if scaling_outcome(rho, LOSS * epsilon, delta, "", []).clause != 1:
        return None
    limit = threshold(rho, epsilon, delta, is_repaired(reading))
    text = (
        f"Definition 4.2 asks for right outputs at δ = {delta}, which is below "
        f"{(1 - LOSS * epsilon) * rho}. The proof concludes them for δ below {limit}."
    )
    return Judgement(delta >= limit, {"threshold": limit}, text)


def check_threshold(request: Request) -> Finding:
    import z3

    rho = Fraction(1, 6)
    grid = product((8, 5, 16, 100), range(49))
    points = (VoteParameters(rho, Fraction(1, inverse), rho * step / 48) for inverse, step in grid)
    searched = THRESHOLD.search(points, request, "ρ = 1/6, 4 values of ε, δ in steps of ρ/48")
    r, epsilon, delta, lead = z3.Reals("rho epsilon delta lead")
    given = [r > 0, epsilon > 0, delta >= 0, lead >= 1 - delta / r - LOSS * epsilon]
    first_clause = delta < (1 - LOSS * epsilon) * r
    first_case = delta < threshold(r, epsilon, delta, request.repaired)
    deductions = [
        Deduction("same-split", given, first_clause == first_case),
        Deduction("true-leaf-leads", [*given, first_case], lead > 0),
    ]
    return prove(THRESHOLD.claim_id, deductions, request, searched, "every ρ, ε and δ")


VOTES = Statement("theorem-4.3-votes", read_tally, asdict, output_follows_lead)
THRESHOLD = Statement("theorem-4.3-threshold", read_point, asdict, split_covers)

CLAIMS = (
    Claim(
        id=VOTES.claim_id,
        title="The count of votes in the proof of Theorem 4.3",
        hypothesis="ε < 1/4, at most εβ iterations fail, and εβ good ones grow the whole path",
        conclusion="the true leaf leads all others together by (1 − δ/ρ − 4ε)·β or more",
        check=check_votes,
        expected=Verdict.PROVED,
        judge=VOTES.judge,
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
        judge=THRESHOLD.judge,
    ),
)
