"""Lemmas 4.4 and 4.5: one iteration of Protocol 2 seldom fails, and so few of them do."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product
from math import floor
from random import Random

from attrs import asdict, evolve, frozen

from onesixth.cases import boosting_cases as cases
from onesixth.cases import boosting_scripts as scripts
from onesixth.cases.binomial import upper_tail
from onesixth.cases.boosting_cases import BoostingAttack, Size, read_size
from onesixth.cases.code_cases import read_epsilon
from onesixth.cases.enclosures import at_most, below, exactly, times
from onesixth.claims.deductions import Deduction, prove
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.statement import Statement, is_repaired
from onesixth.files.located import Located
from onesixth_spec.boosting.intersection import tree_of
from onesixth_spec.boosting.logarithms import ln, log_fourth
from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.readings import REPAIRED, Reading

QUARTER = Fraction(1, 4)


def clean_iteration_helps(
    runner: scripts.Runner, attack: BoostingAttack, _reading: Reading
) -> Judgement:
    """The event E_i for an iteration without noise, after the attack's moves."""
    script = attack.script(REPAIRED)
    truth, n0 = true_transcript(*map(script.party, Role)), attack.n0

    def reached(iterations: int) -> tuple[int, Fraction]:
        part = evolve(script, parameters=evolve(script.parameters, iterations=iterations))
        endings = runner(part, REPAIRED, scripts.Director(part))
        common = tree_of(truth).intersection(*(tree_of(*end.leaves) for end in endings))
        return len(common) - 1, min(end.weights.get(truth, Fraction(0)) for end in endings)

    before = reached(len(attack.moves)) if attack.moves else (0, Fraction(0))
    after, voted = reached(len(attack.moves) + 1), before[0] == n0
    helped = (
        after[1] > before[1] if voted else after[0] >= min(n0, before[0] + script.parameters.chunk)
    )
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


def union_steps() -> list[Deduction]:
    """Each bad event of Lemma 4.4 lies within the union of two whose probabilities are known."""
    import z3

    ideal_right, hers_same, his_same = z3.Bools("ideal_right hers_same his_same")
    hers_right, his_right = z3.Bools("hers_right his_right")
    x, epsilon, her_c, his_c = z3.Reals("x epsilon her_confidence his_confidence")
    # E_i is a property of the transcript, so it carries over to an equal one.
    carried = [
        z3.Implies(hers_same, hers_right == ideal_right),
        z3.Implies(his_same, his_right == ideal_right),
    ]

    def first(hers: z3.BoolRef, his: z3.BoolRef) -> z3.BoolRef:
        return z3.Not(z3.And(hers, his, her_c >= 1 - x - epsilon, his_c >= 1 - x - epsilon))

    def second(hers: z3.BoolRef, his: z3.BoolRef) -> z3.BoolRef:
        limit = x - 1 + epsilon
        return z3.Or(z3.And(z3.Not(hers), her_c > limit), z3.And(z3.Not(his), his_c > limit))

    return [
        Deduction(
            bad.__name__,
            [*carried, bad(hers_right, his_right)],
            z3.Or(z3.Not(ideal_right), bad(hers_same, his_same)),
        )
        for bad in (first, second)
    ]


def check_iteration(request: Request) -> Finding:
    fast = evolve(ITERATION, evaluate=partial(clean_iteration_helps, scripts.run_on_impl))
    scope = "a clean iteration after up to 3 attacked ones extends the common path or votes"
    searched = fast.search(_histories(request), request, scope, verdict=Verdict.SAMPLED)
    assumptions = (
        "the inner scheme meets Definition 4.2, and the union bound holds",
        "tree intersection fails with the probability that theorem-4.1-failure states",
    )
    every = "every ρ, ε and δ_i, and every outcome of an iteration"
    return prove(ITERATION.claim_id, union_steps(), request, searched, every, assumptions)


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
    return BOUND.search(
        (Size(*each) for each in product(lengths, epsilons)),
        request,
        f"{len(lengths)} values of n0 from 2 to 10^30, and {len(epsilons)} of ε < 1/4",
        notes=() if request.repaired else (note,),
    )


@frozen
class Count:
    iterations: int
    epsilon: Fraction


def read_count(node: Located) -> Count:
    fields = node.fields(["iterations", "epsilon"])
    return Count(fields["iterations"].integer(1, 2000), read_epsilon(fields["epsilon"]))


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


def chernoff_steps() -> list[Deduction]:
    import z3

    epsilon, beta, mean, exact = z3.Reals("epsilon beta mean exact")
    given = [epsilon > 0, 4 * epsilon < 1, beta > 0, mean >= (1 - epsilon / 2) * beta]
    exponent = epsilon**2 * mean / 8
    return [
        Deduction("deviation", given, (1 - epsilon) * beta <= (1 - epsilon / 2) * mean),
        Deduction("exponent", given, exponent >= epsilon**2 * beta / 10),
        # Rounding ℓ up shrinks β by at most 16/17, as log⁴ n0 is 1 or at least 16.
        Deduction(
            "rounded", [*given, 17 * beta >= 16 * exact], exponent >= epsilon**2 * exact / 10
        ),
    ]


def check_count(request: Request) -> Finding:
    most = 1000 if request.deep else 120
    epsilons = [Fraction(249, 1000), *(Fraction(1, n) for n in (5, 8, 16, 100))]
    grid = (Count(*each) for each in product(range(1, most + 1), epsilons))
    searched = COUNT.search(grid, request, f"exact binomial tails for β ≤ {most} and 5 values of ε")
    assumptions = (
        "given all that came before, each iteration fails with probability at most ε/2",
        "Chernoff's bound, which holds under that condition though iterations are not independent",
    )
    return prove(
        COUNT.claim_id, chernoff_steps(), request, searched, "every β and ε < 1/4", assumptions
    )


ITERATION = Statement(
    "lemma-4.4",
    cases.read_attack,
    cases.attack_document,
    partial(clean_iteration_helps, scripts.run_on_spec),
    ("voted", "grew"),
    cases.milder_attacks,
)
BOUND = Statement("lemma-4.4-bound", read_size, asdict, bound_is_small)
COUNT = Statement("lemma-4.5", read_count, asdict, few_fail)

CLAIMS = (
    Claim(
        id=ITERATION.claim_id,
        title="One iteration of Protocol 2 scales",
        hypothesis="the inner scheme scales, and tree intersection fails with probability f",
        conclusion="both clauses hold for the event E_i, except with probability μ + f",
        check=check_iteration,
        expected=Verdict.PROVED,
        judge=ITERATION.judge,
    ),
    Claim(
        id=BOUND.claim_id,
        title="The bound in the proof of Lemma 4.4",
        hypothesis="ε < 1/4, and the proof's bound 2^(log⁴ n0/ε) on f is below 1",
        conclusion="that bound is below ε/4, as the proof of Lemma 4.5 needs",
        check=check_bound,
        expected=Verdict.EXHAUSTED,
        expected_printed=Verdict.VACUOUS,
        repair="give the exponent a minus sign",
        judge=BOUND.judge,
    ),
    Claim(
        id=COUNT.claim_id,
        title="Few iterations of Protocol 2 fail",
        hypothesis="ε < 1/4, and each of β iterations fails with probability at most ε/2",
        conclusion="more than εβ of them fail with probability at most exp(−ε²β/10)",
        check=check_count,
        expected=Verdict.PROVED,
        judge=COUNT.judge,
    ),
)
