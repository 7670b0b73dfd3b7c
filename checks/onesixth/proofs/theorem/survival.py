"""Every budget under gain/corruption_cost is survived, for small enough ε and large enough K."""

import z3

from onesixth.core.kernel import Theorem
from onesixth.core.model.runs import ROUNDS
from onesixth.core.model.setting import HALF
from onesixth.core.promises import CodeKind
from onesixth.core.statements.survival import BUDGET, RATE, SurvivalStatement, survival
from onesixth.proofs.theorem.charged_rounds import INJECTIVE_COUNT
from onesixth.proofs.theorem.own_potential import own_allowances
from onesixth.proofs.theorem.shortfall import Analysis, unlikely
from onesixth_spec.constants import Constants
from onesixth_spec.readings import REPAIRED


def survival_statement(constants: Constants) -> SurvivalStatement:
    """For a variant with a `potential`, and its bound. Raises `UnprovedError` if it has none."""
    found = own_allowances(constants, CodeKind.INJECTIVE)
    return survival(
        constants,
        gain=constants.gain,
        corruption_cost=constants.corruption_cost,
        epsilon_cost=constants.epsilon_cost + INJECTIVE_COUNT.per_round * found.credit,
        bit_cost=found.slope,
        fixed_cost=found.ceiling - 1 + found.debt,
        gap=found.gap,
    )


def survival_theorem(statement: SurvivalStatement) -> Theorem:
    constants = statement.rules
    assert constants, "the statement is about a variant"
    found = own_allowances(constants, CodeKind.INJECTIVE)
    analysis = Analysis(
        constants=constants, reading=REPAIRED, limit=INJECTIVE_COUNT, allowances=found
    )
    return unlikely(
        analysis,
        statement.failure,
        level=analysis.highest_if_wrong(2 * z3.ToReal(HALF), BUDGET * z3.ToReal(ROUNDS)),
        rate=RATE,
        exponent=statement.exponent,
        given=list(statement.given),
        by=list(analysis.ending()),
    )
