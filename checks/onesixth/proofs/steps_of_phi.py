"""What Azuma's inequality needs of Φ: each step is under 20, and is not negative on average.

Where rounds k − 1 to k + 1 are outside S however the coin falls, the second is Lemma 6.12.
Elsewhere Ψ is compared with its face value V, and Φ's credit pays for the difference.
"""

from fractions import Fraction
from functools import partial

import z3

from onesixth.core.kernel import Formula, Theorem, prove
from onesixth.core.model.coins import RUN, STEP, chance
from onesixth.core.model.figures import SIDES
from onesixth.core.model.runs import amount_if, in_s, potential, run_facts, value
from onesixth.core.statements import round_lemmas as stated
from onesixth.proofs.round_lemmas import lemma
from onesixth.proofs.theorem.concentration import is_probability
from onesixth.proofs.theorem.exponential import mixture
from onesixth.proofs.variant_proofs import proofs_for
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

_STRAY, _LOSS = Fraction(4), Fraction(2)
"""How far Ψ can be from V, and how much V can lose in a round of S."""
_MOMENTS = ((RUN, STEP), *((side, STEP + 1) for side in SIDES))
"""Before the round, and after each side of its coin."""


def _within(number: Formula, limit: Formula) -> Formula:
    return z3.And(number <= limit, number >= -limit)


def _stays_near(reading: Reading, run: Formula, number: Formula) -> Formula:
    apart = (potential(reading, role)(run, number) - value[role](run, number) for role in Role)
    return z3.And([_within(each, _STRAY) for each in apart])


def _least_step(constants: Constants, role: Role, value_after: Formula) -> Formula:
    loss = amount_if(in_s(SIDES[0], STEP + 1), _LOSS)
    return value_after - value[role](RUN, STEP) + loss - stated.least_drift(constants)


def _one_round(constants: Constants, reading: Reading, sender: Role) -> Formula:
    """Away from S a step is the drift less its bound. Near S, `_least_step` will do."""
    facts, goals = run_facts(reading, sender), []
    for role in Role:
        psi = potential(reading, role)
        for side in SIDES:
            step = stated.step_of_phi(constants, reading, role, side)
            least = _least_step(constants, role, value[role](side, STEP + 1))
            goals += [step < stated.STEP_LIMIT, step > -stated.STEP_LIMIT, step >= least]
        away = facts.drift[role] == psi.mean - psi(RUN, STEP)
        near = _least_step(constants, role, value[role].mean) >= 0
        goals.append(z3.If(facts.window_outside, away, near))
    is_near = z3.Or([stated.is_near_s(side) for side in SIDES])
    return z3.And(*goals, z3.Implies(facts.window_outside, z3.Not(is_near)))


def steps_of_phi(constants: Constants, reading: Reading) -> Theorem:
    proofs, drift = proofs_for(constants), lemma("lemma-6.12", constants, reading)
    round_for = partial(proofs.any_round, reading)
    near = proofs.in_every_round("potential-is-near", _stays_near(reading, RUN, STEP), round_for)
    known = [_stays_near(reading, *moment) for moment in _MOMENTS]
    halves = [
        proofs.runs.in_every_round("steps", _one_round(constants, reading, r), round_for(r), known)
        for r in Role
    ]
    means = []
    for role in Role:
        least = (_least_step(constants, role, value[role](side, STEP + 1)) for side in SIDES)
        steps = (stated.step_of_phi(constants, reading, role, side) for side in SIDES)
        up, down = zip(least, steps, strict=True)
        means.append(mixture(chance(RUN, STEP), *up, *down))
    statement = stated.steps_of_phi(constants, reading)
    nearby = (near.at((RUN, run), (STEP, number)) for run, number in _MOMENTS)
    by = [drift, *nearby, *halves, *means, is_probability()]
    return prove("steps-of-phi", statement.conclusion, given=statement.given, by=by)
