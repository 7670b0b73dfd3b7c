"""`diff`, `serve` and `vectors` follow a variant, or say that they cannot."""

import json

import pytest

from onesixth.claims.replay import replay
from onesixth.conformance.adapters.process import ProcessSide
from onesixth.conformance.comparison import Trial, run_comparison
from onesixth.conformance.diffing import diff
from onesixth.conformance.party.comparison import party_comparison
from onesixth.conformance.vectors import vectors, vectors_text
from onesixth.errors import InputError
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import Constants
from support.planted_faults import adapter_module, source_with
from support.planted_parties import PartyFault, party_command

FILLER = """
from onesixth_spec.operations import op_target as papers

def op_target(target, transcript):
    print("noise")
    return "0" if transcript == target else papers(target, transcript)
"""
CURVED = "def update_probability(distance):\n    return 1 - 9 * distance * distance\n"


class OtherFiller:
    def op_target(self, target, transcript):
        return (target[len(transcript) :] + "0")[0] if target.startswith(transcript) else "<"


@pytest.fixture
def filler(tmp_path):
    (tmp_path / "filler.py").write_text(FILLER)
    return tmp_path / "filler.py"


def test_an_adapter_is_held_to_the_changed_rule(filler):
    assert diff("op_target", against=OtherFiller(), variant=filler).agrees
    assert not diff("op_target", against=OtherFiller()).agrees
    report = diff("op_target", against=adapter_module(), variant=filler)
    assert report.outcomes[0].failure.difference.spec == "0"
    assert replay(report.witnesses["op_target"], variant=filler).reproduced
    with pytest.raises(InputError, match="--variant"):
        replay(report.witnesses["op_target"])


def test_a_party_is_held_to_a_changed_probability(tmp_path):
    (tmp_path / "curved.py").write_text(CURVED)
    report = diff("party", against=party_command(tmp_path), variant=tmp_path / "curved.py")
    ops = [request["op"] for request in report.outcomes[0].failure.case["requests"]]
    assert ops.count("party_receive") == 1


@pytest.mark.slow
def test_a_party_with_the_changed_probability_passes(tmp_path):
    (tmp_path / "curved.py").write_text(CURVED)
    curved = party_command(tmp_path, PartyFault("1 - 3 * distance", "1 - 9 * distance**2", 0))
    trial = Trial(constants=variant_constants(tmp_path / "curved.py", python=True))
    with ProcessSide(curved) as side:
        assert run_comparison(party_comparison(lambda _: side, brief=True), trial).agrees


def test_the_built_in_implementation_refuses_changed_rules(filler):
    with pytest.raises(InputError, match="built-in implementation"):
        diff("op_target", variant=filler)


@pytest.mark.slow
def test_vectors_record_their_rules_and_never_run_under_others(filler, tmp_path):
    changed, papers = tmp_path / "changed.json", tmp_path / "papers.json"
    changed.write_text(vectors_text(vectors("op_target", filler)))
    papers.write_text(vectors_text(vectors("op_target")))
    assert diff(vectors=changed, against=OtherFiller(), variant=filler).agrees
    assert not diff(vectors=changed, against=adapter_module(), variant=filler).agrees
    with pytest.raises(InputError, match="--variant"):
        diff(vectors=changed, against=OtherFiller())
    with pytest.raises(InputError, match="was written under"):
        diff(vectors=papers, against=OtherFiller(), variant=filler)


@pytest.mark.slow
def test_vectors_bring_their_own_constants(tmp_path):
    path = tmp_path / "v.json"
    path.write_text(vectors_text(vectors("step", Constants(update_slope=4))))
    steeper = adapter_module(source_with("1 - 3 * distance", "max(0, 1 - 4 * distance)"))
    assert diff(vectors=path, against=steeper).agrees
    assert not diff(vectors=path, against=adapter_module()).agrees


def test_a_probability_is_shrunk_to_small_rationals():
    report = diff("step", against=adapter_module(), variant=Constants(update_slope=4))
    witness = report.witnesses["step"]
    assert witness["difference"] == {"field": "probability", "spec": "2/3", "other": "3/4"}
    assert [each["distance"] for each in witness["case"]["near"]] == ["1/12"]


@pytest.mark.slow
def test_what_a_variant_prints_is_kept_out_of_replies_and_vectors(cli, filler):
    request = json.dumps({"id": 1, "op": "op_target", "target": "10", "transcript": "10"})
    served = cli("serve", "--variant", filler, stdin=request)
    assert json.loads(served.stdout) == {"id": 1, "result": "0"}
    assert json.loads(cli("vectors", "op_target", "--variant", filler, "--json").stdout)["cases"]
    assert cli("serve", "--side", "impl", "--variant", filler, stdin=request).returncode == 2
