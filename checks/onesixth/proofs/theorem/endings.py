"""How a run ends: what the spec's K is, and what its definitions of success ask of the weights."""

from fractions import Fraction

import z3

from onesixth.core.kernel import Formula, Theorem
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.runs import ROUNDS, correct, psi, value, weight
from onesixth.core.model.setting import EPSILON, HALF
from onesixth.core.promises import CodeKind
from onesixth.core.solver import EFFORT
from onesixth.core.statements.scaling import (
    MESSAGE_COUNT,
    RESILIENCE,
    is_consistent,
    is_right,
    scales,
)
from onesixth.proofs.theorem.every_round import Allowances
from onesixth.proofs.variant_proofs import VariantProofs, proofs_for
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role

SLACK, SHARE = z3.Reals("scaling_slack corrupted_share")
"""The ε and δ of Definition 4.2."""
ENOUGH_ROUNDS = (ROUNDS >= 2, ROUNDS % 2 == 0, EPSILON * z3.ToReal(ROUNDS) >= 2 * z3.ToReal(HALF))


def _ends_as_it_stands(ceiling: Fraction) -> Formula:
    """Of a run that stops after `STEP` messages, and takes K to be `ROUNDS`."""
    right, weights = ([figure[role](RUN, STEP) for role in Role] for figure in (correct, weight))
    confidence = [z3.ToReal(2 * each) / z3.ToReal(ROUNDS) for each in weights]
    overrun, parties = SHARE / RESILIENCE - 1 + SLACK, list(zip(right, confidence, strict=True))
    meets_its_clause = z3.If(
        overrun < 0,
        z3.And([z3.And(has_it, sure >= -overrun) for has_it, sure in parties]),
        z3.And([z3.Or(has_it, sure <= overrun) for has_it, sure in parties]),
    )
    in_range = z3.And([z3.And(sure >= 0, sure <= 1) for sure in confidence])
    excess = (value[role](RUN, STEP) - psi[role](RUN, STEP) for role in Role)
    facts = z3.And(
        scales(RUN, STEP, ROUNDS, SLACK, SHARE) == meets_its_clause,
        is_consistent(RUN, STEP, ROUNDS) == in_range,
        is_right(RUN, STEP, ROUNDS) == z3.And(right),
        *(each >= 0 for each in weights),
        *(each <= z3.ToReal(HALF) + ceiling for each in excess),
    )
    return z3.Implies(ROUNDS >= 1, facts)


def verdicts(constants: Constants, ceiling: Fraction) -> Theorem:
    """How a run is judged after an even number `ROUNDS` of messages, for any `SLACK` and `SHARE`;
    and that no weight is then negative, and V is at most ψ + n0/2 + `ceiling`."""
    return proofs_for(constants).recall(_verdicts, ceiling)


def _verdicts(proofs: VariantProofs, ceiling: Fraction) -> Theorem:
    # After an even number of messages, the one that is never delivered is Alice's.
    last, goal = proofs.runs.transition(Role.ALICE), _ends_as_it_stands(ceiling)
    return proofs.runs.in_every_round("outputs-are-judged", goal, last).at((STEP, ROUNDS))


def high_is_right(constants: Constants, kind: CodeKind, allowances: Allowances) -> Theorem:
    """After an even number `ROUNDS` of messages, two high potentials mean two right outputs."""
    return proofs_for(constants).recall(_high_is_right, kind, allowances)


def _high_is_right(proofs: VariantProofs, kind: CodeKind, allowances: Allowances) -> Theorem:
    highest = allowances.slope * 2 * z3.ToReal(HALF) + allowances.ceiling - 1
    high = z3.And([figure(RUN, STEP) > highest for figure in allowances.value.values()])
    goal, last = z3.Implies(high, is_right(RUN, STEP, ROUNDS)), proofs.round_on(kind, Role.ALICE)
    return proofs.runs.in_every_round("a-high-potential-is-right", goal, last).at((STEP, ROUNDS))


def rounded_up(constants: Constants) -> Theorem:
    """The spec's K is `ENOUGH_ROUNDS`."""
    goal = z3.Implies(ROUNDS == MESSAGE_COUNT, z3.And(ENOUGH_ROUNDS))
    # K·ε is a true product, on which the settings for a round only lose time.
    return proofs_for(constants).runs.at_opening("k-is-rounded-up", goal, effort=EFFORT)
