"""What the proofs take of real runs: the invariant, the trusted facts, and the symbolic round."""

from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest
import z3

from onesixth.cases.cached_decoding import numbered_setup, table_setup
from onesixth.core.model import moments
from onesixth.core.model.codes import staying_keeps_the_vertex
from onesixth.core.model.facts import round_facts
from onesixth.core.symbolic.terms import all_of, equals, lift
from onesixth.core.symbolic.values import options_of
from onesixth.hunting.spelling import Spelling
from onesixth.proofs.invariant import TIMED_PARTS
from onesixth.proofs.variant_proofs import proofs_for
from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.constants import PAPER
from onesixth_spec.execution import deliver, start
from onesixth_spec.labellings import portable_code
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Case, awaited_token, token_after
from onesixth_spec.readings import REPAIRED
from support.attacked_words import attacks
from support.small_protocols import reciting_instance

EPSILON = Fraction(1, 7)


def real_rounds():
    """On an injective code, and on codes whose labels collide so that rounds fall into S."""
    colliding = [table_setup(portable_code(1, size, 4), EPSILON, PAPER) for size in (3, 30, 1000)]
    random = Random(0)
    for setup in [*colliding, *[numbered_setup(4, EPSILON, PAPER)] * 3]:
        instance = reciting_instance(random.choice(["1001", "1110"]), setup)
        moment = start(instance)
        for _ in range(20):
            words = attacks(instance, moment)
            word = random.choice([words[0], random.choice(words)])
            deliveries = deliver(instance, moment, word.received)
            yield instance, moment, word, deliveries
            moment = random.choice(deliveries)[1].after


def test_real_runs_have_the_invariant_in_s_and_outside_it():
    seen = Counter()
    for instance, moment, _, deliveries in real_rounds():
        assert all(moments.shape(moment).values())
        assert all(part(instance, moment) for part in TIMED_PARTS.values())
        for _, delivery in deliveries:
            assert moments.path_only_grows(moment, delivery.after)
            assert moments.history_only_grows(moment, delivery.after)
        is_bad = is_bad_round(instance.setup, deliveries[0][1].after, moment.round)
        assert is_bad or moments.may_stay_outside_s(instance, moment)
        seen.update([is_bad, deliveries[0][1].reaction.case])
    assert set(seen) == {True, False, *Case}


@pytest.mark.parametrize("size", [2, 3])
def test_the_decoder_has_the_two_properties_that_are_trusted(size):
    found = Counter()
    for seed, epsilon in product(range(4), (Fraction(1, 7), Fraction(1, 200))):
        setup = table_setup(portable_code(seed, 8 * size, 2), epsilon, PAPER)
        for word in product(range(8 * size), repeat=2):
            if (vertex := setup.decode(word)) is not None:
                longer = word + token_after(setup.code, 2, vertex, "..")
                assert len(vertex) <= 2
                assert staying_keeps_the_vertex(setup, longer)
                found[setup.decode(longer) is None] += 1
    assert found[False] > 20
    assert found[True]


def condition_for(value, wanted):
    return next((when for when, option in options_of(value) if option == wanted), False)


def pinned(general, instance, moment, word, reaction):
    """That the symbolic round has the state, the word and the case of a real one."""
    spelling, unknown, pins = Spelling(PAPER), general.moment, []
    strings = {"truth": (general.setting.truth, instance.truth)}
    strings |= {r: (general.transcripts[r], moment.state(r).guess.transcript) for r in Role}
    decoded = next(each for _, each in options_of(general.decoded) if each is not None)
    if reaction.case in (Case.ADOPT, Case.ANSWER):
        strings["decoded"] = decoded, instance.setup.decode(reaction.state.history[:-2])
    for name, (bits, text) in strings.items():
        spelling.spell(name, bits.node, len(text))
        pins += [z3.Bool(f"{name}_digit_{at}") == (bit == "1") for at, bit in enumerate(text)]
    for role in Role:
        state, real = getattr(unknown, role), moment.state(role)
        pins += [state.guess.weight == real.guess.weight, state.asked == real.asked]
        pins += [getattr(unknown, f"{role}_psi") == moment.psi(role)]
    same = general.setting.evaluator.merger.equal
    awaited = awaited_token(instance.setup.code, moment.state(moment.receiver))
    pins += [general.half == 2, equals(general.epsilon, EPSILON), unknown.round == moment.round]
    pins += [same(unknown.message.token, general.awaited) == (moment.message.token == awaited)]
    pins += [condition_for(unknown.message.delta, moment.message.delta)]
    pins += [condition_for(general.case, reaction.case), general.corruption == word.corruption]
    if reaction.heard:
        heard = next(each for _, each in options_of(general.heard) if each is not None)
        pins += [general.received.entry(heard) == word.received.distance(reaction.heard)]
        pins += [condition_for(heard.delta, reaction.heard.delta)]
        pins += [
            same(heard.token, unknown.message.token)
            == (reaction.heard.token == moment.message.token)
        ]
    return lift(all_of(spelling.facts, *pins))


@pytest.mark.slow
@pytest.mark.parametrize("sender", Role)
def test_each_real_round_is_an_instance_of_the_symbolic_one(sender):
    """So no fact that the solver is told rules out something that happens."""
    runs = proofs_for(PAPER).runs
    general, solver, seen = runs.any_round(sender, REPAIRED), z3.SimpleSolver(), set()
    solver.add(lift(all_of(*runs.known_of(general))))
    for instance, moment, word, deliveries in real_rounds():
        if moment.sender is not sender:
            continue
        real = round_facts(instance, REPAIRED, moment, word.received, word.corruption)
        reaction, terms = deliveries[0][1].reaction, general.facts
        kind = reaction.case, real.round_outside, real.heard_right, real.is_question, real.rho
        if kind in seen:
            continue
        seen.add(kind)
        results = [equals(terms.drift[role], real.drift[role]) for role in Role]
        results += [equals(terms.rho, real.rho), terms.round_outside == real.round_outside]
        results += [equals(terms.expected_update, real.expected_update)]
        solver.push()
        solver.add(pinned(general, instance, moment, word, reaction), *results)
        assert solver.check() == z3.sat, (moment, word)
        solver.pop()
    assert len(seen) >= 12
