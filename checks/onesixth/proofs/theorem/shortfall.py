"""The heart of Theorem 6.6: a party's potential is unlikely to end far below its drift."""

from fractions import Fraction
from functools import cache, partial

import z3
from attrs import frozen

from onesixth.core.axioms.exponential import exp
from onesixth.core.kernel import Definition, Formula, Theorem, induction, prove
from onesixth.core.model.coins import RUN, STEP, SetOfRuns, event
from onesixth.core.model.figures import SIDES
from onesixth.core.model.runs import ADAPTIVE, ROUND, ROUNDS, spent
from onesixth.core.model.setting import EPSILON
from onesixth.proofs.round_lemmas import lemma
from onesixth.proofs.theorem import endings, every_round
from onesixth.proofs.theorem.charged_rounds import ChargeLimit, charges
from onesixth.proofs.theorem.concentration import tail_bound, tail_exponent, union_bound
from onesixth.proofs.theorem.every_round import Allowances
from onesixth.proofs.theorem.exponential import increasing
from onesixth.proofs.variant_proofs import proofs_for
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading


@frozen(kw_only=True)
class Analysis:
    """A protocol, a potential, a kind of code, and the constants to try the proof with."""

    constants: Constants
    reading: Reading
    limit: ChargeLimit
    allowances: Allowances

    def rises(self) -> Theorem:
        return every_round.rises(self.constants, self.reading, self.limit.kind, self.allowances)

    def ending(self) -> tuple[Theorem, ...]:
        """What the potential says of the outputs after `ROUNDS` messages."""
        # It is the first thing to fail for rules that rewrite the past, and says so most plainly.
        proofs_for(self.constants).runs.only_grow()
        if self.allowances.is_own:
            return (endings.high_is_right(self.constants, self.limit.kind, self.allowances),)
        fixed = lemma("lemma-6.10", self.constants, self.reading).at((STEP, ROUNDS))
        return fixed, endings.verdicts(self.constants, self.allowances.ceiling)

    def expected_standing(self, epsilon: Formula, rounds: Formula) -> Formula:
        """The least expectation of `standing`, on numbers or on terms."""
        drift = self.constants.drift_bound(epsilon, Fraction(0))
        return rounds * drift - self.allowances.credit * self.limit.most(epsilon, rounds)

    def standing(self, role: Role, run: Formula, number: Formula) -> Formula:
        """V, with what the adversary has paid for given back."""
        paid = spent(number, run) * self.constants.corruption_cost
        return self.allowances.value[role](run, number) + self.allowances.debt + paid

    def highest_if_wrong(self, n0: Formula, spending: Formula) -> Formula:
        """If an output is wrong, some party's standing is at most this. On numbers or on terms."""
        found, paid = self.allowances, self.constants.corruption_cost * spending
        return found.slope * n0 + found.ceiling - 1 + found.debt + paid

    def phi(self, role: Role, run: Formula, number: Formula) -> Formula:
        """Φ: the standing with its credits, less the drift so far."""
        credits = charges[self.limit.kind](number, run) * self.allowances.credit
        drift = z3.ToReal(number) * self.constants.drift_bound(EPSILON, Fraction(0))
        return self.standing(role, run, number) + credits - drift


@cache
def _ignores_the_coin(total: Definition) -> Theorem:
    """A total up to round `STEP` is the same on both sides of the next round's coin."""
    same = z3.And([total(ROUND, side) == total(ROUND, RUN) for side in SIDES])
    return induction(
        "totals-ignore-later-coins",
        ROUND,
        z3.Implies(ROUND <= STEP, same),
        base=[total.unfold(0, run) for run in (RUN, *SIDES)],
        step=lambda so_far: [
            so_far,
            ADAPTIVE.at((ROUND, ROUND + 1)),
            *(total.unfold(ROUND + 1, run) for run in (RUN, *SIDES)),
        ],
    ).at((ROUND, STEP))


def unlikely(
    analysis: Analysis,
    failure: SetOfRuns,
    *,
    level: Formula,
    rate: Formula,
    exponent: Formula,
    given: list[Formula],
    by: list[Theorem],
) -> Theorem:
    """`given` implies that Pr[failure] ≤ 2·exp(exponent).

    `by` must show that a run fails only if some party's standing ends at `level` or under it.
    With t for how far `level` is below the expected standing, `exponent` must be at least
    −rate·t + K·(rate·gap)²/4.
    """
    constants, allowances = analysis.constants, analysis.allowances
    rounds, count = z3.ToReal(ROUNDS), charges[analysis.limit.kind]
    floor, start = level - analysis.expected_standing(EPSILON, rounds), z3.IntVal(0)
    from_zero = tail_exponent(rate, allowances.gap, floor, 0, rounds)
    suffices = prove("the-exponent-suffices", z3.And(rate >= 0, from_zero <= exponent), given=given)
    about_phi = [
        analysis.rises(),
        *(_ignores_the_coin(total) for total in (spent, count)),
        ADAPTIVE.at((ROUND, 0)),
        *(total.unfold(STEP + 1, run) for total in (spent, count) for run in (RUN, *SIDES)),
        analysis.limit.theorem(constants),
    ]
    at_the_start = [
        every_round.opens_well(constants, allowances),
        spent.unfold(0, RUN),
        count.unfold(0, RUN),
    ]

    def rarely(role: Role, short: SetOfRuns) -> Theorem:
        phi = partial(analysis.phi, role)
        tail = tail_bound(
            short, phi, floor=floor, gap=allowances.gap, rate=rate, given=given, by=about_phi
        )
        starts = prove(
            "phi-starts-at-0-or-more", phi(RUN, start) >= 0, given=given, by=at_the_start
        )
        reached = tail_exponent(rate, allowances.gap, floor, phi(RUN, start), rounds)
        helps = prove(
            "the-start-only-helps", reached <= exponent, given=given, by=[starts, suffices]
        )
        return prove(
            f"{role}-rarely-falls-short",
            short.probability <= exp(exponent),
            given=given,
            by=[tail, helps, increasing(reached, exponent)],
        )

    shortfalls = {
        role: event(f"{role}_short", analysis.standing(role, RUN, ROUNDS) <= level, ROUNDS)
        for role in Role
    }
    return prove(
        "either-party",
        failure.probability <= 2 * exp(exponent),
        given=given,
        by=[
            union_bound(failure, list(shortfalls.values()), given=given, by=by),
            *(rarely(role, short) for role, short in shortfalls.items()),
        ],
    )
