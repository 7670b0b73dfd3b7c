"""ρ, val and the change in Ψ over one round, however the guesses themselves are modelled."""

from collections.abc import Mapping
from fractions import Fraction

from attrs import frozen

from onesixth.rounds.statements import RoundFacts, Term
from onesixth.smt.by_hand.reaction import Hearing, Pending, Rules
from onesixth.smt.by_hand.terms import Sum, all_of, any_of, choose, negate, only_if, smaller, total
from onesixth_spec.constants import clamp
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Repair


@frozen(eq=False)
class Effect:
    """Whether an update is good or bad. It is neutral if neither."""

    good: Term
    bad: Term

    @property
    def value(self) -> Term:
        return choose(self.good, 1, choose(self.bad, -1, 0))

    def scaled(self, amount: Fraction = Fraction(1)) -> Sum:
        return [(self.good, amount), (self.bad, -amount)]


@frozen(kw_only=True, eq=False)
class Standing:
    """What the potential needs to know of a moment."""

    pending: Pending
    half: Term
    psi: Mapping[Role, Term]
    weight: Mapping[Role, Term]
    correct: Mapping[Role, Term]
    both_empty: Term
    direct: Effect
    """Of the pending message's own instruction, on the receiver."""
    adoptable: Term
    """A clean question would lead to Subcase 2.2, if it entered Case 2."""
    adoption: Effect


@frozen(eq=False)
class Outcome:
    """One side of the coin."""

    effect: Effect
    after: Standing
    next_outside: Term
    """Round k + 1 is not in S."""


def rho(rules: Rules, standing: Standing) -> Sum:
    """The receiver's ρ. At most one of the addends counts."""
    constants, pending = rules.constants, standing.pending
    updates = all_of(pending.is_awaited, constants.update_radius > 0)
    adopts = all_of(
        negate(updates), pending.is_question, rules.question_radius >= 0, standing.adoptable
    )
    adoption = standing.adoption.scaled(clamp(constants.adopt_base))
    return only_if(updates, standing.direct.scaled()) + only_if(adopts, adoption)


def val(rules: Rules, standing: Standing, role: Role) -> Sum:
    own_behind, other_behind = (standing.psi[each] < standing.half for each in (role, role.other))
    is_sender = role is standing.pending.sender
    counts = any_of(own_behind, negate(other_behind)) if is_sender else other_behind
    if rules.reading.has(Repair.EMPTY_GUESSES):
        certain = any_of(*(when for when, amount in rho(rules, standing) if amount == 1))
        counts = all_of(counts, negate(all_of(standing.both_empty, certain)))
    return [(all_of(standing.pending.is_question, counts), rules.constants.question_value)]


def _receivers_share(standing: Standing, role: Role, change: Sum) -> Sum:
    """What a change of at most 1 in the receiver's ψ adds to `role`'s potential.

    For the sender it passes through min(ψ + change, n0/2) − min(ψ, n0/2), with ψ an integer.
    """
    if role is not standing.pending.sender:
        return change
    psi, half = standing.psi[role.other], standing.half
    return [
        (all_of(when, psi < half if amount > 0 else psi <= half), amount) for when, amount in change
    ]


def _outlook(rules: Rules, standing: Standing, role: Role) -> Sum:
    """Ψ, less the part that the two ψ alone contribute."""
    return _receivers_share(standing, role, rho(rules, standing)) + val(rules, standing, role)


def potential_change(rules: Rules, before: Standing, outcome: Outcome, role: Role) -> Sum:
    spent = [(when, -amount) for when, amount in _outlook(rules, before, role)]
    made = _receivers_share(before, role, outcome.effect.scaled())
    return spent + made + _outlook(rules, outcome.after, role)


@frozen(kw_only=True, eq=False)
class Round:
    rules: Rules
    before: Standing
    heard: Hearing
    probability: Term
    heads: Outcome
    tails: Outcome
    previous_outside: Term
    round_outside: Term

    def expected(self, on_heads: Sum, on_tails: Sum) -> Term:
        return total(on_heads, self.probability) + total(on_tails, 1 - self.probability)

    def change(self, outcome: Outcome, role: Role) -> Sum:
        return potential_change(self.rules, self.before, outcome, role)

    def facts(self) -> RoundFacts:
        before, heads, tails = self.before, self.heads, self.tails
        never_heads, never_tails = self.probability <= 0, self.probability >= 1
        next_outside = all_of(
            any_of(never_heads, heads.next_outside), any_of(never_tails, tails.next_outside)
        )
        return RoundFacts(
            sender=before.pending.sender,
            half=before.half,
            epsilon=self.rules.epsilon,
            corruption=self.heard.corruption,
            psi=before.psi,
            weight=before.weight,
            correct={role: choose(before.correct[role], 1, 0) for role in Role},
            is_question=before.pending.is_question,
            rho=total(rho(self.rules, before)),
            val={role: total(val(self.rules, before, role)) for role in Role},
            heard_right=self.heard.is_right(before.pending),
            heard_wrong=self.heard.is_wrong(before.pending),
            expected_update=self.expected(heads.effect.scaled(), tails.effect.scaled()),
            least_update=smaller(
                choose(never_heads, 1, heads.effect.value),
                choose(never_tails, 1, tails.effect.value),
            ),
            drift={r: self.expected(self.change(heads, r), self.change(tails, r)) for r in Role},
            round_outside=self.round_outside,
            window_outside=all_of(self.previous_outside, self.round_outside, next_outside),
        )
