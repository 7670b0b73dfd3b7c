"""Python variants in many styles. Only their being read matters here, not what the lemmas say."""

import inspect

from onesixth_spec import operations, potential, protocol

IMPORTS = """
import functools, math, operator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import attrs
from attrs import evolve

from onesixth import Constants
from onesixth_spec import operations
from onesixth_spec.distribution import certainly, expectation, toss
from onesixth_spec.execution import deliver
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Branch, Guess, otimes_branch
from onesixth_spec.operations import op_input as old_op_input, op_target as old_op_target
from onesixth_spec.operations import otimes as old_otimes
from onesixth_spec.potential import rho as old_rho, val as old_val
from onesixth_spec.protocol import Case, PartyState, Reaction, awaited_token, last_token
from onesixth_spec.protocol import step as old_step, token_after
from onesixth_spec.received import ReceivedNear, uncorrupted
from onesixth_spec.symbols import DELTAS, QUESTION, REWIND, STAY, Message
from onesixth_spec.transcript_graph import common_length, evaluate, tree_distance
"""
SIBLING = """
from fractions import Fraction
LIMITS = {"heavy": 12, "slope": Fraction(5, 2)}
def is_heavy(guess):
    return guess.weight > LIMITS["heavy"]
"""

_TEXT = """
# piecewise-table
STEPS = [(Fraction(1, 10), 1), (Fraction(1, 5), Fraction(1, 2)), (Fraction(1, 3), Fraction(1, 9))]
def update_probability(distance):
    for limit, chance in STEPS:
        if distance < limit:
            return chance
    return 0
# quotient
def update_probability(distance):
    return (1 - 3 * distance) / (1 + distance)
# rounded
def update_probability(distance):
    return Fraction(math.floor(10 * (1 - 3 * distance)), 10)
answer_probability = lambda distance: Fraction(round(8 - 48 * distance), 8)
# polynomial
COEFFICIENTS = (1, -3, Fraction("0.25"))
def update_probability(distance: Fraction, /) -> Fraction:
    "A docstring."
    return sum(c * distance**i for i, c in enumerate(COEFFICIENTS))
# factory-and-partial
def linear(start, slope):
    def chance(distance):
        return max(0, min(1, start - slope * distance))
    return chance
def falling(distance, *, slope):
    return 1 - slope * distance
update_probability = linear(1, 3)
answer_probability = functools.partial(falling, slope=5)
# callable-object
@dataclass(frozen=True)
class Line:
    start: Fraction
    slope: int = 3
    def __call__(self, distance):
        return self.start - self.slope * distance
adopt_probability = Line(Fraction(1, 2))
# float-threshold-and-cache
@functools.lru_cache(maxsize=None)
def update_probability(distance):
    assert 0 <= distance <= 1, f"odd distance {distance}"
    return 1 if distance < 0.05 else 1 - 3 * distance
# papers-method
from onesixth_spec.constants import PAPER, clamp
def update_probability(distance):
    import fractions
    from math import ceil
    return clamp(PAPER.update_probability(distance) ** 2 - fractions.Fraction(ceil(distance), 99))
# halving-loop
def update_probability(distance):
    chance, limit, passes = Fraction(1), Fraction(1, 20), 0
    while distance > limit and passes < 4:
        chance /= 2
        limit *= 2
        passes += 1
    return chance
# sibling-helper
import limits
from limits import is_heavy
def update_probability(distance):
    return 1 - limits.LIMITS["slope"] * distance
def otimes(party, guess, instruction):
    return operations.otimes(party, guess, STAY if is_heavy(guess) else instruction)
# instruction-table
FLIP = {"0": "1", "1": "0"}
def op_input(party, transcript):
    said = old_op_input(party, transcript)
    return FLIP.get(said, said) if len(transcript) % 8 == 7 else said
# bit-by-str
def op_input(party, transcript):
    if not party.is_consistent(transcript):
        return "<"
    return str(party.next_bit(transcript)) if party.speaks_after(len(transcript)) else "1"
# own-consistency
def op_input(party, transcript):
    turns = enumerate(transcript)
    if any(party.says(transcript[:i]) != bit for i, bit in turns if party.speaks_after(i)):
        return REWIND
    return party.says(transcript) if party.speaks_after(len(transcript)) else "1"
# string-tests
def op_input(party, transcript):
    if transcript.endswith("0000") or transcript[:3] == "101" or transcript.count("1") > 9:
        return "<"
    if transcript.startswith(("1111", "1100")) and "0" in transcript[-3:]:
        return transcript[-1]
    return old_op_input(party, transcript)
# role-test
def op_input(party, transcript):
    if party.role == "bob" and party.role.other is Role.ALICE and int(transcript[-1:] or 0):
        return f"{1 - party.next_bit(transcript)}" if len(transcript) < party.n0 else "1"
    return old_op_input(party, transcript)
# target-by-slices
def op_target(target, transcript):
    if target[: len(transcript)] != transcript:
        return "<"
    return target[len(transcript) : len(transcript) + 1] or "1"
# target-by-rest
def op_target(target, transcript):
    rest = target[len(transcript) :]
    if not target.startswith(transcript):
        return "<"
    return rest[0] if rest else "1"
# target-by-common-length
def op_target(target, transcript):
    if (shared := common_length(target, transcript)) < len(transcript):
        return REWIND
    return target[shared] if shared < len(target) else "1"
# weight-halved
def otimes(party, guess, instruction):
    new = old_otimes(party, guess, instruction)
    return evolve(new, weight=guess.weight // 2) if new.weight < guess.weight else new
# match-on-a-tuple
def otimes(party, guess, instruction):
    match instruction, guess.weight:
        case "<", weight if weight > 3:
            return Guess(updates=f"{guess.updates}..", weight=weight - 2)
        case ("0" | "1", 7):
            return Guess(guess.updates + STAY * 2, 9)
        case _:
            return old_otimes(party=party, guess=guess, instruction=instruction)
# by-branch
CHANGES = {Branch.RAISE_WEIGHT: 2, Branch.LOWER_WEIGHT: -1}
def otimes(party, guess, instruction):
    if (branch := otimes_branch(party, guess, instruction)) in CHANGES:
        return Guess("".join([guess.updates, ".", "."]), guess.weight + CHANGES[branch])
    return old_otimes(party, guess, instruction)
# recent-rewinds
def otimes(party, guess, instruction):
    if guess.updates[-6:].count("<") >= 3 or guess.updates.endswith("<<.."):
        instruction = "."
    return old_otimes(party, guess, instruction)
# all-rewinds
def otimes(party, guess, instruction):
    tired = guess.updates.count(REWIND) > 10 or "<" in guess.updates[-4:-2]
    return old_otimes(party, guess, STAY if tired and instruction == REWIND else instruction)
# edges-in-a-list
def otimes(party, guess, instruction):
    new = old_otimes(party, guess, instruction)
    edges = []
    for edge in new.updates[len(guess.updates) :]:
        edges.append("." if edge == "<" and guess.weight else edge)
    return Guess(guess.updates + "".join(edges), new.weight)
# replaced-edges
def otimes(party, guess, instruction):
    new = old_otimes(party, guess, instruction)
    return Guess(new.updates[:-2] + new.updates[-2:].replace("<<", "<."), new.weight)
# rewinds-in-a-row
def otimes(party, guess, instruction):
    streak = 0
    for edge in guess.updates:
        streak = streak + 1 if edge == "<" else streak if edge == "." else 0
    return old_otimes(party, guess, "." if streak > 5 else instruction)
# repeated-rewind
def otimes(party, guess, instruction):
    if instruction == "<" and guess.weight == 0:
        count = min(2, len(guess.transcript))
        return Guess(guess.updates + "<" * count + "." * (2 - count), 0)
    return old_otimes(party, guess, instruction)
# decorated
def capped(limit):
    def decorate(rule):
        @functools.wraps(rule)
        def wrapper(*arguments, **keywords):
            guess = rule(*arguments, **keywords)
            return attrs.evolve(guess, weight=min(guess.weight, limit))
        return wrapper
    return decorate
otimes = capped(30)(old_otimes)
# changed-constants
def step(setup, party, state, received):
    slope = 3 + Fraction(1, 1 + abs(state.guess.weight))
    setup = evolve(setup, constants=evolve(setup.constants, update_slope=slope))
    return old_step(setup, party, state, received)
# wrapped-word
class Further:
    def __init__(self, word, extra):
        self.word = word
        self.extra = extra
    def distance(self, message):
        return self.word.distance(message) + self.extra
    def candidates(self, radius):
        return self.word.candidates(radius)
def step(setup, party, state, received):
    return old_step(setup, party, state, Further(received, setup.epsilon / 2))
# word-without-questions
class Deaf(NamedTuple):
    word: object
    def distance(self, message):
        return Fraction(1) if message.delta == "<" else self.word.distance(message=message)
    def candidates(self, radius):
        return [token for token in self.word.candidates(radius) if token != (0, 0)]
def step(setup, party, state, received):
    return old_step(setup, party, state, Deaf(received))
# always-heads
def step(setup, party, state, received):
    return certainly(old_step(setup, party, state, received)[0][1])
# likeliest-side
def step(setup, party, state, received):
    _, reaction = max(old_step(setup, party, state, received), key=operator.itemgetter(0))
    return [(1, reaction)]
# swapped-coin
def step(setup, party, state, received):
    outcomes = old_step(setup, party, state, received)
    if len(outcomes) == 2 and outcomes[0][1].case == Case.ADOPT:
        (p, heads), (q, tails) = outcomes
        return toss(p * Fraction(1, 2) ** min(state.guess.weight, 3), heads, tails)
    return outcomes
# sometimes-deaf
def step(setup, party, state, received):
    result = []
    for share, word in ((Fraction(9, 10), received), (Fraction(1, 10), ReceivedNear())):
        for chance, reaction in old_step(setup, party, state, word):
            result.append((share * chance, reaction))
    return tuple(result)
# always-asked
def _asked(reaction):
    return evolve(reaction, state=evolve(reaction.state, asked=True))
def step(setup, party, state, received):
    outcomes = old_step(setup, party, state, received)
    return tuple((p, _asked(r) if r.case.startswith("2") else r) for p, r in outcomes)
# by-history
def step(setup, party, state, received):
    rounds, rest = divmod(len(state.history), 4)
    jammed = state.history[-4:-2] == (0, 0)
    if jammed and rounds % 7 == 3 and rounds > party.n0 / setup.epsilon / 2:
        received = ReceivedNear(())
    return old_step(setup, party, state, received)
# own-distances
def step(setup, party, state, received):
    token = awaited_token(setup.code, state)
    distances = {delta: received.distance(Message(token, delta)) for delta in DELTAS}
    best, second = sorted(distances.values())[:2]
    if second - best < Fraction(1, 10):
        return old_step(setup, party, state, ReceivedNear())
    delta = min(distances, key=distances.get)
    return old_step(setup, party, state, ReceivedNear(((Message(token, delta), best),)))
# candidate-loop
def step(setup, party, state, received):
    radius = Fraction(1, 12)
    for token in sorted(received.candidates(radius)):
        question = Message(token, QUESTION)
        if received.distance(question) <= radius:
            return old_step(setup, party, state, received)
    return old_step(setup, party, evolve(state, asked=False), received)
# candidate-list
def step(setup, party, state, received):
    near = [Message(z, "?") for z in received.candidates(Fraction(1, 7))]
    near = sorted(near, key=received.distance)
    if near and received.distance(near[0]) == 0:
        print("a clean question for", party.role)
    return old_step(setup, party, state, received)
# own-decoder
def step(setup, party, state, received):
    def decode(word):
        vertex = setup.decode(word)
        return None if vertex is None or len(vertex) > len(state.guess.transcript) + 6 else vertex
    return old_step(evolve(setup, decode=decode), party, state, received)
# val-by-distance
def val(instance, reading, moment, role):
    guesses = [moment.state(each).guess.transcript for each in Role]
    return old_val(instance, reading, moment, role) if tree_distance(*guesses) < 5 else 0
# val-by-weights
def val(instance, reading, moment, role):
    mine, other = (getattr(moment, r).guess for r in (role, role.other))
    bonus = Fraction(mine.weight * other.weight, instance.n0 * moment.round)
    right = instance.truth.startswith(mine.transcript) and mine != other
    return old_val(instance, reading, moment, role) + bonus * right
# val-that-decays
def val(instance, reading, moment, role):
    weight = moment.state(role).guess.weight
    return old_val(instance, reading, moment, role) * (1 - Fraction(1, 2**weight))
# val-by-table
VALUES = {(True, True): Fraction(1, 2), (False, True): Fraction(1, 4)}
def val(instance, reading, moment, role):
    behind = {r for r in Role if 2 * moment.psi(r) < instance.n0}
    key = (role == moment.sender, role.other in behind)
    return VALUES.get(key, 0) * moment.message.is_question
# rho-written-out
def _outcomes(instance, moment):
    for chance, delivery in deliver(instance, moment, uncorrupted(instance.ecc, moment.message)):
        yield chance * delivery.update
def rho(instance, reading, moment, role):
    return 0 if role is moment.sender else max(sum(_outcomes(instance, moment)), 0)
# rho-by-a-near-word
def rho(instance, reading, moment, role):
    if role == moment.sender:
        return Fraction(0)
    word = ReceivedNear(((moment.message, Fraction(0)),))
    return expectation(deliver(instance, moment, word), lambda d: int(d.update))
"""


def _copy(module, names, *changes):
    """The spec's functions, pasted into a variant and edited there."""
    needs = ", ".join(n for n in vars(module) if not n.startswith("_") and n not in names)
    functions = "\n".join(inspect.getsource(getattr(module, name)) for name in names)
    for old, new in changes:
        assert old in functions
        functions = functions.replace(old, new)
    return f"from {module.__name__} import {needs}\n{functions}"


WRITTEN_VARIANTS = {
    **dict(block.split("\n", 1) for block in _TEXT.split("\n# ")[1:]),
    "copy-of-everything": "\n".join(
        [
            _copy(
                operations,
                ("op_input", "op_target", "otimes_branch", "otimes"),
                ("weight - 1", "max(weight - 2, 0)"),
            ),
            _copy(
                protocol,
                ("nearest", "step"),
                ("if state.asked and heard", "if (state.asked or guess.weight > 4) and heard"),
            ).replace(", op_input, op_target, otimes,", ","),
            _copy(potential, ("rho", "val"), ("own_psi < half", "own_psi <= half")),
        ]
    ),
}
