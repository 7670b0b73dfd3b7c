"""What holds in every round of every run: Lemmas 6.10 to 6.12, and the steps of V and of Φ."""

from collections.abc import Callable, Mapping
from fractions import Fraction

import z3

from onesixth.core.kernel import Formula
from onesixth.core.model.coins import RUN, STEP, chance
from onesixth.core.model.figures import SIDES, RunFigure
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.core.model.runs import (
    INJECTIVE,
    amount_if,
    charged,
    corruption,
    in_s,
    potential,
    run_facts,
    sends,
    value,
)
from onesixth.core.model.setting import EPSILON, any_size
from onesixth.core.promises import CREDITS, GAP, RISE_CLAIMS, CodeKind
from onesixth.core.statement import Statement
from onesixth.core.symbolic.terms import all_of, implies, lift
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

BAD_ROUND_CREDIT = Fraction(10)
"""What Φ, in the paper's proof of Theorem 6.6, adds for each round in or next to S."""
STEP_LIMIT = 20


def any_round_of(constants: Constants) -> tuple[Formula, ...]:
    """n0 and ε are in the scope, and `STEP` + 1 is the number of a round."""
    return lift(any_size(constants)), STEP >= 0


def whoever_sends(formula_for: Callable[[Role], Formula]) -> Formula:
    return z3.And([z3.Implies(sends(sender), formula_for(sender)) for sender in Role])


def inequalities(claim_id: str, bounds: Constants, reading: Reading, sender: Role) -> Formula:
    parts = STATEMENTS[claim_id](run_facts(reading, sender), bounds, reading)
    holds = (implies(all_of(*e.conditions), lift(e.value) >= lift(e.bound)) for e in parts)
    return lift(all_of(*holds))


def round_lemma(
    claim_id: str, constants: Constants, reading: Reading, bounds: Constants | None = None
) -> Statement:
    """One of Lemmas 6.10 to 6.12. With `bounds` it has their right-hand sides, and another id."""
    return Statement(
        claim_id=f"{claim_id}-with-other-bounds" if bounds else claim_id,
        given=any_round_of(constants),
        conclusion=whoever_sends(lambda r: inequalities(claim_id, bounds or constants, reading, r)),
        rules=constants,
        reading=reading,
    )


def least_drift(constants: Constants) -> Formula:
    """1/2 − 3ε − 3α, with the paper's constants."""
    return constants.drift_bound(EPSILON, corruption(RUN, STEP + 1))


def value_rises(
    constants: Constants,
    kind: CodeKind,
    credit: Fraction,
    gap: Fraction,
    values: Mapping[Role, RunFigure] = value,
) -> Formula:
    """With its credit, V meets the bound of Lemma 6.12. The coin does not decide whether its own
    round is charged, and its two sides leave V close."""
    is_charged, on_tails = (charged[kind](side, STEP + 1) for side in SIDES)
    least, facts = least_drift(constants) - amount_if(is_charged, credit), []
    for figure in values.values():
        up, down = (figure(side, STEP + 1) for side in SIDES)
        facts += [figure.mean - figure(RUN, STEP) >= least, up - down <= gap, down - up <= gap]
    return z3.And(is_charged == on_tails, *facts)


def value_is_the_potential(reading: Reading) -> Formula:
    """If the pending round is outside S, then V is Ψ."""
    same = [value[role](RUN, STEP) == potential(reading, role)(RUN, STEP) for role in Role]
    return z3.Or(in_s(SIDES[0], STEP + 1), z3.And(same))


def rise(kind: CodeKind, constants: Constants, reading: Reading) -> Statement:
    """`lemma-6.12-credited` or `lemma-6.12-injective`."""
    rises = value_rises(constants, kind, CREDITS[kind], GAP)
    is_injective = kind is CodeKind.INJECTIVE
    return Statement(
        claim_id=RISE_CLAIMS[kind],
        given=any_round_of(constants),
        conclusion=rises if is_injective else z3.And(rises, value_is_the_potential(reading)),
        hypotheses=(INJECTIVE,) if is_injective else (),
        rules=constants,
        reading=reading,
    )


def is_near_s(side: Formula) -> Formula:
    """On this side of the coin, round `STEP` + 1 is in S or next to a round that is."""
    return z3.Or(in_s(RUN, STEP), in_s(side, STEP + 1), in_s(side, STEP + 2))


def step_of_phi(constants: Constants, reading: Reading, role: Role, side: Formula) -> Formula:
    """Φ_k − Φ_(k−1), on one side of the coin."""
    psi = potential(reading, role)
    credit = amount_if(is_near_s(side), BAD_ROUND_CREDIT)
    return psi(side, STEP + 1) - psi(RUN, STEP) - least_drift(constants) + credit


def steps_of_phi(constants: Constants, reading: Reading) -> Statement:
    """What Azuma's inequality needs of Φ: each step is under 20, and not negative on average."""
    p, facts = chance(RUN, STEP), []
    for role in Role:
        up, down = (step_of_phi(constants, reading, role, side) for side in SIDES)
        facts += [z3.And(each < STEP_LIMIT, each > -STEP_LIMIT) for each in (up, down)]
        facts.append(p * up + (1 - p) * down >= 0)
    return Statement(
        claim_id="theorem-6.6-steps",
        given=any_round_of(constants),
        conclusion=z3.And(facts),
        rules=constants,
        reading=reading,
    )
