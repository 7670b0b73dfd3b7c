from fractions import Fraction

import numpy as np
import pytest

from onesixth_impl.channels.attacks import ATTACKS
from onesixth_impl.channels.bits import BitChannel
from onesixth_impl.channels.corruptions import Flips, Forgery, Heard, Noise
from onesixth_impl.channels.messages import MessageChannel, least_cost
from onesixth_impl.ecc import unpack_word
from onesixth_impl.layered.labelling import Keyed
from onesixth_impl.protocol.rules import PAPER
from onesixth_impl.values import Message
from support.engines import assert_spec_agrees, make_engine, spec_twin

CHANNELS = [MessageChannel, BitChannel]
SENT, SAME, OTHER = Message((1, 2), "?"), Message((1, 2), "0"), Message((3, 4), "?")


@pytest.mark.parametrize(
    ("near", "cost"),
    [
        ({SENT: "1/5"}, "1/5"),
        ({}, "1/3"),
        ({SAME: "0"}, "2/3"),
        ({SAME: "1/6"}, "1/2"),
        ({OTHER: "1/10"}, "39/100"),
        ({OTHER: "1/4"}, "1/3"),
        ({OTHER: "1/4", SENT: "24/100"}, "24/100"),
    ],
)
def test_a_word_costs_what_the_distances_require(near, cost):
    near = {message: Fraction(distance) for message, distance in near.items()}
    assert least_cost(SENT, near, Fraction(1, 100), PAPER) == Fraction(cost)


def test_a_word_that_cannot_exist_is_refused():
    channel = MessageChannel(make_engine(), Fraction(1))
    with pytest.raises(ValueError, match="no word is at distances"):
        channel.send(Heard({channel.engine.message: 0, OTHER: "1/10"}))
    assert (channel.engine.round, channel.paid) == (1, 0)


@pytest.mark.parametrize(
    ("carrier", "foreign"), [(MessageChannel, Flips(1)), (BitChannel, Heard({}))]
)
def test_each_channel_refuses_the_others_corruption(carrier, foreign):
    with pytest.raises(ValueError, match="channel takes"):
        carrier(make_engine(), Fraction(1)).send(foreign)


@pytest.mark.parametrize("carrier", CHANNELS)
def test_a_corruption_over_the_budget_is_dropped(carrier):
    channel = carrier(make_engine(rounds=10), Fraction(1, 8))
    costs = [channel.send(Noise(share)).cost for share in ("1/2", "1/2", "1/2", "1/4", "1/4")]
    assert costs == [Fraction(1, 2), Fraction(1, 2), 0, Fraction(1, 4), 0]
    assert channel.corruption == Fraction(1, 8)


@pytest.mark.parametrize("carrier", CHANNELS)
@pytest.mark.parametrize("attack", ATTACKS[1:])
def test_each_attack_spends_most_of_its_budget_and_no_more(carrier, attack):
    channel = carrier(make_engine(rounds=320), Fraction(1, 10), attack)
    channel.play()
    assert Fraction(9, 100) < channel.corruption <= Fraction(1, 10)


@pytest.mark.parametrize("attack", ATTACKS)
def test_bits_are_paid_for_exactly_and_heard_as_the_spec_hears(attack):
    engine = make_engine(record=True)
    channel, events = BitChannel(engine, Fraction(1, 7), attack), []
    while not engine.finished:
        events.append(event := channel.play_one())
        for message, distance in event.near.items():
            flips = unpack_word(channel.received ^ channel.codeword(message)).bit_count()
            assert Fraction(flips, channel.ecc.length) == distance
        assert event.cost == event.near[event.sent]
    assert_spec_agrees(engine, spec_twin(engine), events)


def test_flips_and_forgeries_give_the_word_that_they_name():
    channel = BitChannel(make_engine(), Fraction(1))
    event = channel.send(Flips(0b1011))
    assert unpack_word(channel.received ^ channel.codeword(event.sent)) == 0b1011
    channel.send(Forgery(OTHER))
    assert np.array_equal(channel.received, channel.codeword(OTHER))
    assert channel.send(Forgery(OTHER, "1/12")).near[OTHER] == Fraction(1, 12)


@pytest.mark.parametrize("code", [Keyed(7), Keyed(7, 20), Keyed(7, 12)])
@pytest.mark.parametrize("attack", ATTACKS)
def test_the_compiled_bit_loop_equals_single_steps(attack, code):
    loop, steps = (
        BitChannel(make_engine(n0=10, rounds=60, code=code), Fraction(1, 12), attack) for _ in "ab"
    )
    loop.play()
    for _ in range(60):
        steps.play_one()
    assert (loop.paid, loop.engine.message) == (steps.paid, steps.engine.message)
    assert all(loop.engine.guess(role) == steps.engine.guess(role) for role in ("alice", "bob"))
