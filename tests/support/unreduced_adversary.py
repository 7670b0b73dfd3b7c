"""The adversary's decision process on real inputs, built by stepping the spec itself."""

import random
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil

import numpy as np

from onesixth.cases.cached_decoding import numbered_setup
from onesixth.optimal.problem import Objective
from onesixth_spec import protocol
from onesixth_spec.constants import Constants
from onesixth_spec.ecc import required_distance
from onesixth_spec.execution import Instance, start
from onesixth_spec.noiseless import Role, party_from_table, turns
from onesixth_spec.protocol import awaited_token, output, token_after
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import DELTAS, EDGES, QUESTION, Message

NO_EDGE = (1, 2)

OVERLAPPING = Constants(
    update_radius=Fraction(1, 2),
    update_slope=Fraction(3, 2),
    question_radius=Fraction(2, 5),
    adopt_base=Fraction(1),
    adopt_slope=Fraction(3, 2),
    answer_slope=Fraction(3, 2),
)
"""Radii so wide that one word can be within reach of two codewords."""


def random_instance(model, seed):
    generator = random.Random(seed)
    tables = {role: {t: generator.randrange(2) for t in turns(role, model.n0)} for role in Role}
    tables[Role.ALICE][""] = 1
    parties = (party_from_table(role, model.n0, tables[role]) for role in Role)
    return Instance(numbered_setup(model.n0, model.epsilon, model.constants), *parties)


def without_history(state):
    return state.guess.transcript, state.guess.weight, state.asked


def is_won(model, instance, objective, states, rounds, steps):
    outputs = [output(state, rounds) for state in states]
    return model.is_met(objective, steps * model.grid / rounds, instance.truth, outputs)


def questions(instance, round_number, avoided, every_token):
    """Questions naming every vertex and none: under one token each, or under every token."""
    tokens = {None: NO_EDGE}
    for token, vertex in _tokens(instance.setup.code, instance.n0, 2 * round_number - 2):
        if every_token or token not in avoided:
            tokens[token if every_token else vertex] = token
    return [Message(token, QUESTION) for token in tokens.values()]


@cache
def _tokens(code, n0, layer):
    vertices = ["".join(v) for n in range(min(layer, n0) + 1) for v in product("01", repeat=n)]
    pairs = ["".join(pair) for pair in product(EDGES, repeat=2)]
    return [
        (token_after(code, layer, v, p), code.graph.end(v + p)) for v in vertices for p in pairs
    ]


def words(model, sent, awaited, forgeable):
    """Each word that the triangle inequality allows: its cost, and its near codewords in steps."""
    steps, constants = model.grid.denominator, model.constants
    question_radius = int((constants.question_radius - model.epsilon) * steps)
    update_radius = max(int(constants.update_radius * steps), question_radius)

    def radius(message):
        return update_radius if message.token == awaited else question_radius

    def near(cost, *forged):
        return cost, ((sent, cost), *forged) if cost <= radius(sent) else forged

    yield from map(near, range(steps + 1))
    for message in {*forgeable, *(Message(awaited, delta) for delta in DELTAS)} - {sent}:
        gap = ceil(required_distance(sent, message, model.epsilon, constants) * steps)
        rivals = sent.token == message.token == awaited or sent.delta == message.delta == QUESTION
        for distance in range(radius(message) + 1):
            for cost in range(abs(gap - distance), min(gap + distance, steps) + 1):
                if not (rivals and cost == distance):
                    yield near(cost, (message, distance))


def unreduced_curves(model, instance, rounds, budget, *, every_token=False):
    """Each objective's value at 0 to `budget` steps. A party's histories are merged.

    The floats are exact as long as the coins' denominators are small powers of 2.
    """
    setup, states = instance.setup, {}
    affordable = np.tri(budget + 1)

    def name(round_number, role, state):
        states.setdefault(
            named := (round_number, role, (*without_history(state), state.memory)), state
        )
        return named

    @cache
    def reactions(receiver, near):
        round_number, role, _ = receiver
        received = ReceivedNear(tuple((message, steps * model.grid) for message, steps in near))
        # By way of the module, so that an applied variant is followed.
        outcomes = protocol.step(setup, instance.party(role), states[receiver], received)
        return tuple(
            (float(p), name(round_number + 2, role, reaction.state), reaction.message)
            for p, reaction in outcomes
        )

    @cache
    def moves(receiver, sent):
        awaited = awaited_token(setup.code, states[receiver])
        forgeable = questions(instance, receiver[0], (awaited, sent.token), every_token)
        possible = words(model, sent, awaited, forgeable)
        return {(cost, reactions(receiver, near)) for cost, near in possible if cost <= budget}

    @cache
    def readable(receiver, sent):
        """For speed, the answers that a party never looks at count as one."""
        is_read = sent.is_question or sent.token == awaited_token(setup.code, states[receiver])
        return sent if is_read or every_token else Message(NO_EDGE[::-1], "0")

    @cache
    def final(receiver, sender):
        ends = [states[receiver], states[sender]]
        spent = range(budget + 1)
        won = [[is_won(model, instance, aim, ends, rounds, s) for s in spent] for aim in Objective]
        return np.array(won)[:, None, :] * affordable

    @cache
    def value(receiver, sender, sent):
        """By objective, budget and steps spent."""
        if receiver[0] > rounds:
            return final(receiver, sender)
        best = np.zeros((len(Objective), budget + 1, budget + 1))
        for cost, outcomes in moves(receiver, sent):
            mean = sum(p * value(sender, after, readable(sender, m)) for p, after, m in outcomes)
            payable = best[:, :, : budget + 1 - cost]
            np.maximum(payable, mean[:, :, cost:], out=payable)
        return best

    first = start(instance)
    values = value(name(1, Role.BOB, first.bob), name(2, Role.ALICE, first.alice), first.message)
    return dict(zip(Objective, values[:, :, 0].tolist(), strict=True))
