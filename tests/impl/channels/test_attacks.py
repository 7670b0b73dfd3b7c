from fractions import Fraction
from random import Random

import pytest

from onesixth.simulation.traces.spec_runs import as_received
from onesixth_impl.channels.corruptions import Forgery, Noise
from onesixth_impl.channels.greedy_potential import potential_after
from onesixth_impl.channels.messages import MessageChannel
from onesixth_impl.values import Message
from onesixth_spec.distribution import sample
from onesixth_spec.execution import deliver, start
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import potential
from onesixth_spec.readings import REPAIRED
from support.engines import make_engine, spec_twin


def outputs(attack, budget, n0=20):
    engine = make_engine(n0=n0, epsilon=Fraction(1, 200), rounds=200 * n0)
    MessageChannel(engine, Fraction(budget), attack).play()
    return engine.truth, engine.output("alice"), engine.output("bob")


def test_impersonation_wins_just_over_one_sixth_and_not_under():
    truth, alice, _ = outputs("impersonate", "17/100")
    assert len(alice.transcript) == len(truth)
    assert alice.transcript != truth
    assert alice.confidence > 0
    truth, alice, bob = outputs("impersonate", "16/100")
    assert alice.transcript == bob.transcript == truth


def test_jamming_makes_every_question_unreadable_while_it_can_pay():
    channel = MessageChannel(make_engine(), Fraction(1, 5), "jam")
    assert {channel.play_one().reaction.case for _ in range(40)} == {"3"}


def test_bursts_are_stretches_of_half_flipped_messages():
    channel = MessageChannel(make_engine(rounds=320), Fraction(1, 8), "burst")
    pattern = "".join({0: " ", 0.5: "x"}[channel.play_one().cost] for _ in range(320))
    assert pattern.count("x") == 80
    assert min(map(len, pattern.split())) == 5


@pytest.mark.parametrize("seed", range(6))
def test_the_greedy_adversarys_potential_is_the_specs(seed):
    """Up to a constant, among the forged answers and jamming, along a noisy run."""
    random, engine = Random(seed), make_engine(n0=2 + seed % 2 * 2, seed=seed, rounds=30)
    channel, instance = MessageChannel(engine, Fraction(1), "greedy"), spec_twin(engine)
    moment, compared = start(instance), 0
    while not engine.finished:
        if engine.receiver.state.asked:
            words = [{Message(engine.awaited, delta): Fraction(0)} for delta in "01<"] + [{}]
            gaps = set()
            for instruction, near in enumerate(words):
                ((_, delivery),) = deliver(instance, moment, as_received(near))
                states = engine.receiver.state, engine.sender.state
                arguments = engine.labelling.code, channel.rules, *states, instruction, 3, 0.5
                found = potential_after(engine.trie.tree, *arguments)
                gaps.add(potential(instance, REPAIRED, delivery.after, Role.ALICE).total - found)
            assert len(gaps) == 1
            compared += 1
        forgery = Forgery(Message(engine.awaited, random.choice("01<<")))
        event = channel.send(random.choice([None, None, None, Noise("1/2"), forgery]))
        moment = sample(deliver(instance, moment, as_received(event.near)), event.coin).after
    assert compared > 10
