"""Lemmas 4.4 and 4.5: one iteration of Protocol 2 seldom fails, and so few of them do."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import floor
from random import Random
from typing import Annotated

from attrs import asdict, evolve, frozen

from onesixth.cases import boosting_cases as cases
from onesixth.cases import boosting_scripts as scripts
from onesixth.cases.binomial import upper_tail
from onesixth.cases.boosting_cases import BoostingAttack, Size, read_size
from onesixth.cases.enclosures import at_most, below, exactly, times
from onesixth.claims.boosting_claims import GROUP, prove_or_search
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.records import Epsilon, record, whole
from onesixth_spec.boosting.intersection import tree_of
from onesixth_spec.boosting.logarithms import ln, log_fourth
from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.readings import REPAIRED, Reading

QUARTER = Fraction(1, 4)


def clean_iteration_helps(attack: BoostingAttack, _reading: Reading) -> Judgement:
    """The event E_i for an iteration without noise, after the attack's moves."""
    script = attack.script(REPAIRED)
    truth, n0 = true_transcript(*map(script.party, Role)), attack.n0

    def reached(iterations: int) -> tuple[int, Fraction]:
        part = evolve(script, parameters=evolve(script.parameters, iterations=iterations))
        endings = scripts.run_on_spec(part, REPAIRED, scripts.Director(part), quickly=True)
        common = tree_of(truth).intersection(*(tree_of(*end.leaves) for end in endings))
        return len(common) - 1, min(end.weights.get(truth, Fraction(0)) for end in endings)

    before = reached(len(attack.moves)) if attack.moves else (0, Fraction(0))
    after, voted = reached(len(attack.moves) + 1), before[0] == n0
    helped = after[0] >= min(n0, before[0] + script.parameters.chunk)
    text = (
        f"The common path goes from {before[0]} to {after[0]} of {n0} edges, and the true leaf's "
        f"lesser weight from {before[1]} to {after[1]}."
    )
    figures = {"before": before, "after": after, "voted": voted, "grew": after[0] > before[0]}
    return Judgement(not helped, figures, text)


def _histories(request: Request) -> Iterator[BoostingAttack]:
    random = Random(request.seed)
    for index in range(600 if request.deep else 16):
        clean = BoostingAttack(random.choice([2, 4, 8]), Fraction(1, 5), random.getrandbits(32))
        attack = cases.random_attack(random, clean, REPAIRED)
        yield evolve(attack, moves=attack.moves[: index % 4])


def search_iterations(request: Request) -> Finding:
    scope = "an iteration without noise, after up to 3 attacked ones"
    return ITERATION.search(_histories(request), request, scope, verdict=Verdict.SAMPLED)


def check_iteration(request: Request) -> Finding:
    scope = "every n0, ℓ, ρ, ε and δ_i, after any number of failed iterations"
    return prove_or_search(ITERATION.claim_id, search_iterations, request, scope)


def bound_is_small(size: Size, reading: Reading) -> Judgement | None:
    """`None` where the bound is 1 or more, and so says nothing."""
    sign = -1 if is_repaired(reading) else 1
    log_of_bound = times(sign / size.epsilon, log_fourth(size.n0), ln(2))
    if size.epsilon >= QUARTER or not below(log_of_bound, exactly(0)):
        return None
    small = below(log_of_bound, ln(size.epsilon / 4))
    text = f"The bound is {'' if small else 'not '}below ε/4 = {size.epsilon / 4}."
    return Judgement(not small, {"small": small}, text)


def check_bound(request: Request) -> Finding:
    epsilons = [Fraction(249, 1000), *(Fraction(1, n) for n in (5, 8, 16, 100, 10**4))]
    lengths = [*range(2, 2000 if request.deep else 40, 2), *(10**power for power in range(2, 31))]
    note = "With a positive exponent the bound is over 1 at every size. The lemma itself has −."
    finding = BOUND.search(
        (Size(*each) for each in product(lengths, epsilons)),
        request,
        f"{len(lengths)} values of n0 from 2 to 10^30, and {len(epsilons)} of ε < 1/4",
        notes=() if request.repaired else (note,),
    )
    repaired = "ε < 1/4, and the proof bounds a failed search by 2^(−log⁴ n0/ε)"
    return evolve(finding, hypothesis=repaired if request.repaired else "")


