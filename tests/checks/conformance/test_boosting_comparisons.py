"""The differential tests of Section 4 pass, and catch faults planted in the implementation."""

import inspect
import textwrap

import pytest

from onesixth.claims.replay import replay
from onesixth.conformance.comparison import Trial, run_comparison
from onesixth.conformance.fast_paths.boosting import COMPARISONS
from onesixth.errors import InputError
from onesixth_impl.boosting import protocol, search, tree
from support.disagreements import assert_replays_until_mended

INTERSECTION, BOOSTING = COMPARISONS


@pytest.mark.parametrize("comparison", COMPARISONS, ids=lambda comparison: comparison.name)
def test_both_sides_agree_on_every_required_kind_of_case(comparison):
    assert run_comparison(comparison, Trial(seed=3)).agrees


def plant(monkeypatch, owner, method, right, wrong):
    source = textwrap.dedent(inspect.getsource(getattr(owner, method)))
    assert source.count(right) == 1
    scope = dict(vars(inspect.getmodule(owner)))
    exec(source.replace(right, wrong), scope)
    monkeypatch.setattr(owner, method, scope[method])


@pytest.mark.parametrize(
    ("comparison", "owner", "method", "right", "wrong"),
    [
        (INTERSECTION, search.Searcher, "_after", "low = middle + 1", "low = middle"),
        (INTERSECTION, search.Searcher, "_after", "<= leaf.end", "< leaf.end"),
        (INTERSECTION, tree.Run, "side_of", '== "1"', '== "0"'),
        (
            BOOSTING,
            search.Searcher,
            "reach",
            "not transcript.startswith(heard):",
            "len(transcript) < len(heard):",
        ),
        (BOOSTING, protocol.Iteration, "learn", "is_others or", "True or"),
        (BOOSTING, protocol.Iteration, "learn", "+= simulated", "= simulated"),
        (BOOSTING, protocol.Iteration, "inner_bit", "(now.depth & 1)", "0"),
        (BOOSTING, protocol.Side, "output", "best = min(run", "best = max(run"),
        (BOOSTING, protocol.Side, "output", "repairs.clipped_confidence and", ""),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, comparison, owner, method, right, wrong):
    plant(monkeypatch, owner, method, right, wrong)
    assert run_comparison(comparison, Trial(shrink=False)).failure


@pytest.mark.parametrize("comparison", COMPARISONS, ids=lambda comparison: comparison.name)
def test_a_disagreement_is_shrunk_and_replays_until_it_is_mended(monkeypatch, comparison):
    plant(monkeypatch, search.Searcher, "_after", "<= leaf.end", "< leaf.end")
    failure = run_comparison(comparison, Trial()).failure
    assert len(failure.case.get("moves", failure.case.get("alice"))) <= 1
    witness = assert_replays_until_mended(monkeypatch, comparison.name, failure)
    with pytest.raises(InputError, match="hash_length: must be even"):
        replay({**witness, "case": {**witness["case"], "hash_length": 3}})
