"""The chance of a wrong output at one size and one budget, from the proof of Theorem 6.6."""

from fractions import Fraction

import z3
from attrs import frozen

from onesixth.core.kernel import Theorem, prove
from onesixth.core.model.setting import any_size
from onesixth.core.statements.scaling import BudgetStatement, log2_of_bound, wrong_within_budget
from onesixth.proofs.theorem.concentration import tail_exponent
from onesixth.proofs.theorem.shortfall import Analysis, unlikely


@frozen(kw_only=True)
class BudgetBound:
    """Its figures are a calculation. They are a guarantee once its `statement` is proved."""

    analysis: Analysis
    n0: int
    epsilon: Fraction
    rounds: int
    budget: Fraction

    @property
    def level(self) -> Fraction:
        """The highest standing that a party with a wrong guess can end with."""
        return Fraction(self.analysis.highest_if_wrong(self.n0, self.budget * self.rounds))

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
        return log2_of_bound(self.exponent)

    def statement(self) -> BudgetStatement:
        return wrong_within_budget(
            self.analysis.constants,
            self.analysis.limit.kind,
            n0=self.n0,
            epsilon=self.epsilon,
            rounds=self.rounds,
            budget=self.budget,
            exponent=self.exponent,
        )

    def theorem(self, statement: BudgetStatement) -> Theorem:
        analysis, number, given = self.analysis, z3.RealSort().cast, list(statement.given)
        prove("the-lemmas-cover-this-epsilon", any_size(analysis.constants), given=given)
        return unlikely(
            analysis,
            statement.failure,
            level=number(self.level),
            rate=number(self.rate),
            exponent=number(self.exponent),
            given=given,
            by=list(analysis.ending()),
        )
