"""The sizes of Protocol 2, read from the spec's `Parameters` and `paper_parameters`."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, Theorem, assume, prove
from onesixth.core.model.boosting.transcripts import N0
from onesixth.core.model.boosting.vocabulary import BETA, CHUNK, EPSILON, SCALE
from onesixth.core.model.reading import never_fails, reading
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.merging import truth
from onesixth.core.symbolic.terms import lift
from onesixth.core.symbolic.values import Bound, Native, Value
from onesixth_spec.boosting import parameters as spec
from onesixth_spec.boosting.logarithms import log_fourth
from onesixth_spec.readings import PRINTED, REPAIRED, Reading

LOG_LOW, LOG_HIGH = z3.Reals("log_fourth_low log_fourth_high")
"""Any bounds on log⁴ n0, from 1 up."""


_BIT_LENGTH = z3.Function("bit_length", z3.IntSort(), z3.IntSort())


class _SizeEvaluator(Evaluator):
    """It names each rounding and each `bit_length`, and keeps what is known of them."""

    def __init__(self, label: str) -> None:
        logarithm = Native(lambda _n0: (LOG_LOW, LOG_HIGH))
        super().__init__({log_fourth: logarithm, math.ceil: Native(self._ceiling)})
        self._label = label
        self.ceilings: dict[str, Formula] = {}
        self.bounds = [LOG_LOW >= 1, LOG_LOW <= LOG_HIGH]
        self.bit_lengths: list[Formula] = []

    def _ceiling(self, value: Formula) -> Formula:
        # Z3 does far better with a named integer than with its own rounding.
        if (text := lift(value).sexpr()) not in self.ceilings:
            self.ceilings[text] = whole = z3.Int(f"{self._label}_ceiling_{len(self.ceilings)}")
            self.bounds.append(z3.And(whole >= value, whole < value + 1))
        return self.ceilings[text]

    def call(self, function: Value, /, *arguments: Value, **keywords: Value) -> Value:
        is_asked = isinstance(function, Bound) and function.function == "bit_length"
        if not (is_asked and z3.is_int(function.owner)) or arguments or keywords:
            return super().call(function, *arguments, **keywords)
        bits = _BIT_LENGTH(function.owner)
        self.bit_lengths.append(z3.If(function.owner == 0, bits == 0, bits >= 1))
        return bits

    def proved(self, name: str, contract: Callable[[], Value], *given: Formula) -> Theorem:
        """The contract is true, and nothing that was read so far raises an exception."""
        goal = reading(self, lambda: truth(contract()))
        known = [*given, *self.bounds, *self.bit_lengths]
        return prove(name, goal, given=known, by=[never_fails(name, self, [], known)])


def _are_kept_and_fit(n0: int, chunk: int, hash_length: int, iterations: int) -> bool:
    """The search has room for each party's tree, and the inner protocol for it and a chunk."""
    sizes = spec.Parameters(n0=n0, chunk=chunk, hash_length=hash_length, iterations=iterations)
    search = sizes.search
    return (
        (sizes.n0, sizes.chunk, sizes.iterations) == (n0, chunk, iterations)
        and sizes.hash_length == search.hash_length == hash_length
        and sizes.chunks == math.ceil(Fraction(n0, chunk))
        and search.depth >= n0
        and search.leaves >= max(1, iterations - 1)
        and search.length >= 0
        and search.length % 2 == sizes.inner_length % 2 == 0
        and sizes.inner_length > search.length + chunk
    )


def _are_the_papers(sizes: spec.Parameters, n0: int, epsilon: Fraction, is_repaired: bool) -> bool:
    """The hash is wide enough if tests·2^(−hash length) is at most 2^(−1/ε)."""
    low, high = log_fourth(n0)
    chunks = math.ceil(Fraction(n0, sizes.chunk))
    return (
        (sizes.n0, sizes.chunk) == (n0, math.ceil(high))
        and sizes.iterations == math.ceil(chunks / epsilon if is_repaired else n0 / (epsilon * low))
        and sizes.hash_length >= 1 / epsilon + sizes.search.tests.bit_length()
    )


@frozen(eq=False)
class SizesOfReading:
    formula: Formula
    """ℓ and β are those of `paper_parameters`."""
    ceilings: tuple[Formula, ...]
    """The integers that the source rounds up to."""
    contract: Theorem


@frozen(eq=False)
class PaperSizes:
    repaired: SizesOfReading
    printed: SizesOfReading
    hypothesis: Theorem
    contracts: tuple[Theorem, ...]
    """Of `Parameters`, and of `paper_parameters` in each reading."""


def _sizes_in(paper_reading: Reading) -> SizesOfReading:
    evaluator = _SizeEvaluator(paper_reading.name)
    sizes = reading(
        evaluator, lambda: evaluator.call(spec.paper_parameters, N0, EPSILON, paper_reading)
    )
    formula = z3.And(*evaluator.bounds, sizes.chunk == CHUNK, sizes.iterations == BETA)
    ceilings = tuple(evaluator.ceilings.values())
    contract = partial(
        evaluator.call, _are_the_papers, sizes, N0, EPSILON, paper_reading is REPAIRED
    )
    proof = evaluator.proved(f"{paper_reading.name}-sizes", contract, N0 >= 1, SCALE.formula)
    return SizesOfReading(formula, ceilings, proof)


def _any_sizes() -> Theorem:
    evaluator, half = _SizeEvaluator("any"), z3.Int("half_hash_length")
    contract = partial(evaluator.call, _are_kept_and_fit, N0, CHUNK, 2 * half, BETA)
    return evaluator.proved("any-sizes", contract, N0 >= 1, CHUNK >= 1, half >= 1, BETA >= 1)


def read_sizes() -> PaperSizes:
    repaired, printed = _sizes_in(REPAIRED), _sizes_in(PRINTED)
    hypothesis = assume(
        "ℓ and β are as repaired, or as printed with n0 ≥ log⁴ n0/ε",
        z3.Or(repaired.formula, z3.And(printed.formula, EPSILON * N0 >= LOG_LOW)),
    )
    contracts = _any_sizes(), repaired.contract, printed.contract
    return PaperSizes(repaired, printed, hypothesis, contracts)
