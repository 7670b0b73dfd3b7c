"""ρ, val and the potential Ψ (Section 6.4).

Each function looks at a moment when message t is pending, and gives ρ_t, val_t or Ψ_(t−1).
Convention: Bob's quantities are Alice's with the roles exchanged.
"""

from fractions import Fraction

from attrs import evolve, frozen

from onesixth_spec.distribution import expectation
from onesixth_spec.execution import Instance, Moment, deliver
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading, Repair
from onesixth_spec.received import Received, uncorrupted


def rho(instance: Instance, reading: Reading, moment: Moment, role: Role) -> Fraction:
    """ρ: the expected update of a party if the pending message arrives uncorrupted.

    Args:
        instance: What stays fixed in the run: both parties, the layered code and ε.
        reading: `PRINTED` or `REPAIRED`.
        moment: Both parties' states, and the message that is on its way.
        role: The party whose ρ this is.
    """
    if role is moment.sender:
        return Fraction(0)
    if reading.has(Repair.CLEAN_QUESTIONS) and moment.message.is_question:
        senders_guess = moment.state(moment.sender).guess.transcript
        setup = evolve(instance.setup, decode=lambda _word: senders_guess)
        instance = evolve(instance, setup=setup)
    deliveries = deliver(instance, moment, uncorrupted(instance.ecc, moment.message))
    return expectation(deliveries, lambda delivery: delivery.update)


def val(instance: Instance, reading: Reading, moment: Moment, role: Role) -> Fraction:
    """What the pending message is worth to the potential of `role`, as a question.

    `instance`, `reading` and `moment` are as for `rho`.
    """
    if not moment.message.is_question:
        return Fraction(0)
    if (
        reading.has(Repair.EMPTY_GUESSES)
        and moment.alice.guess.transcript == moment.bob.guess.transcript == ""
        and rho(instance, reading, moment, moment.receiver) == 1
    ):
        return Fraction(0)
    half = instance.n0 // 2
    own_psi, other_psi = moment.psi(role), moment.psi(role.other)
    counts = (own_psi < half or other_psi >= half) if role is moment.sender else other_psi < half
    return instance.setup.constants.question_value if counts else Fraction(0)


@frozen
class Potential:
    """The four terms of Ψ."""

    psi: int
    rho: Fraction
    other: Fraction
    """min(ψ + ρ, n0/2) of the other party."""
    val: Fraction

    @property
    def total(self) -> Fraction:
        return self.psi + self.rho + self.other + self.val


def potential(instance: Instance, reading: Reading, moment: Moment, role: Role) -> Potential:
    others_progress = moment.psi(role.other) + rho(instance, reading, moment, role.other)
    return Potential(
        psi=moment.psi(role),
        rho=rho(instance, reading, moment, role),
        other=min(others_progress, Fraction(instance.n0, 2)),
        val=val(instance, reading, moment, role),
    )


def total_potential(instance: Instance, reading: Reading, moment: Moment, role: Role) -> Fraction:
    """Ψ as one number. A variant's own `potential` takes the place of this."""
    return potential(instance, reading, moment, role).total


def drift(
    instance: Instance, reading: Reading, moment: Moment, received: Received, role: Role
) -> Fraction:
    """E[Ψ_k − Ψ_(k−1)] when the pending message k arrives as `received` (Lemma 6.12)."""
    after = expectation(
        deliver(instance, moment, received),
        lambda delivery: total_potential(instance, reading, delivery.after, role),
    )
    return after - total_potential(instance, reading, moment, role)
