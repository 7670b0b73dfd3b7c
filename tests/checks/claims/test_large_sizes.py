"""The rows that test the spec at large sizes: a fault that only shows there is refuted."""

from itertools import pairwise
from random import Random

import pytest

from onesixth import InputError, replay
from onesixth.cases.large_sizes import spread
from onesixth.claims.catalog import large_eccs, large_searches, padded_protocols
from onesixth_spec import concatenated_ecc, ecc, padding, received
from onesixth_spec.boosting import hashing, intersection, parameters, protocol
from onesixth_spec.readings import REPAIRED
from support.claim_checks import assert_refuted_until_mended
from support.edited_spec import edit_spec

CODES, PADDING = large_eccs.LARGE_CODES.claim_id, padded_protocols.PADDING.claim_id
PATHS, HASHES, KEYS = (claim.id for claim in large_searches.CLAIMS)

FAULTS = [
    (CODES, ecc, "self.tokens.index(message.token)", "self.tokens.index(message.token) % 8192"),
    (CODES, ecc, "return self.tokens\n\n\n@frozen", "return self.tokens[:3000]\n\n\n@frozen"),
    (CODES, ecc, "return self.tokens\n\n\ndef", "return self.tokens[:999]\n\n\ndef"),
    (CODES, received, "_ in self.near]", "_ in self.near[:40]]"),
    (CODES, concatenated_ecc, "if max(token) <", "if max(token) < 2**20 and max(token) <"),
    (PATHS, intersection, "depth += 2**power", "depth += 2**power % 256"),
    (PATHS, intersection, "leaves_of(tree), ", "leaves_of(tree)[:20], "),
    (HASHES, hashing, "value = digest(path)", "value = digest(path) % 2**64"),
    (HASHES, hashing, "value = digest(path)", "value = digest(path[-100:])"),
    (HASHES, hashing, "key >> row & value", "key >> row % 1000 & value"),
    (HASHES, intersection, "alices[1:] + bobs[1:]", "alices[1:] + alices[1:]"),
    (HASHES, parameters, "bits = ceil(1 / epsilon)", "bits = min(500, ceil(1 / epsilon))"),
    (
        KEYS,
        protocol,
        "memory[Role.BOB], coins(parameters.search.coins))",
        "memory[Role.BOB], coins(parameters.search.coins) if _ < 20 else hers.coins)",
    ),
    (KEYS, protocol, "self.memory.tree, self.coins)", "self.memory.tree, self.coins[::-1])"),
    (PADDING, padding, "2 * length + 2, padded_bit", "min(2 * length + 2, 5000), padded_bit"),
    (PADDING, padding, "padded[2::2], padded", "padded[2:3000:2], padded"),
    (PADDING, padding, "is role else 0", "is role else int(len(padded) > 700)"),
    (PADDING, padding, "is role else 0", "is role else 1 // (len(padded) < 90) - 1"),
]


@pytest.mark.parametrize(("claim_id", "module", "old", "new"), FAULTS, ids=range(len(FAULTS)))
def test_a_fault_is_refuted_with_a_witness(claim_id, module, old, new, monkeypatch, tmp_path):
    edit_spec(monkeypatch, tmp_path, module, old, new)
    assert_refuted_until_mended(claim_id, monkeypatch)


def test_the_sizes_leave_no_magnitude_out():
    sizes = list(spread(Random(0), 2, 10**6))
    assert (sizes[0] < 4, sizes[-1]) == (True, 10**6)
    assert all(one < other < 4 * one for one, other in pairwise(sizes))


QUESTION = {"ecc": "hadamard", "alphabet": 4, "epsilon": "1/10", "token": [0, 1], "seed": 0}


@pytest.mark.parametrize(
    ("claim_id", "instance", "problem"),
    [
        (CODES, QUESTION | {"alphabet": 10**6}, "alphabet of at most"),
        (CODES, QUESTION | {"token": [0, 4]}, "labels below"),
        (CODES, QUESTION | {"epsilon": "1/2"}, "epsilon of at most"),
        (PATHS, {"depth": 4000, "branches": 4000, "seed": 0}, "depth times the branches"),
    ],
)
def test_a_witness_outside_the_limits_is_refused(claim_id, instance, problem):
    witness = {"format": 1, "kind": "instance", "claim": claim_id, "reading": REPAIRED.name}
    with pytest.raises(InputError, match=problem):
        replay({**witness, "instance": instance, "figures": {"broken": []}})
