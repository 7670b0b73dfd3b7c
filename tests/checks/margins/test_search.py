from fractions import Fraction

import pytest

from onesixth import Constants
from onesixth.core.variants.applying import applied
from onesixth.margins.arena import watched_fields
from onesixth.margins.attack import plays_as_computed
from onesixth.margins.exploration import Exploration
from onesixth.margins.stalls import WINDOWS, cheapest_stall
from onesixth.simulation.stalling.memories import Watched
from support.margin_variants import searched, variant

pytestmark = pytest.mark.slow


def test_the_attack_and_the_programme_meet_at_the_cost_of_jamming_answers():
    found = searched("steep")
    assert found.attack.cost == found.potential.rate == Fraction(1, 10)
    assert any("answers, flip 1/5 of the bits" in line for line in found.attack.story)


def test_a_protocol_that_stalls_by_itself_needs_no_flips():
    found = searched("mute")
    assert (found.attack.cost, found.potential) == (0, None)


def test_only_the_fields_with_few_values_are_watched():
    with applied(variant("counting")):
        assert watched_fields(variant("counting")) == ((0,),)


def test_an_attack_that_overlooks_the_clock_is_not_believed():
    constants, window = variant("by_the_clock"), WINDOWS[0]

    def is_believed(period):
        exploration = Exploration(constants, window.n0, Watched(period=period))
        return plays_as_computed(cheapest_stall(exploration, window), exploration, window.n0)

    with applied(constants):
        assert [is_believed(period) for period in (1, 2)] == [False, True]


def test_letting_both_parties_finish_can_be_cheaper_and_still_ends_wrong():
    exploration = Exploration(
        Constants(adopt_base=Fraction(1, 4), adopt_slope=Fraction(3, 2)), 4, Watched()
    )
    narrow, wide = (cheapest_stall(exploration, window) for window in WINDOWS[:2])
    assert (narrow.cost, wide.cost) == (Fraction(2, 15), Fraction(7, 54))
    ends = set(wide.policy)
    assert any(each.own.is_right and each.other.is_right for each in ends)
    for _ in range(wide.closing_rounds):
        ends = {side.after for each in ends for side in wide.closing[each].sides}
    assert not any(each.own.is_right and each.other.is_right for each in ends)
