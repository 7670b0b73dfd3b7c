"""What the model itself asks of a moment of a run.

These are plain functions: the proofs evaluate them on unknown states, and the tests on real runs.
"""

from attrs import evolve

from onesixth.core.variants.memory import require_shape
from onesixth.core.variants.python import memory_shape
from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import PartyState, Setup, last_token
from onesixth_spec.symbols import DELTAS, EDGES, STAY, Message, Transcript


def shape(moment: Moment) -> dict[str, bool]:
    """What `any_moment` takes for granted: every field has its type, and both parties add two edges
    and two symbols a round."""
    sender, message = moment.state(moment.sender), moment.message
    facts = {
        "each new edge is one of the four": all(e in EDGES for e in sender.guess.updates[-4:]),
        "each new symbol is an int": all(type(symbol) is int for symbol in sender.history[-4:]),
        "message is a Message": type(message) is Message,
        "message.token is a pair of ints": type(message.token) is tuple
        and [type(symbol) is int for symbol in message.token] == [True, True],
        "message.delta is one of the four": message.delta in DELTAS,
        "ψ is an int": all(type(moment.psi(role)) is int for role in Role),
    }
    for role, length in (
        (moment.sender, 2 * moment.round),
        (moment.receiver, 2 * moment.round - 2),
    ):
        state, guess = moment.state(role), moment.state(role).guess
        own = {
            "state is a PartyState": type(state) is PartyState,
            "state.guess is a Guess": type(guess) is Guess,
            "state.guess.updates is a str": type(guess.updates) is str,
            "state.guess.weight is an int": type(guess.weight) is int,
            "state.history is a tuple": type(state.history) is tuple,
            "state.asked is a bool": type(state.asked) is bool,
            "state.guess.updates has two edges a round": len(guess.updates) == length,
            "state.history has two symbols a round": len(state.history) == length,
        }
        facts = {**facts, **{name: facts.get(name, True) and own[name] for name in own}}
    return facts


def keeps_its_memory(instance: Instance, moment: Moment) -> bool:
    """Raises if a party's memory has lost the shape of `MEMORY`."""
    for role in Role:
        require_shape(moment.state(role).memory, memory_shape(instance.setup.constants))
    return True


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
