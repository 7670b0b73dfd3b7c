"""The public strategies give only what can arise, and reach what matters."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import onesixth
from onesixth import strategies
from onesixth.cases.cached_decoding import table_setup
from onesixth.cases.guesses import route_to, table_party
from onesixth.cases.listeners import Listener
from onesixth.strategies import (
    attacked_runs,
    guesses,
    instructions,
    parties,
    received_words,
    states,
)
from onesixth_spec.distribution import sample
from onesixth_spec.labellings import portable_code
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Branch, otimes_branch
from onesixth_spec.protocol import Case, step

BOB = table_party(Role.BOB, 4, 0)
SETUP = table_setup(portable_code(7, 256, 4), Fraction(1, 12))


def some(strategy, condition):
    unshrunk = settings(max_examples=1000, phases=[Phase.generate])
    return find(strategy, condition, settings=unshrunk, random=Random(0))


@given(parties(), st.data())
def test_a_guess_is_reachable_and_has_weight_only_if_complete(party, data):
    guess = data.draw(guesses(party))
    assert route_to(party, guess.updates) is not None
    assert guess.weight == 0 or len(guess.transcript) == party.n0


@given(parties(n0=4, role=Role.ALICE), st.data())
def test_a_state_is_reachable_and_its_word_is_possible(party, data):
    state = data.draw(states(SETUP, party))
    word = data.draw(received_words(SETUP, party, state))
    assert (party.role, party.n0) == (Role.ALICE, 4)
    assert route_to(party, state.guess.updates) is not None
    assert len(state.history) == len(state.guess.updates)
    assert Listener(SETUP, party, state).is_possible(word.near)


@given(parties(n0=4), st.data())
def test_an_attacked_run_is_a_run_of_the_spec(party, data):
    run = data.draw(attacked_runs(SETUP, party, max_messages=6))
    state = Listener(SETUP, party).state
    assert 1 <= len(run) <= 6
    for received, coin, reaction in run:
        assert 0 <= coin < 1
        assert Listener(SETUP, party, state).is_possible(received.near)
        assert sample(step(SETUP, party, state, received), coin) == reaction
        state = reaction.state


@pytest.mark.parametrize("branch", Branch)
def test_each_branch_of_otimes_is_reached(branch):
    cases = parties().flatmap(lambda p: st.tuples(st.just(p), guesses(p), instructions()))
    assert some(cases, lambda case: otimes_branch(*case) is branch)


@pytest.mark.parametrize("case", Case)
def test_each_case_of_the_protocol_is_reached(case):
    assert some(attacked_runs(SETUP, BOB), lambda run: any(r.case is case for *_, r in run))


@pytest.mark.parametrize(
    "make",
    [
        lambda: parties(n0=3),
        lambda: parties(n0=40),
        lambda: parties(role="carol"),
        lambda: attacked_runs(SETUP, BOB, max_messages=0),
    ],
)
def test_a_bad_argument_is_refused(make):
    with pytest.raises(onesixth.InputError):
        make()


@pytest.mark.parametrize("name", strategies.__all__)
def test_each_has_an_example(name):
    assert f"data.draw({name}(" in getattr(strategies, name).__doc__.partition("Example:")[2]
