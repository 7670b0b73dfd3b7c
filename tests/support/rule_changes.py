"""Python variants as a researcher might write them, each with what becomes of a lemma."""

from attrs import frozen

_IMPORTS = """
from fractions import Fraction

from attrs import evolve

from onesixth import Constants
from onesixth_spec.operations import Guess
from onesixth_spec.operations import op_input as old_op_input
from onesixth_spec.operations import op_target as old_op_target
from onesixth_spec.operations import otimes as old_otimes
from onesixth_spec.potential import rho as old_rho
from onesixth_spec.potential import val as old_val
from onesixth_spec.protocol import Case, PartyState, last_token
from onesixth_spec.protocol import step as old_step
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import Message
"""


@frozen
class RuleChange:
    claim: str
    verdict: str
    text: str

    def written(self, folder):
        path = folder / "change.py"
        path.write_text(_IMPORTS + self.text, encoding="utf-8")
        return path


def _deaf_when(condition):
    return f"""
def step(setup, party, state, received):
    if {condition}:
        return old_step(setup, party, state, ReceivedNear())
    return old_step(setup, party, state, received)
"""


def _rewinding_when(condition):
    return f"""
def changed(setup, party, state, reaction):
    if not ({condition}):
        return reaction
    guess = old_otimes(party, old_otimes(party, state.guess, "."), "<")
    token = last_token(setup.code, guess.updates)
    following = PartyState(guess, reaction.state.history[:-2] + token, True)
    return evolve(reaction, state=following, message=Message(token, "?"))

def step(setup, party, state, received):
    outcomes = old_step(setup, party, state, received)
    return tuple((p, changed(setup, party, state, reaction)) for p, reaction in outcomes)
"""


def _decoding_to(result):
    return f"""
def step(setup, party, state, received):
    def decode(word):
        vertex = setup.decode(word)
        return {result}
    return old_step(evolve(setup, decode=decode), party, state, received)
"""


def _zero_when(term, condition):
    return f"""
def {term}(instance, reading, moment, role):
    return Fraction(0) if {condition} else old_{term}(instance, reading, moment, role)
"""


def _breaks(claim, text):
    return RuleChange(f"lemma-{claim}", "refuted", text)


def _keeps(claim, text):
    return RuleChange(f"lemma-{claim}", "proved", text)


