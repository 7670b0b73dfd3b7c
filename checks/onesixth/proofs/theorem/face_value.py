"""Two plain functions of a moment. The proof evaluates them on unknown states, as it does the spec.

Ψ looks ahead: its ρ is right only if the next round stays outside S, which the coin may decide. The
proof of Theorem 6.6 follows Ψ's face value V, which needs nothing of the next round.
"""

from fractions import Fraction

from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Setup, awaited_token, last_token


def face_value(instance: Instance, moment: Moment, role: Role) -> Fraction:
    """V: what the repaired Ψ comes to if the pending round is outside S."""
    constants, half, message = instance.setup.constants, instance.n0 // 2, moment.message
    sender, receiver, waiting = moment.sender, moment.receiver, moment.state(moment.receiver)
    is_awaited = waiting.asked and message.token == awaited_token(instance.setup.code, waiting)
    sender_finished, receiver_finished = moment.psi(sender) >= half, moment.psi(receiver) >= half

    if is_awaited:
        rho = constants.update_probability(Fraction(0))
    elif message.is_question and sender_finished:
        rho = constants.adopt_probability(Fraction(0))
    else:
        rho = Fraction(0)
    # A question counts in val where the owner gets nothing for it through ρ.
    counts = not (is_awaited or sender_finished) or (role is sender and receiver_finished)
    val = constants.question_value if message.is_question and counts else Fraction(0)

    progress = {sender: Fraction(moment.psi(sender)), receiver: moment.psi(receiver) + rho}
    return progress[role] + min(progress[role.other], Fraction(half)) + val


def is_misread(setup: Setup, after: Moment, sender: Role) -> bool:
    """The sender's token has just arrived, and does not decode to the sender's guess."""
    path = after.state(sender).guess.updates
    word = after.state(sender.other).history[:-2]
    arrived = last_token(setup.code, path) == word[-2:]
    return arrived and setup.decode(word) != setup.code.graph.end(path)
