"""What a measurement of the scaling conditions (Definition 4.2) came to."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

from attrs import asdict, frozen

from onesixth.cases.binomial import exact_interval, is_implausible
from onesixth_spec.scaling import Output, scaling_outcome

FORMAT = 1


@frozen
class Observation:
    """One run, reduced to what Definition 4.2 looks at."""

    clause: int
    good: bool
    consistent: bool
    corruption: Fraction
    least_epsilon: Fraction
    """The run is on the good side for this ε and each larger one."""


def observe(
    rho: Fraction,
    epsilon: Fraction,
    corruption: Fraction,
    truth: str,
    outputs: Sequence[Output],
    consistent: bool,
) -> Observation:
    outcome, lead = scaling_outcome(rho, epsilon, corruption, truth, outputs), 1 - corruption / rho
    if wrong := [output.confidence for output in outputs if output.transcript != truth]:
        least = lead + max(Fraction(0), *wrong)
    else:
        least = lead - max(Fraction(0), min(output.confidence for output in outputs))
    return Observation(
        outcome.clause, outcome.good, consistent, corruption, max(Fraction(0), least)
    )


@frozen(kw_only=True)
class ClauseEstimate:
    applied: int
    """The runs whose corruption put them under this clause."""
    failures: int
    low: Fraction
    high: Fraction
    """The Clopper–Pearson interval for the chance that a run comes under the clause and fails."""


@frozen(kw_only=True)
class ScalingCell:
    """The runs of one adversary at one budget."""

    adversary: str
    budget: Fraction
    corruption: Fraction
    """The mean share of the bits that it flipped."""
    inconsistent: int
    """Runs with an output that contradicts its party's input, or a confidence outside [0, 1]."""
    first: ClauseEstimate
    second: ClauseEstimate
    fits: bool
    fitted_epsilon: Fraction
    clean_epsilon: Fraction


def tolerated_failures(runs: int, failure: Fraction, risk: Fraction) -> int:
    """The most failures that do not show their probability to be over `failure`."""
    return (
        bisect_left(range(runs + 1), True, key=lambda k: is_implausible(k, runs, failure, risk)) - 1
    )


def summarise(
    adversary: str, budget: Fraction, runs: Sequence[Observation], tolerated: int, level: Fraction
) -> ScalingCell:
    def estimate(clause: int) -> ClauseEstimate:
        under = [run for run in runs if run.clause == clause]
        failures = sum(not run.good for run in under)
        low, high = exact_interval(failures, len(runs), level)
        return ClauseEstimate(applied=len(under), failures=failures, low=low, high=high)

    first, second = estimate(1), estimate(2)
    needed = sorted((run.least_epsilon for run in runs), reverse=True)
    inconsistent = sum(not run.consistent for run in runs)
    return ScalingCell(
        adversary=adversary,
        budget=budget,
        corruption=sum((run.corruption for run in runs), Fraction(0)) / len(runs),
        inconsistent=inconsistent,
        first=first,
        second=second,
        fits=not inconsistent and first.failures + second.failures <= tolerated,
        fitted_epsilon=needed[tolerated],
        clean_epsilon=needed[0],
    )


@frozen(kw_only=True)
class ScalingReport:
    """A test of the claim that a scheme is (rho, scaling_epsilon, failure)-scaling."""

    scheme: str
    """The name of the function that was measured."""
    n0: int
    """The length of the noiseless protocol."""
    rho: Fraction
    """The claimed ρ."""
    scaling_epsilon: Fraction
    """The claimed ε."""
    failure: Fraction
    """The claimed μ."""
    level: Fraction
    """The confidence of each interval, and of the test as a whole."""
    runs: int
    """In each cell."""
    tolerated: int
    """More failures than this in one cell reject the claim."""
    seed: int
    """With the other options, it gives these runs again."""
    cells: tuple[ScalingCell, ...]
    """One for each adversary and budget, with its counts under the two clauses."""

    @property
    def fits(self) -> bool:
        """A scheme that does scale is rejected with probability at most 1 − level."""
        return all(cell.fits for cell in self.cells)

    @property
    def fitted_epsilon(self) -> Fraction:
        """The least ε at which the counts of failures would fit."""
        return max(cell.fitted_epsilon for cell in self.cells)

    @property
    def clean_epsilon(self) -> Fraction:
        """The least ε at which no run would fail."""
        return max(cell.clean_epsilon for cell in self.cells)

    def to_json(self) -> dict[str, object]:
        """The document that `onesixth scaling --json` prints."""
        return {
            "format": FORMAT,
            "kind": "scaling",
            "fits": self.fits,
            "fitted_epsilon": self.fitted_epsilon,
            "clean_epsilon": self.clean_epsilon,
            **asdict(self),
        }
