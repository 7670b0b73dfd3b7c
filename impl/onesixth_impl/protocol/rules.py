"""The constants of Protocol 3, and their form in whole numbers."""

from fractions import Fraction
from math import ceil, floor, lcm
from typing import NamedTuple

from attrs import frozen

from onesixth_impl.mixing import MASK


@frozen(kw_only=True)
class Constants:
    """The fields of a variant file. The defaults are the paper's."""

    update_radius: Fraction = Fraction(1, 3)
    update_slope: Fraction = Fraction(3)
    question_radius: Fraction = Fraction(1, 6)
    adopt_base: Fraction = Fraction(1, 2)
    adopt_slope: Fraction = Fraction(3)
    answer_slope: Fraction = Fraction(6)
    same_token: Fraction = Fraction(2, 3)
    other_token: Fraction = Fraction(1, 2)
    question_value: Fraction = Fraction(1, 2)
    gain: Fraction = Fraction(1, 2)
    epsilon_cost: Fraction = Fraction(3)
    corruption_cost: Fraction = Fraction(3)


PAPER = Constants()


class Rules(NamedTuple):
    """Distances count units of 1/`length`, and probabilities units of 1/`certain`."""

    length: int
    update_limit: int
    """The greatest distance in Case 1."""
    question_limit: int
    """The greatest distance in Case 2."""
    same_token: int
    other_token: int
    certain: int
    update_slope: int
    adopt_base: int
    adopt_slope: int
    answer_slope: int

    @property
    def fits_machine_words(self) -> bool:
        steepest = max(abs(self.update_slope), abs(self.adopt_slope), abs(self.answer_slope))
        return max(self.certain, abs(self.adopt_base)) + steepest * self.length <= MASK


def integer_rules(constants: Constants, epsilon: Fraction, length: int) -> Rules:
    """The rules, without loss, for distances that are multiples of 1/`length`."""
    slopes = (constants.update_slope, constants.adopt_slope, constants.answer_slope)
    scale = lcm(constants.adopt_base.denominator, *(slope.denominator for slope in slopes))
    return Rules(
        length=length,
        update_limit=ceil(constants.update_radius * length) - 1,
        question_limit=floor((constants.question_radius - epsilon) * length),
        same_token=ceil(constants.same_token * length),
        other_token=ceil((constants.other_token - epsilon) * length),
        certain=scale * length,
        update_slope=int(constants.update_slope * scale),
        adopt_base=int(constants.adopt_base * scale * length),
        adopt_slope=int(constants.adopt_slope * scale),
        answer_slope=int(constants.answer_slope * scale),
    )
