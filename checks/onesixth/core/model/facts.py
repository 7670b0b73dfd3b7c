"""The facts of one round, computed by the spec. The proofs evaluate this same source."""

from collections.abc import Callable
from fractions import Fraction

from onesixth.core.model.inequalities import RoundFacts
from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.distribution import expectation
from onesixth_spec.execution import Instance, Moment, deliver
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import drift, rho, val
from onesixth_spec.readings import Reading
from onesixth_spec.received import Received, ReceivedNear


def enters_bad_round(instance: Instance, moment: Moment, received: Received) -> bool:
    """Whether the pending round is in S when its message arrives as `received`.

    The coin plays no part: it decides only what is appended for the round after.
    """
    _, delivery = deliver(instance, moment, received)[0]
    return is_bad_round(instance.setup, delivery.after, moment.round)


def follows_bad_round(instance: Instance, moment: Moment) -> bool:
    """Whether the round before the pending one is in S."""
    return moment.round > 1 and is_bad_round(instance.setup, moment, moment.round - 1)


def round_facts(
    instance: Instance,
    reading: Reading,
    moment: Moment,
    received: Received,
    corruption: Fraction,
    next_word: Callable[[int, Moment], Received] = lambda _outcome, _moment: ReceivedNear(),
) -> RoundFacts:
    """Whether round k + 1 is in S depends on how its message arrives. `next_word` says how, for
    each outcome of this round. By default it is jammed, which keeps it out of S if anything does.
    """
    deliveries = deliver(instance, moment, received)
    heard, after = deliveries[0][1].reaction.heard, deliveries[0][1].after
    round_outside = not is_bad_round(instance.setup, after, moment.round)
    previous_outside = not follows_bad_round(instance, moment)
    next_outside = not any(
        enters_bad_round(instance, delivery.after, next_word(outcome, delivery.after))
        for outcome, (_, delivery) in enumerate(deliveries)
    )
    guesses = {role: moment.state(role).guess for role in Role}
    return RoundFacts(
        sender=moment.sender,
        half=instance.n0 // 2,
        epsilon=instance.setup.epsilon,
        corruption=corruption,
        psi={role: moment.psi(role) for role in Role},
        weight={role: guesses[role].weight for role in Role},
        correct={role: int(guesses[role].transcript == instance.truth) for role in Role},
        is_question=moment.message.is_question,
        rho=rho(instance, reading, moment, moment.receiver),
        val={role: val(instance, reading, moment, role) for role in Role},
        heard_right=heard == moment.message,
        heard_wrong=heard not in (None, moment.message),
        expected_update=expectation(deliveries, lambda delivery: delivery.update),
        least_update=min(int(delivery.update) for _, delivery in deliveries),
        drift={role: drift(instance, reading, moment, received, role) for role in Role},
        round_outside=round_outside,
        window_outside=previous_outside and round_outside and next_outside,
    )
