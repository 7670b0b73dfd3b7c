"""The menu of moves, and the code that scripted runs are played on."""

from fractions import Fraction
from random import Random

import pytest
from attrs import evolve

from onesixth.cases.cached_decoding import numbered_setup, table_setup
from onesixth.cases.moves import GRID, Menu, ScriptedCorruption
from onesixth.cases.step_search import random_run, random_script
from onesixth.cases.steps import tabled_script
from onesixth_spec.constants import PAPER
from onesixth_spec.execution import deliver, start
from onesixth_spec.symbols import Message

EPSILON = Fraction(1, 7)


@pytest.mark.parametrize(
    ("asked", "corruption"), [(None, Fraction(7, 12)), (0, Fraction(7, 12)), (1, 1)]
)
def test_a_forgery_costs_the_least_that_the_ecc_allows_or_more(asked, corruption):
    instance = tabled_script(2, EPSILON, PAPER, {"": 1}).instance()
    menu = Menu(instance, start(instance))
    sent = menu.moment.message
    move = ScriptedCorruption(Message(sent.token, "0"), Fraction(1, 12), corruption=asked)
    assert menu.corruption(move) == corruption
    assert menu.received(move).near == ((move.target, move.distance), (sent, corruption))


def test_the_cheapest_jam_is_unreadable_and_one_flip_fewer_is_heard():
    random, costly = Random(0), 0
    for step in random_run(random, random_script(random, 4, EPSILON, PAPER), 20):
        menu = Menu(step.instance, step.before)
        jam = menu.cheapest_jam()
        milder = [evolve(jam, distance=jam.distance - Fraction(1, GRID))] if jam.distance else []
        for move in (jam, *milder):
            (_, delivery), *_ = deliver(step.instance, step.before, menu.received(move))
            assert (delivery.reaction.heard is None) is (move is jam)
        costly += len(milder)
    assert costly


def test_merged_labels_are_decoded_as_the_deficit_table_decodes_them():
    random, changed = Random(0), 0
    for _ in range(60):
        merges = tuple((at % 8, random.randrange(32), random.randrange(32)) for at in range(40))
        setup, injective = numbered_setup(2, EPSILON, PAPER, merges), numbered_setup(2, EPSILON)
        table, word = table_setup(setup.code, EPSILON), ()
        for label in setup.code.encode("".join(random.choices("01<.", k=8))):
            word += (label if random.random() < 0.7 else random.randrange(32),)
            assert setup.decode(word) == table.decode(word)
            changed += setup.decode(word) != injective.decode(word)
    assert changed
