"""The fixed requests, which every run sends whatever its seed, against single faults."""

from collections import Counter
from functools import cache

import pytest

from onesixth.conformance.adapters.requests import read_request
from onesixth.conformance.adapters.sides import ObjectSide
from onesixth.conformance.comparison import Trial
from onesixth.conformance.ops import OPS
from onesixth.conformance.vectors import first_failed_vector, op_vectors
from onesixth.files.located import Located
from support.planted_faults import FAULTS, adapter_module, source_with


@cache
def vectors_of(op):
    """One of each kind first, so that a fault shows early."""
    seen = Counter()

    def rank(vector):
        seen[vector.labels] += 1
        return seen[vector.labels]

    return sorted(op_vectors(OPS[op]), key=rank)


@pytest.mark.slow
@pytest.mark.parametrize("op", OPS)
def test_the_faultless_example_passes(op):
    assert first_failed_vector(ObjectSide(adapter_module()), vectors_of(op), Trial()) is None


@pytest.mark.parametrize(("op", "old", "new"), FAULTS, ids=[f"{f[0]}: {f[2]}" for f in FAULTS])
def test_a_planted_fault_is_caught(op, old, new):
    side = ObjectSide(adapter_module(source_with(old, new)))
    failure = first_failed_vector(side, vectors_of(op), Trial())
    assert failure
    assert "NameError" not in str(failure.difference.other)


@pytest.mark.parametrize("op", OPS)
def test_requests_are_well_posed_and_fit_in_64_bits(op):
    def numbers(value):
        if isinstance(value, dict | list):
            for part in value.values() if isinstance(value, dict) else value:
                yield from numbers(part)
        elif isinstance(value, str) and "/" in value:
            yield from map(int, value.split("/"))

    for vector in vectors_of(op):
        assert OPS[op].well_posed(**read_request(Located(vector.request, "request"))[1]), vector.id
        assert max(numbers([vector.request, vector.result]), default=0) < 2**63, vector.id
