"""What is true of every moment of every run, in S or not. It is proved, and not assumed.

These are plain functions: the proof evaluates them on unknown states, and the tests on real runs.
"""

from attrs import evolve

from onesixth.core.model.transcripts import bits_astray
from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.execution import Instance, Moment, Update, classify_update
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Guess, otimes
from onesixth_spec.protocol import PartyState, last_token, token_after
from onesixth_spec.symbols import DELTAS, EDGES, STAY, Message, Transcript


def keeps_pace(moment: Moment) -> bool:
    """Every field has its type, and both parties add two edges and two symbols a round."""
    sender, receiver = moment.state(moment.sender), moment.state(moment.receiver)
    message = moment.message
    return (
        all(map(_has_its_types, (sender, receiver)))
        and len(sender.guess.updates) == len(sender.history) == 2 * moment.round
        and len(receiver.guess.updates) == len(receiver.history) == 2 * moment.round - 2
        and all(edge in EDGES for edge in sender.guess.updates[-4:])
        and all(type(symbol) is int for symbol in sender.history[-4:])
        and (type(message), type(message.token), len(message.token)) == (Message, tuple, 2)
        and all(type(number) is int for number in (*message.token, *map(moment.psi, Role)))
        and message.delta in DELTAS
    )


def _has_its_types(state: PartyState) -> bool:
    guess = state.guess
    parts = (state, guess, guess.updates, guess.weight, state.history, state.asked)
    return tuple(map(type, parts)) == (PartyState, Guess, str, int, tuple, bool)


def last_decoded(instance: Instance, moment: Moment) -> Transcript | None:
    """CDec of the sender's history, up to the token that it last received."""
    return instance.setup.decode(moment.state(moment.sender).history[:-2])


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


PARTS = {
    "guesses-are-possible": guesses_are_possible,
    "psi-is-the-position": psi_is_the_position,
    "message-is-recorded": message_is_recorded,
    "answer-helps": answer_helps,
}


def may_stay_outside_s(instance: Instance, moment: Moment) -> bool:
    """What the pending round needs in order to be outside S, whatever word arrives.

    It is Definition 6.8 without the receiver's history, and with •• as the receiver's next edges.
    """
    guess = moment.state(moment.receiver).guess
    waiting = PartyState(
        Guess(guess.updates + STAY + STAY, guess.weight), moment.state(moment.sender).history
    )
    later = evolve(moment, round=moment.round + 1)
    later = (
        evolve(later, alice=waiting) if moment.sender is Role.BOB else evolve(later, bob=waiting)
    )
    return not is_bad_round(instance.setup, later, moment.round)
