"""How a run ends: the spec's `message_count`, `output` and definitions of success, from source."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, Theorem
from onesixth.core.model.coins import RUN, Run
from onesixth.core.model.face_value import face_value
from onesixth.core.model.setting import EPSILON, HALF
from onesixth.core.model.transition import Transition
from onesixth.core.solver import EFFORT
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.terms import larger, lift
from onesixth.proofs.evaluated import evaluated, prove_of_code
from onesixth.proofs.induction import in_any_round, remembered
from onesixth.proofs.theorem.every_round import carried
from onesixth.proofs.theorem.runs import ROUNDS, correct, psi, value, weight
from onesixth_spec.constants import Constants
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import message_count, output
from onesixth_spec.scaling import is_consistent_output, is_simulated, scaling_outcome

RESILIENCE = Fraction(1, 6)

SLACK, SHARE = z3.Reals("scaling_slack corrupted_share")
"""The ε and δ of Definition 4.2."""

meets_its_clause = z3.Function("run_scales", Run, z3.RealSort(), z3.RealSort(), z3.BoolSort())
"""Of a run, a slack and a share: the run is on the good side of the scaling clause that applies."""
ends_consistent = z3.Function("run_is_consistent", Run, z3.BoolSort())(RUN)
ends_right = z3.Function("run_is_simulated", Run, z3.BoolSort())(RUN)


def judged(
    instance: Instance, moment: Moment, rounds: int, slack: Fraction, share: Fraction
) -> tuple[bool, bool, bool]:
    """`meets_its_clause`, `ends_consistent` and `ends_right`, as the spec defines them."""
    outputs = alice, bob = output(moment.alice, rounds), output(moment.bob, rounds)
    return (
        scaling_outcome(RESILIENCE, slack, share, instance.truth, outputs).good,
        is_consistent_output(instance.alice, alice) and is_consistent_output(instance.bob, bob),
        is_simulated(instance.truth, outputs),
    )


def _is_correct(instance: Instance, moment: Moment, role: Role) -> bool:
    return moment.state(role).guess.transcript == instance.truth


def _excess(instance: Instance, moment: Moment, role: Role) -> Fraction:
    return face_value(instance, moment, role) - moment.psi(role)


@frozen(eq=False)
class _LastMoment:
    correct: Mapping[Role, Formula]
    weight: Mapping[Role, Formula]
    excess: Mapping[Role, Formula]
    """V − ψ."""
    verdicts: tuple[Formula, ...]
    """What `judged` gives."""


def _ends_as_it_stands(last: _LastMoment, ceiling: Fraction) -> Formula:
    right = [last.correct[role] for role in Role]
    confidence = [z3.ToReal(2 * last.weight[role]) / z3.ToReal(ROUNDS) for role in Role]
    overrun, parties = SHARE / RESILIENCE - 1 + SLACK, list(zip(right, confidence, strict=True))
    scales = z3.If(
        overrun < 0,
        z3.And([z3.And(is_right, sure >= -overrun) for is_right, sure in parties]),
        z3.And([z3.Or(is_right, sure <= overrun) for is_right, sure in parties]),
    )
    in_range = z3.And([z3.And(sure >= 0, sure <= 1) for sure in confidence])
    pairs = zip(last.verdicts, (scales, in_range, z3.And(right)), strict=True)
    facts = [lift(found) == said for found, said in pairs]
    facts += [each >= 0 for each in last.weight.values()]
    facts += [each <= z3.ToReal(HALF) + ceiling for each in last.excess.values()]
    return z3.Implies(z3.And(ROUNDS >= 1, ROUNDS % 2 == 0), z3.And(facts))


def verdicts(constants: Constants, ceiling: Fraction) -> Theorem:
    """How a run is judged after `ROUNDS` messages, for any `SLACK` and `SHARE`; and that no
    weight is then negative, and V is at most ψ + n0/2 + `ceiling`."""
    return remembered(("verdicts", constants, ceiling), partial(_verdicts, constants, ceiling))


def _verdicts(constants: Constants, ceiling: Fraction) -> Theorem:
    def build() -> tuple[Transition, _LastMoment]:
        # After an even number of messages, the one that is never delivered is Alice's.
        general = Transition(constants, Role.ALICE)
        at = (general.instance, general.moment)
        found = general.evaluate(judged, *at, larger(ROUNDS, 1), SLACK, SHARE)
        return general, _LastMoment(
            {role: as_term(general.evaluate(_is_correct, *at, role)) for role in Role},
            {role: getattr(general.moment, role).guess.weight for role in Role},
            {role: as_term(general.evaluate(_excess, *at, role)) for role in Role},
            tuple(map(as_term, found)),
        )

    general, last = evaluated("outputs", build)
    proof = in_any_round("outputs-are-judged", general, _ends_as_it_stands(last, ceiling))
    of_a_run = _LastMoment(
        {role: correct[role](RUN, ROUNDS) for role in Role},
        {role: weight[role](RUN, ROUNDS) for role in Role},
        {role: value[role](RUN, ROUNDS) - psi[role](RUN, ROUNDS) for role in Role},
        (meets_its_clause(RUN, SLACK, SHARE), ends_consistent, ends_right),
    )
    return carried(_ends_as_it_stands(of_a_run, ceiling), constants, [proof], over=[SLACK, SHARE])


def spec_rounds() -> tuple[Formula, Theorem]:
    """That `ROUNDS` is the spec's K, and the theorem that it is then `ENOUGH_ROUNDS`."""
    evaluator = Evaluator()
    count = evaluated("K", partial(evaluator.evaluate, message_count, 2 * HALF, EPSILON))
    counted = z3.And(as_term(count) == ROUNDS, *evaluator.facts)
    return counted, prove_of_code(
        "k-is-rounded-up",
        z3.And(ENOUGH_ROUNDS),
        given=[HALF >= 1, EPSILON > 0, counted],
        failures=evaluator.failures,
        # K·ε is a true product, on which the settings for a round only lose time.
        effort=EFFORT,
    )


ENOUGH_ROUNDS = (ROUNDS >= 2, ROUNDS % 2 == 0, EPSILON * z3.ToReal(ROUNDS) >= 2 * z3.ToReal(HALF))
