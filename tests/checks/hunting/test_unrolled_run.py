"""The hunt's unknowns against the spec on known values."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
import z3
from attrs import fields

from onesixth.cases.cached_decoding import numbered_setup
from onesixth.cases.reachable_runs import all_protocols, transcripts_up_to
from onesixth.core.model.facts import round_facts
from onesixth.core.model.inequalities import RoundFacts
from onesixth.core.symbolic.failures import any_failure
from onesixth.core.symbolic.terms import any_of, equals, iff, negate, value_in
from onesixth.hunting.unrolled.code import EdgeLabel, always_listed, message_in, option_in
from onesixth.hunting.unrolled.run import UnrolledRun
from onesixth.hunting.unrolled.solving import RunSolver
from onesixth.hunting.unrolled.words import Separation
from onesixth_spec.constants import PAPER
from onesixth_spec.deficit import decode_by_table
from onesixth_spec.execution import Instance, deliver, start
from onesixth_spec.labellings import edge_number, numbered_code, numbered_edges
from onesixth_spec.noiseless import Role, turns
from onesixth_spec.readings import PRINTED, REPAIRED
from onesixth_spec.symbols import EDGES, Message
from onesixth_spec.transcript_graph import tree_distance
from support.attacked_words import attacks


def unrolled(n0, epsilon, reading=PRINTED):
    apart = PAPER.other_token - epsilon
    return UnrolledRun(PAPER, reading, n0, epsilon, Separation(PAPER.same_token, apart, apart))


def symbol(run, number):
    edges = numbered_edges(99, 99, number)
    return EdgeLabel(run.evaluator.strings.lifted(edges[0][0]), edges[0][1]) if edges else number


def test_short_strings_behave_as_pythons_do():
    strings, count = unrolled(4, Fraction(1, 200)).evaluator.strings, z3.Int("count")
    a, b = strings.any_string("a", 3), strings.any_string("b", 2)
    texts = [strings.appended(a, strings.last(b)), strings.shortened(a), strings.prefix(a, count)]
    texts += [strings.prefix(a, b.length), strings.chosen(count > 1, a, b), strings.prefix(a, 2)]
    texts.append(strings.suffix(a, count))
    terms = [a.length, strings.ones(a), strings.equal(a, b), strings.starts_with(a, b)]
    terms += [strings.bit(a, count), strings.within(a, b, 2), strings.within(a, b, 3)]
    solver = RunSolver(0)
    for at, (x, y) in enumerate(product(transcripts_up_to(3), transcripts_up_to(2))):
        n = at % 4
        model = solver.model(strings.equal(a, x), strings.equal(b, y), count == n)
        wanted = [x + (y[-1:] or "0"), x[:-1], x[:n], x[: len(y)], x if n > 1 else y, x[:2]]
        assert [each.node.text_in(model) for each in texts] == [*wanted, x[n:]]
        apart = tree_distance(x, y)
        wanted = [len(x), x.count("1"), x == y, x.startswith(y)]
        wanted += [x[n : n + 1] == "1", apart <= 2, apart <= 3]
        assert [value_in(model, each) for each in terms] == wanted


def test_the_decoder_is_the_specs_on_scattered_labels():
    n0, epsilon, random, seen = 4, Fraction(2, 7), Random(0), set()
    run = unrolled(n0, epsilon)
    word = tuple(run.code.any_symbol(f"symbol_{layer}", n0) for layer in range(8))
    decoded = [run.code.decode(word[:length]) for length in range(len(word) + 1)]
    solver = RunSolver(0, *run.given)
    assert not solver.model(any_failure(run.failures))
    labels = [1, *(edge_number(*edge) for edge in product(transcripts_up_to(n0), EDGES))]
    for _ in range(25):
        numbers = tuple(random.choice([1, *random.sample(labels, 2)]) for _ in word)
        pairs = zip(word, numbers, strict=True)
        model = solver.model(*(run.evaluator.merger.equal(a, symbol(run, b)) for a, b in pairs))
        for length, vertex in enumerate(decoded):
            wanted = decode_by_table(numbered_code(n0), numbers[:length], epsilon)
            found = option_in(model, vertex)
            assert (found and found.node.text_in(model)) == wanted
            if length and numbered_edges(n0, length - 1, numbers[length - 1]):
                seen.add((always_listed(length, epsilon), wanted is not None))
    assert seen == {(True, True), (False, True), (False, False)}


def differences(terms, known):
    for field in fields(RoundFacts):
        ours, theirs = getattr(terms, field.name), getattr(known, field.name)
        if type(ours) is dict:
            yield from (negate(equals(ours[role], theirs[role])) for role in Role)
        else:
            yield negate(equals(ours, theirs))


def pinned_protocol(run, instance):
    for role in Role:
        party = getattr(run.instance, role)
        for turn in turns(role, instance.n0):
            bit = run.evaluator.evaluate(party.next_bit, turn)
            yield equals(bit, instance.party(role).next_bit(turn))


@pytest.mark.parametrize(
    ("n0", "epsilon", "reading", "rounds", "walks"),
    [
        (2, Fraction(1, 200), PRINTED, 2, 8),
        pytest.param(2, Fraction(1, 200), REPAIRED, 5, 8, marks=pytest.mark.slow),
        pytest.param(4, Fraction(1, 7), PRINTED, 5, 8, marks=pytest.mark.slow),
    ],
)
def test_each_run_of_the_spec_is_a_model_with_the_same_facts(n0, epsilon, reading, rounds, walks):
    run, random, cases = unrolled(n0, epsilon, reading), Random(n0), set()
    played = [run.advance() for _ in range(rounds)]
    for _ in range(walks):
        instance = Instance(numbered_setup(n0, epsilon), *random.choice([*all_protocols(n0)]))
        moment, pins, wrong, heard = start(instance), [*pinned_protocol(run, instance)], [], []
        for each in played:
            words = attacks(instance, moment)
            word = random.choice([words[0], *random.sample(words, 3)])
            deliveries = deliver(instance, moment, word.received)
            facts = round_facts(instance, reading, moment, word.received, word.corruption)
            heads = len(deliveries) == 1 or random.random() < 0.7
            delivery = deliveries[0 if heads else -1][1]
            heard.append(read := delivery.reaction.heard)
            if read:
                pins.append(each.distance == word.received.distance(read))
                read = Message(tuple(symbol(run, number) for number in read.token), read.delta)
            pins += [run.evaluator.merger.equal(each.heard, read), iff(each.heads, heads)]
            pins.append(each.corruption == word.corruption)
            wrong += [*differences(each.facts, facts), negate(each.cases[delivery.reaction.case])]
            cases.add(delivery.reaction.case)
            moment = delivery.after
        model = RunSolver(0, *run.given, *pins).model()
        assert [message_in(model, each.heard) for each in played] == heard
        differs = any_of(*wrong, any_failure(run.failures))
        assert not value_in(model, differs)
        # That no other model differs is quick to show only for a short run.
        assert rounds > 2 or not RunSolver(0, *run.given, *pins, differs).model()
    assert len(cases) >= 4
