"""The paper's ℓ and β, read from the spec's `paper_parameters`."""

import math

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, Theorem, assume
from onesixth.core.model.boosting.transcripts import N0
from onesixth.core.model.boosting.vocabulary import BETA, CHUNK, EPSILON, SCALE
from onesixth.core.model.reading import never_fails, reading
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.values import Native, StandIn, Value
from onesixth_spec.boosting import parameters as spec
from onesixth_spec.readings import PRINTED, REPAIRED, Reading

LOG_LOW, LOG_HIGH = z3.Reals("log_fourth_low log_fourth_high")
"""Any bounds on log⁴ n0, from 1 up."""


class _AnySizes(StandIn):
    """Stands for `Parameters`. The search's sizes only affect the length of the hash."""

    tests = 1

    def __init__(self, *, chunk: Formula, iterations: Formula, **_others: Value) -> None:
        self.chunk, self.iterations, self.search = chunk, iterations, self


@frozen(eq=False)
class SizesOfReading:
    formula: Formula
    """ℓ and β are those of `paper_parameters`."""
    ceilings: tuple[Formula, ...]
    """The integers that the source rounds up to."""
    never_raises: Theorem


@frozen(eq=False)
class PaperSizes:
    repaired: SizesOfReading
    printed: SizesOfReading
    hypothesis: Theorem


def _sizes_in(paper_reading: Reading) -> SizesOfReading:
    ceilings: list[Formula] = []
    bounds = [LOG_LOW >= 1, LOG_LOW <= LOG_HIGH]

    def ceiling(value: Formula) -> Formula:
        # Z3 does far better with a named integer than with its own rounding.
        ceilings.append(whole := z3.Int(f"{paper_reading.name}_ceiling_{len(ceilings)}"))
        bounds.append(z3.And(whole >= value, whole < value + 1))
        return whole

    evaluator = Evaluator(
        {
            spec.log_fourth: Native(lambda _n0: (LOG_LOW, LOG_HIGH)),  # type: ignore[attr-defined]
            spec.Parameters: Native(_AnySizes),
            math.ceil: Native(ceiling),
        }
    )
    sizes = reading(
        evaluator, lambda: evaluator.call(spec.paper_parameters, N0, EPSILON, paper_reading)
    )
    safe = never_fails(f"{paper_reading.name}-sizes", evaluator, [SCALE], bounds)
    formula = z3.And(*bounds, sizes.chunk == CHUNK, sizes.iterations == BETA)
    return SizesOfReading(formula, tuple(ceilings), safe)


def read_sizes() -> PaperSizes:
    repaired, printed = _sizes_in(REPAIRED), _sizes_in(PRINTED)
    hypothesis = assume(
        "ℓ and β are as repaired, or as printed with n0 ≥ log⁴ n0/ε",
        z3.Or(repaired.formula, z3.And(printed.formula, EPSILON * N0 >= LOG_LOW)),
    )
    return PaperSizes(repaired, printed, hypothesis)
