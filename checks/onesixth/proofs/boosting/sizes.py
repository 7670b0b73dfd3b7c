"""The spec's ℓ and β leave few iterations to the growing of the path."""

import math
from itertools import product

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, Theorem, assume, prove
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.values import Native, StandIn, Value
from onesixth.proofs.boosting.equations import never_fails, reading
from onesixth.proofs.boosting.transcripts import COUNT, N0
from onesixth.proofs.boosting.vocabulary import BETA, CHUNK, EPSILON, SCALE, SIZES
from onesixth_spec.boosting import parameters as spec
from onesixth_spec.readings import PRINTED, REPAIRED, Reading

_LOW, _HIGH = z3.Reals("log_fourth_low log_fourth_high")
"""Any bounds on log⁴ n0."""


class _AnySizes(StandIn):
    """Stands for `Parameters`. The search's sizes only affect the length of the hash."""

    tests = 1

    def __init__(self, *, chunk: Formula, iterations: Formula, **_others: Value) -> None:
        self.chunk, self.iterations, self.search = chunk, iterations, self


@frozen(eq=False)
class SizeLemma:
    paper_sizes: Theorem
    """The hypothesis: ℓ and β are the repaired ones, or the printed ones at n0 ≥ log⁴ n0/ε."""
    theorem: Theorem
    """If `COUNT` − 1 chunks fall short of n0, then `COUNT` ≤ (ε + ε²)·β."""


@frozen(eq=False)
class _ReadSizes:
    formula: Formula
    """ℓ and β are those of `paper_parameters`."""
    ceilings: list[Formula]
    never_raises: Theorem


def _sizes_in(paper_reading: Reading) -> _ReadSizes:
    ceilings: list[Formula] = []
    bounds = [_LOW >= 1, _LOW <= _HIGH]

    def ceiling(value: Formula) -> Formula:
        # Z3 does far better with a named integer than with its own rounding.
        ceilings.append(whole := z3.Int(f"{paper_reading.name}_ceiling_{len(ceilings)}"))
        bounds.append(z3.And(whole >= value, whole < value + 1))
        return whole

    evaluator = Evaluator(
        {
            spec.log_fourth: Native(lambda _n0: (_LOW, _HIGH)),  # type: ignore[attr-defined]
            spec.Parameters: Native(_AnySizes),
            math.ceil: Native(ceiling),
        }
    )
    sizes = reading(
        evaluator, lambda: evaluator.call(spec.paper_parameters, N0, EPSILON, paper_reading)
    )
    formula = z3.And(*bounds, sizes.chunk == CHUNK, sizes.iterations == BETA)
    safe = never_fails(f"{paper_reading.name}-sizes", evaluator, [SCALE], [formula])
    return _ReadSizes(formula, ceilings, safe)


def size_lemma() -> SizeLemma:
    repaired, printed = _sizes_in(REPAIRED), _sizes_in(PRINTED)
    long_enough = EPSILON * N0 >= _LOW
    sizes = assume(
        "ℓ and β are as repaired, or as printed with n0 ≥ log⁴ n0/ε",
        z3.Or(repaired.formula, z3.And(printed.formula, long_enough)),
    )
    # The algebra is done over the reals, where Z3 decides it.
    count, chunk, n0, beta, chunks = z3.Reals("any_count any_chunk any_n0 any_beta any_chunks")
    whole = [(count, COUNT), (chunk, CHUNK), (n0, N0), (beta, BETA)]
    short, few = (count - 1) * chunk < n0, count <= (EPSILON + EPSILON * EPSILON) * beta
    covering = prove(
        "chunks-cover", count - 1 < chunks, given=[short, chunk >= 1, chunks >= n0 / chunk]
    )
    rounded_first = prove(
        "repaired-iterations-suffice",
        few,
        given=[count <= chunks, beta >= 1, beta >= chunks / EPSILON],
        by=[SCALE],
    )
    large = [_LOW >= 1, chunk >= _LOW, EPSILON * n0 >= _LOW, beta >= n0 / (EPSILON * _LOW)]
    rounded_last = prove("printed-iterations-suffice", few, given=[short, *large], by=[SCALE])
    short, few = (
        z3.substitute(each, *((real, z3.ToReal(value)) for real, value in whole))
        for each in (short, few)
    )
    facts = [SIZES, sizes, repaired.never_raises, printed.never_raises, rounded_last.at(*whole)]
    for lemma, ceiling in product((covering, rounded_first), repaired.ceilings):
        facts.append(lemma.at(*whole, (chunks, ceiling)))
    return SizeLemma(sizes, prove("iterations-suffice", few, given=[short], by=facts))
