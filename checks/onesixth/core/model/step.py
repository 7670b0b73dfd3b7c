"""One delivery, as a user's claim sees it."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from attrs import field, frozen

from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.distribution import Distribution, expectation
from onesixth_spec.execution import Instance, Moment, deliver
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import Reaction
from onesixth_spec.received import Received


@frozen
class Step:
    """One message of Protocol 3 delivered, with the receiver's coin already tossed."""

    # Proofs run these members on unknown values, so they stay plain functions of the fields.
    instance: Instance = field(repr=False)
    """What is fixed for the run: `n0`, `truth`, both parties, and the `setup`."""
    before: Moment
    """The run while the message is on its way."""
    received: Received
    """The word that arrives. `received.distance(message)` is its distance from a codeword."""
    corruption: Fraction
    """α: the share of the message's bits that were flipped."""
    reaction: Reaction
    """The receiver's `case`, the message `heard`, its `instruction`, new `state` and `message`."""
    update: int
    """Λ: 1 for a good update, −1 for a bad one, and 0 for a neutral one."""
    after: Moment
    """The run once the reply has been sent."""
    _script: Any = field(default=None, repr=False)
    """The run up to this step, for a search that makes a witness of it. No proof reads it."""

    @property
    def receiver(self) -> Role:
        """`"alice"` or `"bob"`."""
        return self.before.receiver

    @property
    def old_guess(self) -> Guess:
        """The receiver's `transcript`, `weight` and `updates` before the message."""
        return self.before.state(self.receiver).guess

    @property
    def new_guess(self) -> Guess:
        """The same after it."""
        return self.reaction.state.guess

    @property
    def in_s(self) -> bool:
        """Whether the round is in S, where the layered code misleads a party (Definition 6.8)."""
        return is_bad_round(self.instance.setup, self.after, self.before.round)

    def expected(self, value: Callable[["Step"], Fraction | int]) -> Fraction:
        """The exact mean of `value` over the steps that the receiver's coin can give."""
        steps = steps_from(self.instance, self.before, self.received, self.corruption)
        return expectation(steps, value)


def steps_from(
    instance: Instance, moment: Moment, received: Received, corruption: Fraction
) -> Distribution[Step]:
    """The steps in which the pending message arrives as `received`. Heads comes first."""
    return tuple(
        (chance, Step(instance, moment, received, corruption, d.reaction, int(d.update), d.after))
        for chance, d in deliver(instance, moment, received)
    )
