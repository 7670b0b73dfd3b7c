"""Lemmas 6.10 to 6.12, as inequalities over the facts of one round.

The facts are exact numbers when they come from the spec, and solver terms when they come from a
model. Both go through the functions here, so a proof, a hunt and a replay test the same statement.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from attrs import frozen

from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import REPAIRED, Reading

Term: TypeAlias = Any
"""A Python truth value or number, or a Z3 expression."""


@frozen(kw_only=True, eq=False)
class RoundFacts:
    """Round k: the state while its message is pending, and what its delivery does."""

    sender: Role
    half: Term
    """n0/2."""
    epsilon: Term
    corruption: Term
    psi: Mapping[Role, Term]
    weight: Mapping[Role, Term]
    correct: Mapping[Role, Term]
    """1 if the party's guess is the true transcript, and otherwise 0."""
    is_question: Term
    rho: Term
    """The receiver's."""
    val: Mapping[Role, Term]
    heard_right: Term
    heard_wrong: Term
    expected_update: Term
    least_update: Term
    drift: Mapping[Role, Term]
    round_outside: Term
    """k is not in S."""
    window_outside: Term
    """None of k − 1, k and k + 1 is in S, however the coin falls."""


@frozen(eq=False)
class Inequality:
    """If every condition holds, then `value` ≥ `bound`."""

    name: str
    party: Role
    conditions: tuple[Term, ...]
    value: Term
    bound: Term


Inequalities: TypeAlias = Callable[[RoundFacts, Constants, Reading], list[Inequality]]


def _allowance(facts: RoundFacts, constants: Constants) -> Term:
    """3ε + 3α."""
    return constants.gain - constants.drift_bound(facts.epsilon, facts.corruption)


def psi_fixes_output(
    facts: RoundFacts, _constants: Constants, reading: Reading
) -> list[Inequality]:
    """Lemma 6.10. The repair makes the hypothesis of (ii) strict."""
    inequalities = []
    for role in Role:
        lead, weight, correct = (
            facts.psi[role] - facts.half,
            facts.weight[role],
            facts.correct[role],
        )
        behind = lead < 0 if reading.name == REPAIRED.name else lead <= 0
        inequalities += [
            Inequality("score for a right guess (1 or 0)", role, (lead >= 0,), correct, 1),
            Inequality("weight", role, (lead >= 0,), weight, lead),
            Inequality("score for a wrong guess (1 or 0)", role, (behind,), 1 - correct, 1),
            Inequality("n0/2 − ψ", role, (behind,), -lead, weight),
        ]
    return inequalities


def clean_messages_help(facts: RoundFacts, _constants: Constants, _: Reading) -> list[Inequality]:
    """Lemma 6.11(1)."""
    receiver = facts.sender.other
    return [
        Inequality("ρ", receiver, (facts.round_outside,), facts.rho, 0),
        Inequality("Λ", receiver, (facts.round_outside, facts.heard_right), facts.least_update, 0),
    ]


def lost_progress_is_paid(facts: RoundFacts, constants: Constants, _: Reading) -> list[Inequality]:
    """Lemma 6.11(2)."""
    shortfall, bound = facts.expected_update - facts.rho, -_allowance(facts, constants)
    return [Inequality("E[Λ] − ρ", facts.sender.other, (facts.round_outside,), shortfall, bound)]


def forgery_is_paid(facts: RoundFacts, constants: Constants, _: Reading) -> list[Inequality]:
    """Lemma 6.11(3)."""
    conditions = (facts.round_outside, facts.heard_wrong)
    bound = constants.drift_bound(facts.epsilon, facts.corruption)
    return [Inequality("E[Λ]", facts.sender.other, conditions, facts.expected_update, bound)]


def _question_has_worth(facts: RoundFacts, constants: Constants, role: Role) -> list[Inequality]:
    conditions = (facts.round_outside, facts.is_question)
    worth = facts.val[role] + facts.rho
    return [Inequality("val + ρ", role, conditions, worth, constants.question_value)]


def own_question_has_worth(facts: RoundFacts, constants: Constants, _: Reading) -> list[Inequality]:
    """Lemma 6.11(4)."""
    return _question_has_worth(facts, constants, facts.sender)


def other_question_has_worth(
    facts: RoundFacts, constants: Constants, _: Reading
) -> list[Inequality]:
    """Lemma 6.11(5)."""
    return _question_has_worth(facts, constants, facts.sender.other)


def potential_rises(facts: RoundFacts, constants: Constants, _: Reading) -> list[Inequality]:
    """Lemma 6.12, for Ψ^A and for Ψ^B."""
    bound = constants.drift_bound(facts.epsilon, facts.corruption)
    conditions = (facts.window_outside,)
    return [Inequality("drift", role, conditions, facts.drift[role], bound) for role in Role]


STATEMENTS: dict[str, Inequalities] = {
    "lemma-6.10": psi_fixes_output,
    "lemma-6.11.1": clean_messages_help,
    "lemma-6.11.2": lost_progress_is_paid,
    "lemma-6.11.3": forgery_is_paid,
    "lemma-6.11.4": own_question_has_worth,
    "lemma-6.11.5": other_question_has_worth,
    "lemma-6.12": potential_rises,
}


def broken(inequalities: list[Inequality]) -> list[Inequality]:
    """Those that fail, among inequalities over the spec's numbers."""
    return [each for each in inequalities if all(each.conditions) and each.value < each.bound]
