"""A program written against a release keeps working: names may be added, and never taken away.

`released-surface.json` records the release. Add to it when releasing, and remove nothing.
"""

import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

from onesixth.benchmarks.runner import group_names
from onesixth.claims.registry import built_in_claims
from onesixth.mutation.targets import TARGETS
from support import surface

RELEASED = json.loads(Path(__file__).with_name("released-surface.json").read_text())


def lost(released, current):
    return sorted(set(released) - set(current))


def test_every_public_name_keeps_its_members():
    current = {name: resolve_name(name) for name in RELEASED["names"]}
    gone = {n: lost(kept, surface.members(current[n])) for n, kept in RELEASED["members"].items()}
    assert {name: members for name, members in gone.items() if members} == {}


@pytest.mark.parametrize("name", RELEASED["parameters"])
def test_a_released_call_is_still_valid(name):
    released, current = RELEASED["parameters"][name], surface.parameters(resolve_name(name))
    assert current["positional"][: len(released["positional"])] == released["positional"]
    assert lost(released["names"], current["names"]) == []
    assert set(current["required"]) <= set(released["required"])


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_a_released_command_line_is_still_valid(name):
    released, current = RELEASED["commands"][name], surface.commands()[name]
    assert lost(released["flags"], current["flags"]) == []
    assert current["arguments"] >= released["arguments"]
    assert current["required"] <= released["required"]


def test_the_claims_and_the_arguments_of_mutate_and_bench_keep_their_names():
    assert lost(RELEASED["claims"], (claim.id for claim in built_in_claims())) == []
    assert lost(RELEASED["mutate"], (target.name for target in TARGETS)) == []
    assert lost(RELEASED["bench"], group_names()) == []
