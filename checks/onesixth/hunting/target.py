"""What a hunt looks for, and where."""

from fractions import Fraction

from attrs import frozen

from onesixth.evidence.names import find_reading
from onesixth.files.variant import describe_constants
from onesixth.hunting.codebooks import Distances
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import Reading


@frozen(kw_only=True)
class HuntTarget:
    claim: str
    reading: Reading
    constants: Constants
    n0: int
    rounds: int
    epsilon: Fraction
    seed: int = 0

    @property
    def closest_distances(self) -> Distances:
        """The least distances between codewords that the variant allows. They are raised where a
        clean word would otherwise be heard as another."""
        constants, least = self.constants, Fraction(1, 48)
        other = max(constants.other_token - self.epsilon, constants.update_radius, least)
        same = max(constants.same_token, least)
        radius = constants.question_radius
        return Distances(
            *(each if each > radius - self.epsilon else radius for each in (same, other))
        )

    def scope(self, rounds: str = "") -> str:
        """In words, with `rounds` in place of the whole range if it is given."""
        extra = sorted(self.reading.repairs - find_reading(self.reading.name).repairs)
        parts = [f"n0 = {self.n0}", f"ε = {self.epsilon}", rounds or f"rounds 1 to {self.rounds}"]
        parts += [describe_constants(self.constants)] * (self.constants != PAPER)
        return ", ".join(parts + [f"repair {repair}" for repair in extra])
