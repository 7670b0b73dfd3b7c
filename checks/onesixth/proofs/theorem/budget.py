"""The chance of a wrong output at one size and one budget, from the proof of Theorem 6.6."""

from fractions import Fraction
from math import ceil

import z3
from attrs import frozen

from onesixth.core.kernel import Theorem, prove
from onesixth.core.model.coins import RUN, STEP, event
from onesixth.core.model.setting import EPSILON, HALF, any_size
from onesixth.proofs.theorem import endings, every_round
from onesixth.proofs.theorem.charged_rounds import code_fits
from onesixth.proofs.theorem.concentration import tail_exponent
from onesixth.proofs.theorem.runs import ROUNDS, spent
from onesixth.proofs.theorem.shortfall import Analysis, unlikely
from onesixth_spec.boosting.logarithms import ln

LOG_STEP = Fraction(1, 10**6)


@frozen(kw_only=True)
class BudgetBound:
    """Its figures are a calculation. They are a guarantee once `theorem` has returned."""

    analysis: Analysis
    n0: int
    epsilon: Fraction
    rounds: int
    budget: Fraction

    @property
    def level(self) -> Fraction:
        """The highest standing that a party with a wrong guess can end with."""
        paid = self.analysis.constants.corruption_cost * self.budget * self.rounds
        return self.n0 + self.analysis.allowances.ceiling - 1 + paid

    @property
    def shortfall(self) -> Fraction:
        """How far below its expectation a standing must end for a wrong output."""
        return Fraction(self.analysis.expected_standing(self.epsilon, self.rounds)) - self.level

    @property
    def rate(self) -> Fraction:
        """The best one that the concentration bound allows."""
        gap = self.analysis.allowances.gap
        return max(Fraction(0), min(2 * self.shortfall / (gap * gap * self.rounds), 1 / gap))

    @property
    def exponent(self) -> Fraction:
        """A wrong output has probability at most 2·exp(exponent)."""
        gap = self.analysis.allowances.gap
        return Fraction(tail_exponent(self.rate, gap, -self.shortfall, 0, self.rounds))

    @property
    def log2_failure(self) -> Fraction:
        """Rounded up, and at most 0."""
        _, above_ln_2 = ln(2)
        return min(Fraction(0), LOG_STEP * ceil((1 + self.exponent / above_ln_2) / LOG_STEP))

    def theorem(self) -> Theorem:
        """Pr[the budget is kept and a party is wrong] ≤ 2·exp(exponent)."""
        analysis, number = self.analysis, z3.RealSort().cast
        sizes = [self.n0 == 2 * HALF, number(self.epsilon) == EPSILON, self.rounds == ROUNDS]
        prove("the-lemmas-cover-this-epsilon", any_size(analysis.constants), given=sizes)
        within = spent(ROUNDS, RUN) <= self.budget * self.rounds
        fixed = every_round.lemma("lemma-6.10", analysis.constants, analysis.reading)
        verdicts = endings.verdicts(analysis.constants, analysis.allowances.ceiling)
        return unlikely(
            analysis,
            event("wrong_within_budget", z3.And(within, z3.Not(endings.ends_right)), ROUNDS),
            level=number(self.level),
            rate=number(self.rate),
            exponent=number(self.exponent),
            given=[*sizes, code_fits(analysis.limit.kind)],
            by=[fixed.at((STEP, ROUNDS)), verdicts],
        )