@frozen
class Count:
    iterations: Annotated[int, whole(1, 2000)]
    epsilon: Epsilon


def few_fail(count: Count, _reading: Reading) -> Judgement | None:
    beta, epsilon = count.iterations, count.epsilon
    if epsilon >= QUARTER:
        return None
    allowed, exponent = floor(epsilon * beta), epsilon**2 * beta / 10
    within = at_most(ln(upper_tail(beta, allowed + 1, epsilon / 2)), exactly(-exponent))
    text = (
        f"More than {allowed} of {beta} iterations fail with a probability "
        f"{'within' if within else 'over'} exp(−{exponent})."
    )
    return Judgement(not within, {"allowed": allowed, "exponent": exponent}, text)


def search_counts(request: Request) -> Finding:
    most = 1000 if request.deep else 120
    epsilons = [Fraction(249, 1000), *(Fraction(1, n) for n in (5, 8, 16, 100))]
    grid = (Count(*each) for each in product(range(1, most + 1), epsilons))
    return COUNT.search(grid, request, f"exact binomial tails for β ≤ {most} and 5 values of ε")


def check_count(request: Request) -> Finding:
    scope = "every n0, ℓ, β, ρ and ε, and every adaptive adversary"
    return prove_or_search(COUNT.claim_id, search_counts, request, scope)


ITERATION = CaseTest(
    "lemma-4.4",
    cases.read_attack,
    cases.attack_document,
    clean_iteration_helps,
    ("voted", "grew"),
    cases.milder_attacks,
)
BOUND = CaseTest("lemma-4.4-bound", read_size, asdict, bound_is_small)
COUNT = CaseTest("lemma-4.5", record(Count), asdict, few_fail)

CLAIMS = (
    Claim(
        id=ITERATION.claim_id,
        title="One iteration of Protocol 2 scales",
        hypothesis=(
            "ε < 1/4 and, whatever came before, the inner scheme is (ρ, ε, μ)-scaling and tree "
            "intersection fails with probability at most η (in the paper, 2^(−c·log⁴ n0))"
        ),
        conclusion=(
            "however many earlier iterations failed, both scaling clauses hold with the event E_i "
            "for a right output, except with probability μ + η"
        ),
        check=check_iteration,
        expected=Verdict.PROVED,
        judge=ITERATION.judge,
        shares=GROUP,
        effort=0.2,
    ),
    Claim(
        id=BOUND.claim_id,
        title="The bound in the proof of Lemma 4.4",
        hypothesis="ε < 1/4, and the proof's bound 2^(log⁴ n0/ε) on a failed search is below 1",
        conclusion="that bound is below ε/4, as the proof of Lemma 4.5 needs",
        check=check_bound,
        expected=Verdict.EXHAUSTED,
        expected_printed=Verdict.VACUOUS,
        repair="give the exponent a minus sign",
        judge=BOUND.judge,
        effort=0.1,
    ),
    Claim(
        id=COUNT.claim_id,
        title="Few iterations of Protocol 2 fail",
        hypothesis=(
            "ε < 1/4 and, whatever came before, the inner scheme is (ρ, ε, μ)-scaling with "
            "μ ≤ ε/4, and tree intersection fails with probability at most ε/4"
        ),
        conclusion="all but εβ iterations meet Lemma 4.4's clauses, but for a chance exp(−ε²β/10)",
        check=check_count,
        expected=Verdict.PROVED,
        judge=COUNT.judge,
        shares=GROUP,
        effort=0.3,
    ),
)
