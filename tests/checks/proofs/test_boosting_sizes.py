"""A fault in the sizes of Protocol 2 loses their contracts, at whatever size it is."""

import pytest

from onesixth.core.model.boosting.sizes import read_sizes
from onesixth.core.solver import UnprovedError
from onesixth_spec.boosting import intersection, parameters
from support.edited_spec import edit_spec

ROOM = "2 * (self.chunk // 2 + 1)"


@pytest.mark.parametrize(
    ("module", "old", "new", "reason"),
    [
        (parameters, ROOM, f"{ROOM} + (self.n0 > 10**9)", "any-sizes"),
        (parameters, ROOM, f"min({ROOM}, 2**20)", "any-sizes"),
        (parameters, "Search(self.n0,", "Search(min(self.n0, 4096),", "any-sizes"),
        (parameters, "self.iterations - 1)", "self.iterations % 999 - 1)", "any-sizes"),
        (parameters, "- 1), self.hash_length)", "- 1), min(64, self.hash_length))", "any-sizes"),
        (parameters, "self.n0, self.chunk))", "self.n0, min(self.chunk, 800)))", "any-sizes"),
        (parameters, "self.chunk < 1 or", "not 1 <= self.chunk < 10**7 or", "ValueError"),
        (parameters, "=bits + bits % 2", "=min(4000, bits + bits % 2)", "repaired-sizes"),
        (parameters, "=bits + bits % 2", "=bits + bits % 2 * (n0 < 10**5)", "ValueError"),
        (parameters, " + tests.bit_length()", " + min(9, tests.bit_length())", "repaired-sizes"),
        (parameters, "chunk = ceil(high)", "chunk = min(ceil(high), 10**6)", "repaired-sizes"),
        (parameters, "(epsilon * low))", "(epsilon * low)) + n0 // 10**8", "printed-sizes"),
        (intersection, "+ 4 * self.stages", "+ 4 * self.stages + self.depth // 9999", "any-sizes"),
    ],
)
def test_a_fault_loses_a_contract(module, old, new, reason, monkeypatch, tmp_path):
    edit_spec(monkeypatch, tmp_path, module, old, new)
    with pytest.raises(UnprovedError, match=reason):
        read_sizes()


def test_a_wider_hash_keeps_the_contracts(monkeypatch, tmp_path):
    edit_spec(monkeypatch, tmp_path, parameters, "=bits + bits % 2", "=2 * bits")
    assert len(read_sizes().contracts) == 3
