"""The comparison `party`: faults in kept state are caught, shrunk, told and tried first."""

import json

import pytest

from onesixth.claims.replay import replay
from onesixth.conformance.adapters.sides import SIDES, built_in_side
from onesixth.conformance.comparison import Trial, run_comparison
from onesixth.conformance.diffing import diff
from onesixth.conformance.party.comparison import party_comparison
from onesixth.conformance.party.exchanges import exchanges
from onesixth.conformance.party.fixed_runs import fixed_runs
from onesixth.conformance.saved import RETRIED
from onesixth.conformance.vectors import vectors, vectors_text
from onesixth.errors import InputError
from onesixth_spec.constants import PAPER
from support.planted_parties import FAULTS, QUICK, RestartableParty, party_command, party_object

START = {
    "op": "party_start",
    "party": {"role": "bob", "n0": 2, "table": {"0": 1, "1": 0}},
    "code": {"seed": 1, "size": 16, "cap": 2},
    "epsilon": "1/12",
}


def counts(failure):
    ops = [request["op"] for request in failure.case["requests"]]
    return ops.count("party_receive"), ops.count("party_start")


@pytest.mark.parametrize(
    "name",
    [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in FAULTS],
)
def test_a_planted_fault_is_caught_and_shrunk(name):
    fault, side = FAULTS[name], RestartableParty(FAULTS[name])
    failure = party_comparison(lambda _: side).run(Trial())
    assert failure.difference.field != "error"
    messages, starts = counts(failure)
    assert messages <= fault.messages
    assert starts == fault.starts


def test_the_state_machine_finds_a_fault_without_the_fixed_runs(monkeypatch):
    monkeypatch.setattr("onesixth.conformance.party.comparison.fixed_runs", lambda *_: ())
    side = RestartableParty(FAULTS["history of 16"])
    assert counts(party_comparison(lambda _: side).run(Trial())) == (5, 1)


@pytest.mark.slow
def test_the_example_passes():
    comparison = party_comparison(lambda _: RestartableParty(), brief=True)
    assert run_comparison(comparison, Trial(seed=3)).agrees


@pytest.mark.slow
def test_a_failed_run_is_told_saved_replayed_and_tried_first(tmp_path):
    command, folder = party_command(tmp_path, FAULTS["history of 16"]), tmp_path / "saved"
    report = diff("party", against=command, witness_folder=folder)
    (outcome,) = report.outcomes
    assert [row[0] for row in report.stories["party"].rows] == ["start", *"12345"]
    assert report.problem(outcome)[0] == "after 5 message(s), on the spec:"
    story = replay(report.witness_paths["party"])
    assert story.reproduced
    assert story.tables[0] == report.stories["party"]

    again = diff("party", against=command, witness_folder=folder)
    assert again.outcomes[0].coverage[RETRIED] == again.outcomes[0].cases == 1
    assert again.witness_paths == report.witness_paths

    witness = json.loads(report.witness_paths["party"].read_text())
    with pytest.raises(InputError, match="must begin with party_start"):
        replay({**witness, "case": {"requests": witness["case"]["requests"][1:]}})


def test_inherited_state_is_shown_with_its_source_in_an_object_that_cannot_restart():
    fault = FAULTS["weight survives"]
    report = diff("party", against=party_object(fault))
    *earlier, last = report.outcomes[0].failure.case["requests"]
    fresh = RestartableParty(fault)
    for request in earlier:
        fresh.ask(request)
    assert fresh.ask(last) == report.witnesses["party"]["adapter"]["reply"]


@pytest.mark.slow
def test_a_failed_vector_is_shrunk_like_any_other_run(tmp_path):
    (tmp_path / "v.json").write_text(vectors_text(vectors("party")))
    faulty = party_command(tmp_path, FAULTS["coin in case 2.3"])
    report = diff(vectors=tmp_path / "v.json", against=faulty)
    assert counts(report.outcomes[0].failure) == (1, 1)
    assert replay(report.witnesses["party"]).reproduced


def test_the_serving_spec_gives_the_results_of_the_fixed_runs():
    side = built_in_side("spec")
    solved = [each for run in fixed_runs(PAPER, 7) for each in exchanges(run, PAPER)]
    assert len(solved) > 100
    assert [side.ask(each.request)["result"] for each in solved] == [e.result for e in solved]


@pytest.mark.parametrize("name", SIDES)
def test_a_refused_request_leaves_the_party_as_it_was(name):
    side, jammed = built_in_side(name), {"op": "party_receive", "near": [], "coin": "0"}
    assert "party_start first" in side.ask(jammed)["error"]
    assert side.ask(START) == {"result": None}
    expected = side.ask(jammed)["result"]
    side.ask(START)
    too_large = [{"token": [16, 0], "delta": "?", "distance": "0"}]
    assert "below the code's size" in side.ask({**jammed, "near": too_large})["error"]
    assert "less than 1" in side.ask({**jammed, "coin": "1"})["error"]
    assert "epsilon" in side.ask({**START, "epsilon": "1/6"})["error"]
    assert side.ask(jammed) == {"result": expected}


def test_an_adapter_with_some_of_the_three_ops_is_told_so():
    class Half:
        def party_start(self, **_fields):
            return None

    report = diff("party", against=Half())
    assert (report.agrees, report.untested) == (False, ("party",))
    assert "party_receive and party_output" in report.notes[0]
