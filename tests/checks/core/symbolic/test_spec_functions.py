"""The spec's own functions on unknowns, against Python. The states need not be reachable."""

from fractions import Fraction
from functools import cache
from random import Random

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.values import NO_TEXT, Log, Native
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.layered import LayeredCode
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Guess, op_input, op_target, otimes
from onesixth_spec.potential import potential, rho, val
from onesixth_spec.protocol import PartyState, Setup, awaited_token, step
from onesixth_spec.readings import PRINTED, REPAIRED
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import DELTAS, EDGES, Message
from onesixth_spec.transcript_graph import common_length, evaluate, transcript_graph
from support.against_python import LONGEST, Comparison

N0 = 4


def party_of(role, key):
    return Party(role, N0, lambda bits: (bits.count("1") + key) % 2 if bits else 1)


def label(layer, vertex, edge):
    return (layer + len(vertex) + EDGES.index(edge)) % 3


def text_of(*characters):
    return "".join(characters)


def is_consistent_unrolled(party, bits):
    """A quantifier would let the solver allow more than Python's outcome."""
    turns = (at for at in range(LONGEST) if at < len(bits) and party.speaks_after(at))
    return all(party.says(bits[:at]) == bits[at] for at in turns)


def guess_of(edges, weight, size):
    return Guess(text_of(*(EDGES[edges // 4**at % 4] for at in range(size))), weight)


def setup_of(key):
    def decode(word):
        return (None, "", "10", "1011", "1101")[(word[-1] + key) % 5]

    return Setup(LayeredCode(transcript_graph(N0), 3, label), Fraction(1, 100), decode=decode)


def multiplied(edges, weight, key, instruction):
    party = party_of(Role.BOB if key > 2 else Role.ALICE, key)
    return otimes(party, guess_of(edges, weight, 3), EDGES[instruction])


def stepped(edges, weight, key, instruction, asked, q):
    setup, state = setup_of(key), PartyState(guess_of(edges, weight, 2), (1, 2), asked > 0)
    token = awaited_token(setup.code, state) if key % 2 else (key % 3, 0)
    word = ReceivedNear(((Message(token, DELTAS[instruction]), q),))
    return step(setup, party_of(Role.BOB, key), state, word)


def measured(edges, weight, key, instruction, asked):
    instance = Instance(setup_of(key), party_of(Role.ALICE, key), party_of(Role.BOB, 1))
    alice = PartyState(guess_of(edges // 16, 0, 2), (0, 0), True)
    bob = PartyState(guess_of(edges, weight, 2), (1, 2), asked > 0)
    message = Message(awaited_token(instance.setup.code, bob), DELTAS[instruction])
    moment = Moment(1, message, alice, bob, key - 1, weight)
    return (
        rho(instance, PRINTED, moment, Role.BOB),
        val(instance, PRINTED, moment, Role.ALICE),
        [potential(instance, REPAIRED, moment, role) for role in Role],
    )


VALUES = {
    "edges": range(256),
    "weight": range(3),
    "key": range(6),
    "instruction": (0, 1, 2, 3, 3),
    "asked": range(2),
    "q": [Fraction(n, 300) for n in (0, 1, 30, 47, 48, 50, 99, 100)],
}


@cache
def comparison_of(function):
    evaluator = Evaluator({Party.is_consistent: is_consistent_unrolled})
    evaluator.replacements[text_of] = Native(lambda *each: Log(NO_TEXT, each), takes_choices=True)
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    return Comparison(function, evaluator, [(z3.Real if n == "q" else z3.Int)(n) for n in names])


@pytest.mark.slow
@pytest.mark.parametrize("function", [multiplied, stepped, measured])
@given(seed=st.integers(0, 2**32))
@settings(max_examples=20)
def test_a_rule_of_the_protocol_gives_what_python_gives(function, seed):
    comparison, random = comparison_of(function), Random(seed)
    assert comparison.check([random.choice(VALUES[name]) for name in comparison.names]) is None


@pytest.mark.parametrize(
    ("function", "exact"),
    [
        (lambda s, t: op_target(s, t), True),
        (lambda s, a, c: op_input(party_of(Role.BOB if c else Role.ALICE, a), s), False),
        (lambda s, t: common_length(s, t), False),
        (lambda u, a: evaluate(u, a), False),
    ],
    ids=["op_target", "op_input", "common_length", "evaluate"],
)
def test_a_function_of_strings_of_any_length_allows_what_python_gives(function, exact):
    comparison = Comparison(function)
    for arguments in comparison.inputs(Random(0), 12):
        assert comparison.check(arguments, exact=exact) is None
