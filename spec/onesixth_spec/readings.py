"""The two readings of the paper, and the repairs that tell them apart."""

from enum import StrEnum

from attrs import frozen


class Repair(StrEnum):
    """A change to a definition. Repairs that only restate a claim are named with that claim."""

    EMPTY_GUESSES = "empty-guesses"
    """val is 0 when both guesses are empty and the receiver's ρ is 1."""

    CLEAN_QUESTIONS = "clean-questions"
    """ρ is taken as if an uncorrupted question always decoded to its sender's vertex."""

    CLIPPED_CONFIDENCE = "clipped-confidence"
    """Protocol 2 outputs 0 in place of a negative confidence."""

    CONSISTENT_OUTPUT = "consistent-output"
    """Protocol 2 chooses its output among the leaves consistent with the party's input."""

    ENOUGH_ITERATIONS = "enough-iterations"
    """Protocol 2 rounds the number of chunks up before it divides by ε."""


@frozen
class Reading:
    name: str
    repairs: frozenset[Repair]

    def has(self, repair: Repair) -> bool:
        return repair in self.repairs

    def with_repairs(self, *repairs: Repair) -> "Reading":
        return Reading(self.name, self.repairs.union(repairs))


PRINTED = Reading("printed", frozenset())
"""The paper as written, with only the conventions that are needed to run it."""

REPAIRED = Reading("repaired", frozenset(Repair))
"""The paper with every repair."""