RULE_CHANGES = {
    "deaf-at-weight-20": _breaks("6.12", _deaf_when("state.guess.weight >= 20")),
    "deaf-near-round-100": _breaks("6.12", _deaf_when("196 <= len(state.history) < 204")),
    "deaf-at-tiny-epsilon": _breaks("6.12", _deaf_when("6000 * setup.epsilon <= 1")),
    "deaf-at-n0-16": _breaks("6.12", _deaf_when("party.n0 == 16")),
    "deaf-when-all-are-large": _breaks(
        "6.12",
        _deaf_when(
            "party.n0 >= 16 and state.guess.weight >= 20 and len(state.history) >= 200 "
            "and setup.epsilon <= Fraction(1, 6000)"
        ),
    ),
    "deaf-by-a-product": _breaks("6.12", _deaf_when("state.guess.weight * party.n0 == 42")),
    "weight-capped-at-20": _breaks(
        "6.10",
        """
def otimes(party, guess, instruction):
    new = old_otimes(party, guess, instruction)
    return Guess(new.updates, min(new.weight, 20))
""",
    ),
    "heavy-guess-never-rewinds": _breaks(
        "6.10",
        """
def is_heavy(guess):
    return guess.weight > 12

def otimes(party, guess, instruction):
    if instruction == "<" and is_heavy(guess):
        return old_otimes(party, guess, ".")
    return old_otimes(party, guess, instruction)
""",
    ),
    "rewind-takes-two": _breaks(
        "6.10",
        """
def otimes(party, guess, instruction):
    if instruction != "<" or guess.weight == 0:
        return old_otimes(party, guess, instruction)
    return Guess(guess.updates + "..", max(guess.weight - 2, 0))
""",
    ),
    "complete-guess-is-rewound": _breaks(
        "6.12",
        """
def op_input(party, transcript):
    if party.n0 >= 16 and len(transcript) == party.n0 and party.is_consistent(transcript):
        return "<"
    if len(transcript) == 14 and party.is_consistent(transcript):
        return "<"
    return old_op_input(party, transcript)
""",
    ),
    "target-lost-at-bit-12": _breaks(
        "6.10",
        """
def op_target(target, transcript):
    if 11 <= len(transcript) <= 12 < len(target):
        return "0"
    return old_op_target(target, transcript)
""",
    ),
    "half-val": _breaks(
        "6.12",
        """
def val(instance, reading, moment, role):
    return old_val(instance, reading, moment, role) / 2
""",
    ),
    "val-ends-at-round-100": _breaks("6.12", _zero_when("val", "moment.round >= 100")),
    "rho-ignores-a-lead": _breaks(
        "6.12", _zero_when("rho", "abs(moment.alice_psi - moment.bob_psi) > 9")
    ),
    "no-val-at-psi-minus-9": _breaks("6.12", _zero_when("val", "moment.psi(role) == -9")),
    "no-rho-at-length-9": _breaks(
        "6.12", _zero_when("rho", "len(moment.state(role).guess.transcript) == 9")
    ),
    "one-transcript-is-rewound": _breaks(
        "6.12",
        """
def op_input(party, transcript):
    return "<" if transcript == "1011010" else old_op_input(party, transcript)
""",
    ),
    "undecoded-rewinds-at-weight-7": _breaks(
        "6.12", _rewinding_when("reaction.case is Case.UNDECODED and state.guess.weight == 7")
    ),
    "stale-decoder": _breaks(
        "6.12", _decoding_to("setup.decode(state.history) if len(state.history) > 60 else vertex")
    ),
    "undecoded-means-own-guess": _keeps(
        "6.12", _decoding_to("state.guess.transcript if vertex is None else vertex")
    ),
    "squared-adoption": _breaks(
        "6.12",
        """
def adopt_probability(distance):
    rest = 1 - 6 * distance
    return rest * rest / 2
""",
    ),
    "narrow-notch": _breaks(
        "6.12",
        """
def update_probability(distance):
    if Fraction(1, 100) < distance < Fraction(1, 99):
        return 0
    return 1 - 3 * distance
""",
    ),
    "one-bad-distance": _breaks(
        "6.12",
        """
def answer_probability(distance):
    return 0 if distance == Fraction(1, 35) else 1 - 6 * distance
""",
    ),
    "slightly-cubic": _breaks(
        "6.12",
        """
def update_probability(distance):
    return 1 - 3 * distance - distance**3 / 10
""",
    ),
    "same-probabilities-by-a-helper": _keeps(
        "6.12",
        """
def falling(start, slope, distance):
    if slope * distance >= start:
        return 0
    return min(1, max(0, start - slope * abs(distance)))

def update_probability(distance):
    return falling(1, 3, distance)

def adopt_probability(distance):
    return falling(Fraction(1, 2), 3, distance)
""",
    ),
    "curved-update-paid-for": _keeps(
        "6.12",
        """
CONSTANTS = Constants(corruption_cost=5)

def update_probability(distance):
    return 1 - 3 * distance - 3 * distance * distance
""",
    ),
    "val-shifted": _keeps(
        "6.12",
        """
def val(instance, reading, moment, role):
    return old_val(instance, reading, moment, role) + Fraction(7, 3)
""",
    ),
    "deaf-at-a-weight-that-never-comes": _keeps("6.12", _deaf_when("state.guess.weight < 0")),
    "deafness-keeps-the-count": _keeps("6.10", _deaf_when("state.guess.weight >= 20")),
    "stay-written-out": _keeps(
        "6.12",
        """
def otimes(party, guess, instruction):
    if instruction == ".":
        return Guess(guess.updates + "..", guess.weight)
    return old_otimes(party, guess, instruction)
""",
    ),
}
