"""What is true of every moment of every run, in S or not. It is proved, and not assumed.

These are plain functions: the proof evaluates them on unknown states, and the tests on real runs.
"""

from onesixth.core.model.moments import last_decoded
from onesixth.core.model.transcripts import bits_astray
from onesixth_spec.execution import Instance, Moment, Update, classify_update
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Guess, otimes
from onesixth_spec.protocol import last_token, token_after
from onesixth_spec.symbols import STAY


def guesses_are_possible(instance: Instance, moment: Moment) -> bool:
    """A guess is consistent with its owner's input. It ends with the owner's bit, unless it is
    empty or complete, and only a complete one has weight."""

    def is_possible(role: Role, guess: Guess) -> bool:
        party, transcript = instance.party(role), guess.transcript
        length = len(transcript)
        return (
            instance.setup.code.graph.end(guess.updates) == transcript
            and party.is_consistent(transcript)
            and (length in (0, instance.n0) or party.speaks_after(length - 1))
            and guess.weight >= 0
            and (guess.weight == 0 or length == instance.n0)
        )

    return all(is_possible(role, moment.state(role).guess) for role in Role)


def _twice_psi(instance: Instance, role: Role, guess: Guess) -> int:
    """Every two bits along the true transcript count 1, and every two astray count −1. Alice's
    opening bit counts nothing, and her last step is a single bit."""
    length, astray = len(guess.transcript), bits_astray(instance.truth, guess.transcript)
    signed_weight = -guess.weight if astray else guess.weight
    if role is Role.BOB:
        offset = 0
    elif length == 0:
        offset = -2
    elif length < instance.n0:
        offset = -1
    else:
        offset = -2 if astray else 0
    return length - 2 * astray + offset + 2 * signed_weight


def psi_is_the_position(instance: Instance, moment: Moment) -> bool:
    """ψ is a function of the party's guess."""
    return all(
        2 * moment.psi(role) == _twice_psi(instance, role, moment.state(role).guess)
        for role in Role
    )


def message_is_recorded(instance: Instance, moment: Moment) -> bool:
    """The sender knows what it sent, and a question carries the sender's own token."""
    sender, message = moment.state(moment.sender), moment.message
    own_token = last_token(instance.setup.code, sender.guess.updates)
    return (
        sender.asked == message.is_question
        and sender.history[-2:] == message.token
        and (message.token == own_token or not message.is_question)
    )


def answer_helps(instance: Instance, moment: Moment) -> bool:
    """An answer is about the vertex that the sender decoded. If that is the receiver's guess, then
    the guess is not yet right, and the answer gives a good update."""
    if moment.message.is_question:
        return True
    setup, history = instance.setup, moment.state(moment.sender).history
    decoded = last_decoded(instance, moment)
    if decoded is None:
        return False
    party, guess = instance.party(moment.receiver), moment.state(moment.receiver).guess
    advised = otimes(party, guess, moment.message.delta)
    helps = classify_update(party, instance.truth, guess, advised) is Update.GOOD
    return moment.message.token == token_after(
        setup.code, len(history) - 2, decoded, STAY + STAY
    ) and (decoded != guess.transcript or (helps and decoded != instance.truth))


OWN_PART = "of-the-variant"
"""The name of the part that a variant adds."""
PARTS = {
    "guesses-are-possible": guesses_are_possible,
    "psi-is-the-position": psi_is_the_position,
    "message-is-recorded": message_is_recorded,
    "answer-helps": answer_helps,
}


def guesses_take_time(_instance: Instance, moment: Moment) -> bool:
    """A message gives its receiver at most two bits or one weight, and round 1 is the opening."""
    guesses = moment.alice.guess, moment.bob.guess
    in_time = all(2 * len(g.transcript) + 4 * g.weight <= len(g.updates) for g in guesses)
    is_opening = (
        moment.alice.guess.transcript == "1" and moment.message.is_question and not moment.bob.asked
    )
    return in_time and (moment.round > 1 or is_opening)


TIMED_PARTS = {**PARTS, "guesses-take-time": guesses_take_time}
"""The paper's lemmas need no such fact, but a user's claim may speak of the round's number."""
