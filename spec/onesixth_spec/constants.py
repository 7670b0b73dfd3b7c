"""The constants of Protocol 3 and of its analysis. The defaults are the paper's."""

from fractions import Fraction

from attrs import frozen


def clamp(probability: Fraction) -> Fraction:
    return max(Fraction(0), min(Fraction(1), probability))


@frozen(kw_only=True)
class Constants:
    update_radius: Fraction = Fraction(1, 3)
    """Case 1 applies below this distance."""
    update_slope: Fraction = Fraction(3)
    question_radius: Fraction = Fraction(1, 6)
    """Case 2 applies up to this distance, less ε."""
    adopt_base: Fraction = Fraction(1, 2)
    adopt_slope: Fraction = Fraction(3)
    answer_slope: Fraction = Fraction(6)

    same_token: Fraction = Fraction(2, 3)
    """The least distance between two codewords with one token."""
    other_token: Fraction = Fraction(1, 2)
    """Codewords with different tokens are at least this far apart, less ε."""

    question_value: Fraction = Fraction(1, 2)
    """What val counts for a question."""

    gain: Fraction = Fraction(1, 2)
    epsilon_cost: Fraction = Fraction(3)
    corruption_cost: Fraction = Fraction(3)

    def update_probability(self, distance: Fraction) -> Fraction:
        """p in Case 1."""
        return clamp(1 - self.update_slope * distance)

    def adopt_probability(self, distance: Fraction) -> Fraction:
        """p in Subcase 2.2."""
        return clamp(self.adopt_base - self.adopt_slope * distance)

    def answer_probability(self, distance: Fraction) -> Fraction:
        """p in Subcase 2.3."""
        return clamp(1 - self.answer_slope * distance)

    def drift_bound(self, epsilon: Fraction, corruption: Fraction) -> Fraction:
        """The right-hand side of Lemma 6.12."""
        return self.gain - self.epsilon_cost * epsilon - self.corruption_cost * corruption


PAPER = Constants()
