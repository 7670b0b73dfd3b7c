from fractions import Fraction

import pytest

from onesixth.margins.corners import TINY, find_corners, limit_of, simplest_between
from onesixth.margins.linear import AtLeast, minimise, nearly_minimise
from onesixth.margins.long_run import closed_classes, shares_of_time


def corners_of(probability):
    return find_corners(
        lambda d: {"acts": probability(d), "not": 1 - probability(d)}, Fraction(1), []
    )


@pytest.mark.parametrize(
    ("probability", "inner"),
    [
        (lambda d: 1 - d, []),
        (lambda d: max(Fraction(0), 1 - 7 * d), [Fraction(1, 7)]),
        (lambda d: Fraction(d < Fraction(13, 100)), [Fraction(13, 100)]),
        (lambda d: Fraction(d <= Fraction(1, 6) - TINY), [Fraction(1, 6)]),
        (lambda d: max(Fraction(0), min(Fraction(1), 2 - 9 * d)), [Fraction(1, 9), Fraction(2, 9)]),
    ],
)
def test_every_kink_and_jump_is_found_exactly(probability, inner):
    found = corners_of(probability)
    assert (found.distances, found.is_curved) == ((0, *inner, 1), False)


def test_a_curve_is_told_from_straight_pieces():
    found = corners_of(lambda d: 1 - d * d)
    assert found.is_curved
    assert 10 < len(found.distances) < 100


def test_the_simplest_fraction_and_the_limit():
    assert simplest_between(Fraction(3, 20), Fraction(19, 100)) == Fraction(1, 6)
    assert limit_of(Fraction(2, 7) - 6 * TINY) == Fraction(2, 7)


def test_a_programme_is_solved_exactly():
    rows = [
        AtLeast({"x": Fraction(3), "y": Fraction(1)}, Fraction(1)),
        AtLeast({"x": Fraction(1), "y": Fraction(4)}, Fraction(1)),
    ]
    assert minimise({"x": Fraction(1), "y": Fraction(1)}, rows) == {
        "x": Fraction(3, 11),
        "y": Fraction(2, 11),
    }
    assert minimise({"x": Fraction(1)}, [AtLeast({"x": Fraction(-1)}, Fraction(1))]) is None


def test_a_chain_settles_only_in_its_closed_classes():
    chain = {
        "start": {"start": Fraction(1, 3), "a": Fraction(1, 3), "end": Fraction(1, 3)},
        "a": {"a": Fraction(1, 2), "b": Fraction(1, 2)},
        "b": {"a": Fraction(1, 4), "c": Fraction(3, 4)},
        "c": {"a": Fraction(1)},
        "end": {"end": Fraction(1)},
    }
    shares = [shares_of_time(chain, closed) for closed in closed_classes(chain)]
    assert shares == [{"a": Fraction(8, 15), "b": Fraction(4, 15), "c": Fraction(1, 5)}, {"end": 1}]


def test_bisection_comes_within_its_precision():
    rows = [
        AtLeast({"x": Fraction(3), "y": Fraction(1)}, Fraction(1)),
        AtLeast({"x": Fraction(1), "y": Fraction(4)}, Fraction(1)),
    ]
    point = nearly_minimise(
        {"x": Fraction(1), "y": Fraction(1)}, rows, Fraction(0), Fraction(1, 1000)
    )
    assert Fraction(5, 11) <= point["x"] + point["y"] <= Fraction(5, 11) + Fraction(1, 1000)
