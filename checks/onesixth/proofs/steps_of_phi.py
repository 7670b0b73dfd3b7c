"""What Azuma's inequality needs of Φ: each step is under 20, and is not negative on average.

Where rounds k − 1 to k + 1 are outside S however the coin falls, the second is Lemma 6.12.
Elsewhere Ψ is compared with its face value V, and Φ's credit pays for the difference.
"""

from fractions import Fraction
from functools import partial

import z3

from onesixth.core.kernel import Theorem, prove
from onesixth.core.model import expectations
from onesixth.core.model.any_round import AnyRound, Ending
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.terms import Term, all_of, choose, implies, negate
from onesixth.proofs.induction import TRUSTED, in_any_round
from onesixth.proofs.round_lemmas import for_both_senders, statement
from onesixth.proofs.trusting import axiom
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

BAD_ROUND_CREDIT = Fraction(10)
"""What Φ, in the proof of Theorem 6.6, adds for each round in or next to S."""
STEP_LIMIT = 20
_STRAY, _LOSS = Fraction(4), Fraction(2)
"""How far Ψ can be from V, and how much V can lose in a round of S."""


def steps_of_phi(constants: Constants, reading: Reading) -> Theorem:
    lemma = statement("lemma-6.12", constants, reading)
    parts = {"potential-is-near-its-value": _stays_near, "steps-near-s": _steps}
    proofs = [for_both_senders(n, constants, reading, f).as_claim("") for n, f in parts.items()]
    always = z3.Bool("steps-of-phi-in-every-round")
    theorem = axiom(TRUSTED[-1], always, because=[lemma, *proofs, _mean_is_monotone()])
    return theorem.as_claim("theorem-6.6-steps")


def _within(number: Term, limit: Term) -> Term:
    return all_of(number <= limit, number >= -limit)


def _stays_near(general: AnyRound) -> Theorem:
    values = general.face_values(general.moment)
    near = (_within(general.potential[role] - values[role], _STRAY) for role in Role)
    return in_any_round("potential-is-near-its-value", general, all_of(*near))


def _steps(general: AnyRound) -> Theorem:
    facts, before = general.facts, general.face_values(general.moment)
    after = {
        e: general.on(e.side, partial(general.face_values, e.side.after)) for e in general.endings
    }
    bound = general.setting.constants.drift_bound(general.epsilon, general.corruption)
    loss = choose(facts.round_outside, Fraction(0), _LOSS)
    goals, near = [], []
    for role in Role:

        def least_step(ending: Ending, role: Role = role) -> Term:
            return after[ending][role] - before[role] + loss - bound

        for each in general.endings:
            outside = all_of(general.previous_outside, facts.round_outside, each.next_outside)
            credit = choose(outside, Fraction(0), BAD_ROUND_CREDIT)
            step = each.potential[role] - general.potential[role] - bound + credit
            in_range = step < STEP_LIMIT, step > -STEP_LIMIT, step >= least_step(each)
            goals.append(implies(each.side.possible, *in_range))
            # `_stays_near`, which holds of the next moment as of any other.
            near.append(
                implies(
                    each.side.possible, _within(each.potential[role] - after[each][role], _STRAY)
                )
            )
        goals.append(implies(negate(facts.window_outside), general.expected(least_step) >= 0))
        near.append(_within(general.potential[role] - before[role], _STRAY))
    return in_any_round("steps", general, all_of(*goals), given=near)


def _mean_is_monotone() -> Theorem:
    evaluator, places = Evaluator(), range(expectations.MOST_OUTCOMES)
    sides = [(z3.Bool(f"has_{i}"), z3.Real(f"chance_{i}")) for i in places]
    low, high = ([z3.Real(f"{name}_{i}") for i in places] for name in ("low", "high"))

    def mean(values: list[Term]) -> Term:
        outcomes = [(*side, value) for side, value in zip(sides, values, strict=True)]
        return as_term(evaluator.value_of(partial(expectations.mean, evaluator, outcomes)))

    given = [implies(has, chance > 0, low[i] <= high[i]) for i, (has, chance) in enumerate(sides)]
    return prove("expectation-is-monotone", mean(low) <= mean(high), given=given)
