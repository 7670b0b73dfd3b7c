"""The constants of Protocol 3 and of its analysis. The defaults are the paper's."""

from fractions import Fraction

from attrs import frozen


def clamp(probability: Fraction) -> Fraction:
    return max(Fraction(0), min(Fraction(1), probability))


@frozen(kw_only=True)
class Constants:
    """The numbers of Protocol 3 and of its analysis. Each one left out is the paper's.

    Below, d is the distance from a received word to the codeword that it is read as, and p is the
    chance that the receiver acts on it.
    """

    update_radius: Fraction = Fraction(1, 3)
    """Case 1 applies below this distance."""
    update_slope: Fraction = Fraction(3)
    """In Case 1, p = 1 − `update_slope`·d."""
    question_radius: Fraction = Fraction(1, 6)
    """Case 2 applies up to this distance, less ε."""
    adopt_base: Fraction = Fraction(1, 2)
    """In Subcase 2.2, p at d = 0."""
    adopt_slope: Fraction = Fraction(3)
    """In Subcase 2.2, p = `adopt_base` − `adopt_slope`·d."""
    answer_slope: Fraction = Fraction(6)
    """In Subcase 2.3, p = 1 − `answer_slope`·d."""

    same_token: Fraction = Fraction(2, 3)
    """The least distance between two codewords with one token."""
    other_token: Fraction = Fraction(1, 2)
    """Codewords with different tokens are at least this far apart, less ε."""

    question_value: Fraction = Fraction(1, 2)
    """What val counts for a question."""

    gain: Fraction = Fraction(1, 2)
    """Lemma 6.12's bound is `gain` − `epsilon_cost`·ε − `corruption_cost`·α."""
    epsilon_cost: Fraction = Fraction(3)
    """What that bound gives up for each unit of ε."""
    corruption_cost: Fraction = Fraction(3)
    """What that bound gives up for each unit of α, the share of flipped bits."""

    def update_probability(self, distance: Fraction) -> Fraction:
        """p in Case 1, for a word at this `distance` from the codeword."""
        return clamp(1 - self.update_slope * distance)

    def adopt_probability(self, distance: Fraction) -> Fraction:
        """p in Subcase 2.2, for a word at this `distance` from the codeword."""
        return clamp(self.adopt_base - self.adopt_slope * distance)

    def answer_probability(self, distance: Fraction) -> Fraction:
        """p in Subcase 2.3, for a word at this `distance` from the codeword."""
        return clamp(1 - self.answer_slope * distance)

    def first_memory(self) -> object:
        """What `PartyState.memory` starts as. The paper's parties remember nothing there."""
        return None

    def drift_bound(self, epsilon: Fraction, corruption: Fraction) -> Fraction:
        """The right-hand side of Lemma 6.12, where `epsilon` is ε and `corruption` is α."""
        return self.gain - self.epsilon_cost * epsilon - self.corruption_cost * corruption


PAPER = Constants()
