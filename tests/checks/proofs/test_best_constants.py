from fractions import Fraction

import pytest
from attrs import evolve

from onesixth.proofs.best_constants import NoBestBoundError, best_constants
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.readings import REPAIRED
from support.variant_files import BOLD, DEAF, written

pytestmark = pytest.mark.slow


def test_the_best_constants_of_the_paper_are_the_papers():
    assert best_constants(evolve(PAPER, gain=Fraction(1, 10)), REPAIRED) == PAPER


def test_a_steeper_update_costs_resilience():
    best = best_constants(Constants(update_slope=Fraction(4)), REPAIRED)
    assert best.gain / best.corruption_cost == Fraction(1, 8)


@pytest.mark.parametrize(("text", "why"), [(DEAF, "positive gain"), (BOLD, "are linear")])
def test_where_there_is_no_best_bound_the_reason_is_given(text, why, tmp_path):
    with pytest.raises(NoBestBoundError, match=why):
        best_constants(variant_constants(written(tmp_path, text), python=True), REPAIRED)
