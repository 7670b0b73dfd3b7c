"""Steps that several proofs of Section 4 take."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.boosting.sums import DISTRIBUTION, RUNS, RunningSum
from onesixth.core.model.boosting.vocabulary import BOOSTED_RUN
from onesixth.core.statement import Statement

MassAt: TypeAlias = tuple[RunningSum, *tuple[Formula, ...]]
"""A sum over the runs, and then any values for its other parameters."""


def prove_claim(name: str, statement: Statement, by: Iterable[Theorem]) -> Theorem:
    """The last step of a claim's proof."""
    theorem = prove(name, statement.conclusion, given=statement.given, by=by)
    return theorem.as_claim(statement.claim_id)


def first_sum(total: RunningSum, *others: Formula) -> Theorem:
    """The sum of no terms is 0. `others` are as for `RunningSum.before`."""
    return total.partial.unfold(0, *(others or total.partial.parameters[1:]))


def next_sum(total: RunningSum, *others: Formula) -> Theorem:
    """The sum with one more term. `others` are as for `RunningSum.before`."""
    index, *parameters = total.partial.parameters
    return total.partial.unfold(index + 1, *(others or parameters))


def compare_masses(
    name: str,
    masses: Sequence[MassAt],
    relation: Callable[..., Formula],
    by: Iterable[Theorem],
) -> Theorem:
    """`relation` holds of these probabilities, as `by` shows that adding a run keeps it true."""

    def before(end: Formula) -> Formula:
        return relation(*(total.before(end, *others) for total, *others in masses))

    summed = induction(
        name,
        BOOSTED_RUN,
        before(BOOSTED_RUN),
        base=[first_sum(*each) for each in masses],
        step=lambda so_far: [so_far, DISTRIBUTION, *by, *(next_sum(*each) for each in masses)],
    )
    return prove(name, before(RUNS), by=[DISTRIBUTION, summed.at((BOOSTED_RUN, RUNS))])
