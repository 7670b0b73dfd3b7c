"""What the proof of Theorem 6.6 says of one round, evaluated on runs of the spec with no solver."""

from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from onesixth.cases.cached_decoding import numbered_setup, table_setup
from onesixth.cases.moves import Menu
from onesixth.core.model.face_value import face_value
from onesixth.core.model.moments import is_misread
from onesixth.core.promises import CodeKind
from onesixth.proofs.theorem.every_round import ALLOWANCES
from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.constants import PAPER
from onesixth_spec.distribution import expectation
from onesixth_spec.execution import deliver, start
from onesixth_spec.labellings import numbered_edges, portable_code
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import potential
from onesixth_spec.protocol import awaited_token
from onesixth_spec.readings import REPAIRED
from onesixth_spec.symbols import Message
from onesixth_spec.transcript_graph import evaluate
from support.attacked_words import attacked_word, attacks
from support.small_protocols import reciting_instance

EPSILON = Fraction(1, 7)


def random_word(random, instance, moment):
    words = attacks(instance, moment)
    return random.choice([words[0], random.choice(words)])


def parting_word(_random, instance, moment):
    """Bob hears nothing while forged answers lead Alice so far that her token will not decode."""
    menu, sent = Menu(instance, moment), moment.message
    if moment.round > 18:
        return attacked_word(menu, menu.towards(sent))
    if moment.receiver is Role.BOB:
        return attacked_word(menu, menu.towards(sent, Fraction(1, 3)))
    forged = Message(awaited_token(instance.setup.code, moment.alice), "1")
    return attacked_word(menu, menu.towards(forged))


def rounds_of(kind):
    if kind is CodeKind.INJECTIVE:
        runs = [(numbered_setup(4, EPSILON, PAPER), "1001", random_word)] * 4
        runs += [(numbered_setup(16, EPSILON, PAPER), "1" * 16, parting_word)]
    else:
        codes = [portable_code(seed, size, 4) for seed in range(2) for size in (3, 100, 1000)]
        runs = [(table_setup(code, EPSILON, PAPER), "1001", random_word) for code in codes]
    random = Random(0)
    for setup, truth, next_word in runs:
        instance = reciting_instance(truth, setup)
        moment = start(instance)
        for _ in range(22):
            word = next_word(random, instance, moment)
            deliveries = deliver(instance, moment, word.received)
            yield instance, moment, PAPER.drift_bound(EPSILON, word.corruption), deliveries
            moment = random.choice(deliveries)[1].after


def is_charged(kind, instance, moment, after):
    if kind is CodeKind.INJECTIVE:
        return is_misread(instance.setup, after)
    return is_bad_round(instance.setup, after, moment.round)


@pytest.mark.parametrize("kind", CodeKind)
def test_the_face_value_rises_on_runs_of_the_spec_but_not_without_its_credit(kind):
    allowed, seen = ALLOWANCES[kind], Counter()
    for instance, moment, bound, deliveries in rounds_of(kind):
        (charged,) = {is_charged(kind, instance, moment, each.after) for _, each in deliveries}
        for role in Role:
            before = face_value(instance, moment, role)
            sides = [(p, face_value(instance, each.after, role)) for p, each in deliveries]
            surplus = expectation(sides, Fraction) - before - bound
            assert surplus + charged * allowed.credit >= 0
            assert abs(sides[0][1] - sides[-1][1]) <= allowed.gap
            assert before <= moment.psi(role) + instance.n0 // 2 + allowed.ceiling
            assert charged or before == potential(instance, REPAIRED, moment, role).total
            seen[charged, surplus < 0] += 1
    assert seen[False, False] > 50
    assert seen[True, True]


def test_an_injective_code_decodes_to_the_head_of_the_last_symbols_edge_or_to_nothing():
    decode, found = numbered_setup(2, EPSILON, PAPER).decode, Counter()
    for word in product((0, 4, 5), range(3, 16), range(32)):
        heads = [evaluate(tail + edge)[:2] for tail, edge in numbered_edges(2, 2, word[-1])]
        assert decode(word) in (None, *heads)
        found[decode(word)] += 1
    assert len(found) == 8
