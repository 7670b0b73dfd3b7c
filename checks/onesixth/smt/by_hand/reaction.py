"""The cases of Protocol 3, for any word that the ECC's distances allow."""

from fractions import Fraction

import z3
from attrs import frozen

from onesixth.rounds.statements import Term
from onesixth.smt.by_hand.terms import (
    Move,
    all_of,
    any_of,
    choose,
    iff,
    implies,
    larger,
    negate,
    smaller,
)
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Case
from onesixth_spec.readings import Reading


@frozen(eq=False)
class Rules:
    constants: Constants
    reading: Reading
    epsilon: Term
    token_distance: Term
    """The least distance between codewords with different tokens."""

    @property
    def question_radius(self) -> Term:
        return self.constants.question_radius - self.epsilon

    def clean_words_are_heard(self) -> Term:
        """No codeword lies within a radius of a different one that the receiver looks for."""
        return all_of(
            self.token_distance >= self.constants.update_radius,
            self.token_distance > self.question_radius,
            self.token_distance > 0,
            self.constants.same_token > self.question_radius,
            self.constants.same_token > 0,
        )


@frozen(eq=False)
class Pending:
    """The message in flight."""

    sender: Role
    delta: Move
    matches: Term
    """Its token is the one that the receiver awaits."""
    receiver_asked: Term

    @property
    def is_question(self) -> Term:
        return self.delta.idle

    @property
    def is_awaited(self) -> Term:
        return all_of(self.matches, self.receiver_asked)


@frozen(kw_only=True, eq=False)
class Hearing:
    """The adversary's choice: what the word is interpreted as, and from how far."""

    case_one: Term
    case_two: Term
    delta: Move
    sent_token: Term
    """The token heard is the one that was sent."""
    awaited_token: Term
    distance: Term
    corruption: Term

    @classmethod
    def fresh(cls, name: str, sent_token: Term, awaited_token: Term) -> "Hearing":
        return cls(
            case_one=z3.Bool(f"{name}_case_one"),
            case_two=z3.Bool(f"{name}_case_two"),
            delta=Move.fresh(f"{name}_delta"),
            sent_token=sent_token,
            awaited_token=awaited_token,
            distance=z3.Real(f"{name}_distance"),
            corruption=z3.Real(f"{name}_corruption"),
        )

    @property
    def interpreted(self) -> Term:
        return any_of(self.case_one, self.case_two)

    def is_right(self, pending: Pending) -> Term:
        return all_of(self.interpreted, self.sent_token, self.delta.equals(pending.delta))

    def is_wrong(self, pending: Pending) -> Term:
        return all_of(self.interpreted, negate(self.is_right(pending)))

    def separation(self, rules: Rules) -> Term:
        """How far the codeword heard is from the one sent, at least, if they differ."""
        return choose(self.sent_token, rules.constants.same_token, rules.token_distance)

    def competes(self, pending: Pending) -> Term:
        """The codeword sent is among those from which this case picks the nearest."""
        return choose(self.case_one, pending.matches, pending.is_question)


def possible(rules: Rules, pending: Pending, heard: Hearing, closed: bool = False) -> Term:
    """What the triangle inequality and the order of the cases say of any received word.

    `closed` admits the boundaries of the strict inequalities, so that extremes are attained.
    """

    def below(first: Term, second: Term) -> Term:
        return first <= second if closed else first < second

    update_radius, distance, alpha = rules.constants.update_radius, heard.distance, heard.corruption
    return all_of(
        distance >= 0,
        alpha >= 0,
        alpha <= 1,
        negate(all_of(heard.case_one, heard.case_two)),
        implies(heard.sent_token, iff(heard.awaited_token, pending.matches)),
        implies(heard.awaited_token, iff(heard.sent_token, pending.matches)),
        implies(heard.is_right(pending), distance == alpha),
        implies(heard.is_wrong(pending), distance + alpha >= heard.separation(rules)),
        implies(all_of(heard.interpreted, heard.competes(pending)), distance <= alpha),
        implies(
            heard.case_one,
            pending.receiver_asked,
            heard.awaited_token,
            below(distance, update_radius),
        ),
        implies(all_of(negate(heard.case_one), pending.is_awaited), alpha >= update_radius),
        implies(
            heard.case_two,
            heard.delta.idle,
            distance <= rules.question_radius,
            implies(all_of(pending.receiver_asked, heard.awaited_token), distance >= update_radius),
        ),
        implies(
            all_of(negate(heard.interpreted), pending.is_question),
            below(rules.question_radius, alpha),
        ),
    )


@frozen(eq=False)
class Decoded:
    """What CDec makes of a question's token, and what the receiver would do about it."""

    found: Term
    adoptable: Term
    """T* is complete and consistent with the receiver's input."""
    adoption: Move
    """op_T*(T)."""
    answer: Move
    """op_r(T*)."""

    @classmethod
    def fresh(cls, name: str) -> "Decoded":
        found, adoptable = z3.Bool(f"{name}_found"), z3.Bool(f"{name}_adoptable")
        return cls(found, adoptable, Move.fresh(f"{name}_adoption"), Move.fresh(f"{name}_answer"))


def cases(heard: Hearing, decoded: Decoded) -> dict[Case, Term]:
    return {
        Case.UPDATE: heard.case_one,
        Case.UNDECODED: all_of(heard.case_two, negate(decoded.found)),
        Case.ADOPT: all_of(heard.case_two, decoded.found, decoded.adoptable),
        Case.ANSWER: all_of(heard.case_two, decoded.found, negate(decoded.adoptable)),
        Case.UNREADABLE: negate(heard.interpreted),
    }


def heads_probability(rules: Rules, heard: Hearing, decoded: Decoded) -> Term:
    """p, or 0 where the case tosses no coin."""
    constants, case, zero = rules.constants, cases(heard, decoded), Fraction(0)
    update = 1 - constants.update_slope * heard.distance
    adopt = constants.adopt_base - constants.adopt_slope * heard.distance
    answer = 1 - constants.answer_slope * heard.distance
    unclamped = choose(
        case[Case.UPDATE],
        update,
        choose(case[Case.ADOPT], adopt, choose(case[Case.ANSWER], answer, zero)),
    )
    return larger(zero, smaller(Fraction(1), unclamped))


def as_instruction(delta: Move) -> Move:
    """δ̂ in Case 1, where a question counts as the bit 1."""
    return Move.of("1").when(delta.idle, delta)


def response(heard: Hearing, decoded: Decoded, heads: Term) -> tuple[Move, Move]:
    """The instruction that the receiver applies, and the δ that it sends."""
    case = cases(heard, decoded)
    adoption = decoded.adoption.when(case[Case.ADOPT])
    instruction = as_instruction(heard.delta).when(case[Case.UPDATE], adoption)
    return instruction.when(heads), decoded.answer.when(all_of(heads, case[Case.ANSWER]))
