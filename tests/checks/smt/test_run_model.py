"""The hunt's encoding of a run against the spec, step by step."""

from collections import deque
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from onesixth.cases.cached_decoding import numbered_setup
from onesixth.cases.reachable_runs import (
    CorruptedWord,
    all_protocols,
    attacks,
    situation,
    transcripts_up_to,
)
from onesixth.hunting.beam_search import BeamSearch
from onesixth.hunting.bounded_search import HuntTarget
from onesixth.proofs.abstraction import hearing_of, is_heads, rules_of
from onesixth.proofs.spec_agreement import differing_facts, random_attack, random_instance
from onesixth.rounds.facts import round_facts
from onesixth.smt.by_hand import transcripts
from onesixth.smt.by_hand.history import History, Label
from onesixth.smt.by_hand.terms import Move
from onesixth.smt.by_hand.transcripts import Bits, Noiseless
from onesixth.smt.by_hand.unrolled_run import RunState, RunStep
from onesixth_spec.constants import PAPER
from onesixth_spec.execution import Instance, deliver, start
from onesixth_spec.labellings import edge_number, numbered_edges
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Guess, op_input, op_target, otimes
from onesixth_spec.protocol import ARBITRARY_TOKEN
from onesixth_spec.readings import PRINTED, REPAIRED
from onesixth_spec.symbols import EDGES
from onesixth_spec.transcript_graph import move, tree_distance


def noiseless(instance):
    def next_bit(bits):
        party = instance.bob if len(bits) % 2 else instance.alice
        return bool(party.next_bit("".join("01"[bit] for bit in bits)))

    return Noiseless(instance.n0, next_bit)


def label(n0, layer, symbol):
    for transcript, edge in numbered_edges(n0, layer, symbol):
        return Label(True, Bits.of(transcript, n0), Move.of(edge))
    return Label(False, Bits.of("", n0), Move())


def successors(instance, reading, moment, state, attack):
    """Compares one transition, and returns each next moment with its encoded state."""
    deliveries = deliver(instance, moment, attack.received)
    reaction = deliveries[0][1].reaction
    recorded = reaction.heard.token if reaction.heard else ARBITRARY_TOKEN
    token = tuple(label(instance.n0, 2 * moment.round - 2 + i, recorded[i]) for i in (0, 1))
    heard = hearing_of(instance, moment, attack, reaction)
    step = RunStep(state, heard, token, is_heads(reaction))
    facts = round_facts(instance, reading, moment, attack.received, attack.corruption)
    assert step.constraints()
    assert differing_facts(facts, step.round().facts()) == []
    following = []
    for _, delivery in deliveries:
        after = step.after(is_heads(delivery.reaction))[1]
        guess, sent = delivery.reaction.state.guess, delivery.after.message
        encoded = transcripts.Guess(Bits.of(guess.transcript, instance.n0), guess.weight)
        assert after.sides[moment.receiver].guess.equals(encoded)
        assert after.delta.equals(Move.of(sent.delta))
        for i in (0, 1):
            assert after.token[i].equals(label(instance.n0, 2 * moment.round + i, sent.token[i]))
        following.append((delivery.after, after))
    return following


def opening(instance, reading):
    return start(instance), RunState.opening(rules_of(instance, reading), noiseless(instance))


def test_the_operations_agree_on_every_small_input():
    every = transcripts_up_to(4)
    for first, second in product(every, every):
        a, b = Bits.of(first, 4), Bits.of(second, 4)
        distance = tree_distance(first, second)
        assert (a.within(b, distance), a.within(b, distance - 1)) == (True, False)
        if len(first) == 4:
            assert transcripts.op_target(a, b).equals(Move.of(op_target(first, second)))
    for transcript, edge in product(every, EDGES):
        moved = Bits.of(transcript, 4).moved(Move.of(edge))
        assert moved.equals(Bits.of(move(transcript, edge, 4), 4))
    for pair, role, transcript in product(list(all_protocols(4))[::17], Role, every):
        instance = Instance(numbered_setup(4, Fraction(1, 200)), *pair)
        party, protocol, bits = instance.party(role), noiseless(instance), Bits.of(transcript, 4)
        assert protocol.op_input(role, bits).equals(Move.of(op_input(party, transcript)))
        for edge, weight in product(EDGES, range(3 if len(transcript) == 4 else 1)):
            wanted = otimes(party, Guess(transcript, weight), edge)
            *edges, guess = protocol.otimes(role, transcripts.Guess(bits, weight), Move.of(edge))
            assert all(map(Move.equals, edges, map(Move.of, wanted.updates[-2:])))
            assert guess.weight == wanted.weight


def test_the_run_agrees_in_every_situation_at_n0_2():
    instance = Instance(numbered_setup(2, Fraction(1, 200)), *list(all_protocols(2))[2])
    queue, seen = deque([opening(instance, PRINTED)]), set()
    while queue:
        moment, state = queue.popleft()
        for attack in attacks(instance, moment, steps=1):
            for after, encoded in successors(instance, PRINTED, moment, state, attack):
                key = situation(instance, after)
                if key not in seen and after.alice.guess.weight == after.bob.guess.weight == 0:
                    seen.add(key)
                    queue.append((after, encoded))
    assert len(seen) > 100


@pytest.mark.parametrize("reading", [PRINTED, REPAIRED], ids=lambda reading: reading.name)
@pytest.mark.parametrize("n0", [2, 4, 6])
def test_the_run_agrees_on_random_walks(reading, n0):
    random = Random(n0)
    for epsilon in (Fraction(1, 200), Fraction(1, 7)) * 2:
        instance = random_instance(numbered_setup(n0, epsilon), n0, random)
        moment, state = opening(instance, reading)
        for _ in range(16):
            attack = random_attack(instance, moment, random)
            moment, state = random.choice(successors(instance, reading, moment, state, attack))


def test_the_run_agrees_where_a_clean_question_stops_decoding():
    target = HuntTarget(
        claim="lemma-6.11.4",
        reading=PRINTED,
        constants=PAPER,
        n0=10,
        rounds=30,
        epsilon=Fraction(1, 7),
    )
    plan = BeamSearch(target).run()
    instance = plan.scenario.instance()
    moment, state = opening(instance, PRINTED)
    for word in plan.words[:-1]:
        corruption = 0 if word.heard == moment.message else Fraction(2, 3)
        following = successors(
            instance, PRINTED, moment, state, CorruptedWord(word.received, corruption)
        )
        moment, state = following[0 if word.heads else -1]
    history = moment.state(moment.receiver).history
    assert instance.setup.decode(history + moment.message.token) is None
    for attack in attacks(instance, moment, steps=1)[:14]:
        successors(instance, PRINTED, moment, state, attack)


def test_the_encoded_decoder_agrees_on_scattered_labels():
    random, epsilon, answers = Random(0), Fraction(2, 7), set()
    for _ in range(60):
        setup, history, word = numbered_setup(6, epsilon), History(epsilon), ()
        for layer in range(0, 16, 2):
            edges = [(random.choice(transcripts_up_to(6)), random.choice(EDGES)) for _ in (0, 1)]
            token = tuple(edge_number(*edge) for edge in edges)
            history = history.with_token([label(6, layer + i, token[i]) for i in (0, 1)])
            word += token
            assert history.decodes == (setup.decode(word) is not None)
            answers.add(history.decodes)
    assert answers == {True, False}
