"""A closed form for the repaired potential. The proofs show that it is one, and do not assume it.

Ψ looks ahead: its ρ plays the pending message to the receiver, and so is right only if that round
stays outside S. Its face value V needs nothing of the pending round, and is far easier on Z3.
"""

from fractions import Fraction

from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import awaited_token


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
