"""What the model itself asks of a moment of a run.

These are plain functions: the proofs evaluate them on unknown states, and the tests on real runs.
"""

from attrs import evolve

from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import PartyState, Setup, last_token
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


def is_misread(setup: Setup, after: Moment) -> bool:
    """A token has just arrived, and does not decode to the guess of the party that sent it."""
    path = after.state(after.receiver).guess.updates
    word = after.state(after.sender).history[:-2]
    arrived = last_token(setup.code, path) == word[-2:]
    return arrived and setup.decode(word) != setup.code.graph.end(path)


def path_only_grows(before: Moment, after: Moment) -> bool:
    """The receiver adds four edges, and the sender none."""
    old, new = ({role: each.state(role).guess.updates for role in Role} for each in (before, after))
    receiver, sender = before.receiver, before.sender
    return new[receiver][:-4] == old[receiver] and new[sender] == old[sender]


def history_only_grows(before: Moment, after: Moment) -> bool:
    """The receiver adds four symbols, and the sender none."""
    old, new = ({role: each.state(role).history for role in Role} for each in (before, after))
    receiver, sender = before.receiver, before.sender
    return new[receiver][:-4] == old[receiver] and new[sender] == old[sender]
