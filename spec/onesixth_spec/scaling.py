"""What a scheme must achieve: resilience (Definition 3.1) and scaling (Definition 4.2).

Both definitions bound the probability of an event. The functions here decide that event for one
finished run.
"""

from collections.abc import Iterable
from fractions import Fraction

from attrs import frozen

from onesixth_spec.noiseless import Party
from onesixth_spec.symbols import Transcript


@frozen
class Output:
    """What a party of a coding scheme says at the end."""

    transcript: Transcript
    """Its guess at the noiseless protocol's transcript."""
    confidence: Fraction
    """How sure it is, from 0 to 1."""


@frozen
class ScalingOutcome:
    """The scaling clause that applies to a run, and whether the run is on its good side."""

    clause: int
    good: bool


def is_simulated(truth: Transcript, outputs: Iterable[Output]) -> bool:
    """Definition 3.1: both parties end with the noiseless transcript."""
    return all(output.transcript == truth for output in outputs)


def is_resilient_run(
    resilience: Fraction, corruption: Fraction, truth: Transcript, outputs: Iterable[Output]
) -> bool:
    """Definition 3.1: the run succeeds, unless more than `resilience` of its bits were flipped."""
    return corruption > resilience or is_simulated(truth, outputs)


def is_consistent_output(party: Party, output: Output) -> bool:
    """Definition 4.2: the consistency clause, and the range of the confidence."""
    return party.is_consistent(output.transcript) and 0 <= output.confidence <= 1


def scaling_outcome(
    rho: Fraction, epsilon: Fraction, delta: Fraction, truth: Transcript, outputs: Iterable[Output]
) -> ScalingOutcome:
    """Definition 4.2, for a run in which a `delta` fraction of the bits was flipped."""
    if delta < (1 - epsilon) * rho:
        right_and_confident = all(
            output.transcript == truth and output.confidence >= 1 - delta / rho - epsilon
            for output in outputs
        )
        return ScalingOutcome(1, right_and_confident)
    wrong_and_confident = any(
        output.transcript != truth and output.confidence > delta / rho - 1 + epsilon
        for output in outputs
    )
    return ScalingOutcome(2, not wrong_and_confident)
