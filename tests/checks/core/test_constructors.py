"""A fault in what makes a `Party` or an `Instance` loses the contract, at whatever size it is."""

import pytest

from onesixth.core.constructors import proved_constructors
from onesixth.core.solver import UnprovedError
from onesixth_spec import execution, noiseless
from support.edited_spec import edit_spec

TRUTH = "true_transcript(self.alice, self.bob)"


def test_the_spec_keeps_both_contracts():
    assert [len(each.queries) for each in proved_constructors()] == [1, 1]


@pytest.mark.parametrize(
    ("module", "old", "new", "reason"),
    [
        (execution, TRUTH, f"{TRUTH}[:70000]", "instance-has"),
        (execution, TRUTH, f"{TRUTH} + ('0' if self.n0 == 5000 else '')", "instance-has"),
        (execution, TRUTH, f"'' if self.ecc else {TRUTH}", "instance-has"),
        (execution, TRUTH, "true_transcript(self.bob, self.alice)", "other parties"),
        (noiseless, "or self.n0 % 2:", "or (self.n0 % 2 and self.n0 < 3001):", "party-checks"),
        (noiseless, "self.n0 < 2 or", "not 2 <= self.n0 < 10**6 or", "party-checks"),
        (noiseless, "self.n0 < 2 or", "self.n0 < 0 or", "party-checks"),
        (noiseless, 'next_bit("") != 1', 'next_bit("") != 1 and self.n0 < 900', "party-checks"),
        (noiseless, 'raise ValueError("Alice\'s first bit must be 1")', "id(self)", "party-checks"),
    ],
)
def test_a_fault_loses_a_contract(module, old, new, reason, monkeypatch, tmp_path):
    edit_spec(monkeypatch, tmp_path, module, old, new)
    with pytest.raises(UnprovedError, match=reason):
        proved_constructors()
