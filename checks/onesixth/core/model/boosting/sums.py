"""Sums over iterations, and probabilities as sums over finitely many runs."""

import z3
from attrs import frozen

from onesixth.core.kernel import Definition, Formula, assume, define_recursively
from onesixth.core.model.boosting.transcripts import REAL
from onesixth.core.model.boosting.vocabulary import BOOSTED_RUN, of_run

RUNS = z3.Int("runs")
"""The runs that can happen have the numbers from 0 to `RUNS` − 1."""
MASS = of_run("mass", REAL)()
"""The probability of `BOOSTED_RUN`."""


@frozen(eq=False)
class RunningSum:
    partial: Definition
    """Its first parameter is the number of terms."""

    def before(self, end: Formula, *others: Formula) -> Formula:
        """The sum of the terms from 0 to `end` − 1. `others` default to the other parameters."""
        return self.partial(end, *(others or self.partial.parameters[1:]))


def running_sum(name: str, term: Formula, index: Formula, *others: Formula) -> RunningSum:
    """The sums of `term` over `index`, for any values of the constants `others`."""
    last, zero = z3.substitute(term, (index, index - 1)), term.sort().cast(0)
    return RunningSum(
        define_recursively(name, [index, *others], zero, lambda earlier: earlier(*others) + last)
    )


def mass_of(name: str, holds: Formula, *others: Formula) -> RunningSum:
    """Before `RUNS`, this is the probability of `holds`, a formula about `BOOSTED_RUN`."""
    return running_sum(name, z3.If(holds, MASS, 0), BOOSTED_RUN, *others)


EVERY_RUN = mass_of("mass_of_every_run", z3.BoolVal(True))
DISTRIBUTION = assume(
    "there are finitely many runs, whose probabilities are not negative and add up to 1",
    z3.And(RUNS >= 0, MASS >= 0, EVERY_RUN.before(RUNS) == 1),
    [BOOSTED_RUN],
)
