"""Which branches and boundaries of Protocol 3 a `step` request reaches."""

from fractions import Fraction

from onesixth.cases.guesses import route_to
from onesixth.cases.listeners import Listener, Near
from onesixth.conformance.adapters.requests import RequestedCode
from onesixth.conformance.adapters.spec_side import deficits, setup_for
from onesixth.conformance.comparison import present
from onesixth.core.variants.python import PythonVariant
from onesixth_spec.constants import Constants
from onesixth_spec.deficit import listed
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Branch, otimes_branch
from onesixth_spec.protocol import Case, PartyState, Reaction
from onesixth_spec.symbols import DELTAS, QUESTION

REQUIRED = (
    *(f"case {case}" for case in Case),
    *(f"⊗ {branch}" for branch in Branch),
    *(f"case 1, heard {delta}" for delta in DELTAS),
    "case 1, certain",
    "case 1, though case 2 applies too",
    "case 1, not the nearest codeword",
    "case 2.1, empty list",
    "case 2.1, list of two",
    "case 2.1, tie at 1 − ε",
    *(f"case 2.2, instruction {instruction}" for instruction in "01<"),
    *(f"case 2.3, answer {answer}" for answer in "01<"),
    "case 2.3, certain",
    "case 2.3, forged complete transcript",
    "case 2.3, empty transcript",
    "answer at the update radius",
    "question at the question radius",
    "question between the radii",
    "awaited token, but had not asked",
    "instruction under another token",
    "nothing near",
    "weight over 2^32",
    *(f"case {case}, epsilon under 1/1224" for case in Case),
)


def step_labels(
    party: Party,
    code: RequestedCode,
    epsilon: Fraction,
    state: PartyState,
    near: Near,
    constants: Constants,
) -> list[str]:
    listener = Listener(setup_for(code, epsilon, constants), party, state)
    reactions = listener.reactions(near)
    heads = reactions[0][1]
    if isinstance(constants, PythonVariant):
        # The other labels describe the paper's rules.
        return [f"case {heads.case}"]
    details = _details(listener, code, near, heads)
    details["epsilon under 1/1224"] = epsilon < Fraction(1, 1224)
    details["certain"] = len(reactions) == 1 and heads.case in (Case.UPDATE, Case.ANSWER)
    return [
        f"case {heads.case}",
        *(f"case {heads.case}, {detail}" for detail in present(details)),
        f"⊗ {otimes_branch(party, state.guess, heads.instruction)}",
        *present(_word_labels(listener, near)),
        *present({"weight over 2^32": state.guess.weight > 2**32}),
    ]


def _details(
    listener: Listener, code: RequestedCode, near: Near, heads: Reaction
) -> dict[str, object]:
    if heads.heard is None:
        return {}
    if heads.case is Case.UPDATE:
        distance = dict(near).get(heads.heard, Fraction(1))
        as_question = heads.heard.is_question and distance <= listener.question_radius
        return {
            f"heard {heads.heard.delta}": True,
            "though case 2 applies too": as_question,
            "not the nearest codeword": any(other < distance for _, other in near),
        }
    word = listener.state.history + heads.heard.token
    table = deficits(code, word, listener.setup.epsilon, listener.setup.constants)
    found = listed(table)
    if heads.case is Case.UNDECODED:
        return {
            "empty list": not found,
            "list of two": len(found) == 2,
            "tie at 1 − ε": 0 in table.values(),
        }
    if heads.case is Case.ADOPT:
        return {f"instruction {heads.instruction}": True}
    return {
        f"answer {heads.message.delta}": True,
        "forged complete transcript": len(min(found)) == listener.party.n0,
        "empty transcript": found == {""},
    }


def _word_labels(listener: Listener, near: Near) -> dict[str, object]:
    awaited, asked = listener.answer(QUESTION).token, listener.state.asked
    outer, inner = listener.update_radius, listener.question_radius
    answers = [distance for message, distance in near if message.token == awaited]
    others = [(message, distance) for message, distance in near if message.token != awaited]
    questions = [distance for message, distance in others if message.is_question]
    return {
        "answer at the update radius": asked and outer in answers,
        "question at the question radius": inner in questions,
        "question between the radii": any(inner < distance < outer for distance in questions),
        "awaited token, but had not asked": answers and not asked,
        "instruction under another token": len(others) > len(questions),
        "nothing near": not near,
    }


def step_is_well_posed(
    party: Party,
    code: RequestedCode,
    epsilon: Fraction,
    state: PartyState,
    near: Near,
    constants: Constants,
) -> bool:
    in_turn = len(state.history) % 4 == (2 if party.role is Role.ALICE else 0)
    possible = Listener(setup_for(code, epsilon, constants), party, state).is_possible(near)
    return in_turn and possible and route_to(party, state.guess.updates) is not None
