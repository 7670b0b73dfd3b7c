"""Theorem 6.6 in its three forms, and the bound that `guarantee` reports.

How a run is judged is read from the spec's `message_count`, `output` and definitions of success.
"""

from fractions import Fraction
from math import ceil

import z3
from attrs import frozen

from onesixth.core.axioms.exponential import exp
from onesixth.core.kernel import Formula, Theorem
from onesixth.core.model import layered
from onesixth.core.model.coins import RUN, SetOfRuns, event
from onesixth.core.model.figures import moment_figure
from onesixth.core.model.runs import ADAPTIVE, INJECTIVE, ROUNDS, spent
from onesixth.core.model.setting import EPSILON, HALF
from onesixth.core.promises import PROMISES, CodeKind
from onesixth.core.statement import Statement
from onesixth_spec.boosting.logarithms import ln
from onesixth_spec.constants import Constants
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.protocol import message_count, output
from onesixth_spec.readings import Reading
from onesixth_spec.scaling import Output, is_consistent_output, is_simulated, scaling_outcome

RESILIENCE = Fraction(1, 6)
SIZES = (HALF >= 1, EPSILON > 0, 6 * EPSILON < 1)
LAYERS = 2 * ROUNDS + 2
"""The depth of the code: Alice walks one round further than the last message."""
_LOG_STEP = Fraction(1, 10**6)


def _message_count(instance: Instance, _moment: Moment) -> int:
    return message_count(instance.n0, instance.setup.epsilon)


def _outputs(moment: Moment, rounds: int) -> tuple[Output, Output]:
    """A proof tries every integer for `rounds`, and a statement has only K."""
    return output(moment.alice, max(rounds, 1)), output(moment.bob, max(rounds, 1))


def _scales(
    instance: Instance, moment: Moment, rounds: int, slack: Fraction, share: Fraction
) -> bool:
    return scaling_outcome(RESILIENCE, slack, share, instance.truth, _outputs(moment, rounds)).good


def _is_consistent(instance: Instance, moment: Moment, rounds: int) -> bool:
    alice, bob = _outputs(moment, rounds)
    return is_consistent_output(instance.alice, alice) and is_consistent_output(instance.bob, bob)


def _is_right(instance: Instance, moment: Moment, rounds: int) -> bool:
    return is_simulated(instance.truth, _outputs(moment, rounds))


_INTEGER, _REAL, _TRUTH = z3.IntSort(), z3.RealSort(), z3.BoolSort()
MESSAGE_COUNT = moment_figure("message_count", _message_count, _INTEGER)(RUN, 0)
scales = moment_figure("scales", _scales, _INTEGER, _REAL, _REAL, _TRUTH)
"""For K, and the ε and δ of Definition 4.2: the outputs meet the scaling clause that applies."""
is_consistent = moment_figure("is_consistent", _is_consistent, _INTEGER, _TRUTH)
is_right = moment_figure("is_right", _is_right, _INTEGER, _TRUTH)


def code_fits(kind: CodeKind) -> tuple[Formula, ...]:
    """What is given of the layered code. That it is injective is among the `hypotheses`."""
    return (layered.sensitive(LAYERS),) if kind is CodeKind.SENSITIVE else ()


def _hypotheses(kind: CodeKind) -> tuple[Theorem, ...]:
    return (INJECTIVE, ADAPTIVE) if kind is CodeKind.INJECTIVE else (ADAPTIVE,)


@frozen(eq=False, kw_only=True)
class ScalingStatement(Statement):
    failure: SetOfRuns
    """The runs that break their clause."""


def scaling(claim_id: str, constants: Constants, reading: Reading) -> ScalingStatement:
    """All three clauses of Definition 4.2, for every even n0, 0 < ε < 1/6 and the spec's K."""
    promise, n0 = PROMISES[claim_id], 2 * z3.ToReal(HALF)
    share = spent(ROUNDS, RUN) / z3.ToReal(ROUNDS)
    good = scales(RUN, ROUNDS, ROUNDS, promise.loss * EPSILON, share)
    failure = event("scaling_fails", z3.Not(good), ROUNDS)
    return ScalingStatement(
        claim_id=claim_id,
        given=(*SIZES, ROUNDS == MESSAGE_COUNT, *code_fits(promise.code)),
        conclusion=z3.And(
            is_consistent(RUN, ROUNDS, ROUNDS),
            failure.probability <= 2 * exp(-EPSILON * n0 / promise.spread),
        ),
        hypotheses=_hypotheses(promise.code),
        rules=constants,
        reading=reading,
        failure=failure,
    )


def log2_of_bound(exponent: Fraction) -> Fraction:
    """log2 of 2·exp(exponent), rounded up, and at most 0."""
    _, above_ln_2 = ln(2)
    return min(Fraction(0), _LOG_STEP * ceil((1 + exponent / above_ln_2) / _LOG_STEP))


@frozen(eq=False, kw_only=True)
class BudgetStatement(Statement):
    failure: SetOfRuns
    """The runs that keep to the budget and end with a wrong transcript."""
    budget: Fraction
    log2_failure: Fraction


def wrong_within_budget(
    constants: Constants,
    kind: CodeKind,
    *,
    n0: int,
    epsilon: Fraction,
    rounds: int,
    budget: Fraction,
    exponent: Fraction,
) -> BudgetStatement:
    """At one size, Pr[the budget is kept and a party is wrong] ≤ 2·exp(exponent)."""
    within = spent(ROUNDS, RUN) <= budget * rounds
    wrong = z3.Not(is_right(RUN, ROUNDS, ROUNDS))
    failure = event("wrong_within_budget", z3.And(within, wrong), ROUNDS)
    return BudgetStatement(
        claim_id="guarantee",
        given=(n0 == 2 * HALF, _REAL.cast(epsilon) == EPSILON, rounds == ROUNDS, *code_fits(kind)),
        conclusion=failure.probability <= 2 * exp(_REAL.cast(exponent)),
        hypotheses=_hypotheses(kind),
        rules=constants,
        failure=failure,
        budget=budget,
        log2_failure=log2_of_bound(exponent),
    )
