"""The comparisons that no adapter takes part in: each sees a fault, and its witness replays."""

from fractions import Fraction

import pytest

from onesixth.conformance.comparison import Trial
from onesixth.conformance.registry import COMPARISONS
from onesixth_impl.boosting.protocol import Side
from onesixth_impl.boosting.ranking import Ranking
from onesixth_impl.protocol import rules
from onesixth_impl.values import Output
from onesixth_spec import constants, decoding
from support.disagreements import assert_replays_until_mended


@pytest.mark.parametrize(
    ("name", "owner", "attribute", "fault"),
    [
        ("paths", decoding, "close_paths", lambda *_: []),
        ("variants", constants, "clamp", lambda probability: probability),
        ("variants", rules, "ceil", int),
        ("garbled_search", Ranking, "at", lambda ranking, _rank: ranking.item),
        ("boosted_output", Side, "output", lambda *_: Output("1000", Fraction(1))),
    ],
)
def test_a_fault_gives_a_witness_that_replays_until_it_is_mended(
    monkeypatch, name, owner, attribute, fault
):
    monkeypatch.setattr(owner, attribute, fault)
    assert_replays_until_mended(monkeypatch, name, COMPARISONS[name].run(Trial()))
