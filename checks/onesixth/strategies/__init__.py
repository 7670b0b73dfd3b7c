"""Hypothesis strategies for your own property tests. `diff` builds its cases from the same draws.

Each gives the spec's own types. Those that take an argument are easiest to use with `st.data()`:

    @given(parties(), instructions(), st.data())
    def test_a_guess_gains_two_edges(party, instruction, data):
        guess = data.draw(guesses(party))
        assert len(otimes(party, guess, instruction).updates) == len(guess.updates) + 2
"""

from fractions import Fraction

from hypothesis import strategies as st

from onesixth.cases.arrivals import Conversation, Reception
from onesixth.cases.attacks import ATTACKS
from onesixth.cases.draws import Draw
from onesixth.cases.guesses import drawn_guess, drawn_party
from onesixth.cases.listeners import Listener, drawn_near, drawn_state
from onesixth.errors import InputError
from onesixth.files.located import Located
from onesixth.strategies.choices import drawn
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import PartyState, Reaction, Setup
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import EDGES

__all__ = ["attacked_runs", "guesses", "instructions", "parties", "received_words", "states"]

_MOST_N0 = 16


def _check_n0(n0: int) -> None:
    if type(n0) is not int or n0 not in range(2, _MOST_N0 + 1, 2):
        raise InputError(f"n0 must be an even number from 2 to {_MOST_N0}, not {n0!r}")


def parties(*, n0: int | None = None, role: Role | None = None) -> st.SearchStrategy[Party]:
    """One side of a noiseless protocol, with its bits given by a table.

    Args:
        n0: The protocol's length, an even number up to 16. By default, 2, 4 or 6.
        role: `Role.ALICE` or `Role.BOB`. By default, either.

    Example:
        bob = data.draw(parties(n0=4, role=Role.BOB))
    """
    if n0 is not None:
        _check_n0(n0)
    roles = list(Role) if role is None else [Role(Located(role, "role").choice(Role))]
    return drawn(lambda draw: drawn_party(draw, (n0,) if n0 else (2, 4, 6), roles))


def instructions() -> st.SearchStrategy[str]:
    """An instruction for `otimes`: "0", "1", "<" (rewind) or "." (do nothing).

    Example:
        after = otimes(party, guess, data.draw(instructions()))
    """
    return st.sampled_from(EDGES)


def guesses(party: Party) -> st.SearchStrategy[Guess]:
    """Updates that a party can reach. A complete transcript may have a weight of up to 2^32 + 1.

    Args:
        party: The party that holds the guess.

    Example:
        guess = data.draw(guesses(party))
    """
    return drawn(lambda draw: drawn_guess(draw, party))


def states(setup: Setup, party: Party) -> st.SearchStrategy[PartyState]:
    """A party's state after a few messages, with a weight as in `guesses`.

    Args:
        setup: The code, ε and constants of the run. The code's cap must be the party's n0.
        party: The party whose state it is.

    Example:
        setup = Setup(portable_code(seed=7, size=256, cap=party.n0), Fraction(1, 12))
        state = data.draw(states(setup, party))
    """
    return drawn(lambda draw: drawn_state(draw, setup, party))


def received_words(
    setup: Setup, party: Party, state: PartyState
) -> st.SearchStrategy[ReceivedNear]:
    """A word that an ECC with the distances of Lemma 6.5 allows, often at the edge of a radius.

    Args:
        setup: As for `states`.
        party: The party that receives the word.
        state: Its state, which decides the tokens that mean something to it.

    Example:
        outcomes = step(setup, party, state, data.draw(received_words(setup, party, state)))
    """
    return drawn(lambda draw: ReceivedNear(drawn_near(draw, Listener(setup, party, state))))


def attacked_runs(
    setup: Setup, party: Party, *, max_messages: int = 20
) -> st.SearchStrategy[list[tuple[ReceivedNear, Fraction, Reaction]]]:
    """What a party receives in a run from its start, under noise, jamming and forgery.

    Each item is a received word, a coin in [0, 1), and the spec's reaction. The party takes the
    branch of probability p exactly when its coin is below p.

    Args:
        setup: As for `states`.
        party: The party that receives the words, with an n0 of up to 16. The other is drawn.
        max_messages: The most words that it receives. It receives at least one.

    Example:
        for received, coin, reaction in data.draw(attacked_runs(setup, party)):
            assert mine.receive(received.near, coin) == reaction.message
    """
    _check_n0(party.n0)
    most = Located(max_messages, "max_messages").integer(1)

    def run(draw: Draw) -> list[tuple[ReceivedNear, Fraction, Reaction]]:
        conversation, length = Conversation(draw, setup, party), draw.integer(1, most)
        received: list[Reception] = []
        while len(received) < length:
            arrivals = draw.choice(ATTACKS)(draw, conversation.listener)
            received += filter(None, map(conversation.deliver, arrivals))
        return [(ReceivedNear(each.near), each.coin, each.reaction) for each in received[:length]]

    return drawn(run)
