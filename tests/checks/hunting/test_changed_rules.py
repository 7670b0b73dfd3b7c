"""From changed source to a verdict: the proof, its counter-model, the search and the replay."""

import json
import os
import shutil
from pathlib import Path

import pytest

import onesixth
import onesixth_spec
from onesixth.claims import round_claims
from onesixth.core.variants.applying import applied
from onesixth.evidence.claim import Request
from onesixth.proofs.variant_proofs import forget
from onesixth.variants.argument import load_variant
from support.rule_changes import RULE_CHANGES

pytestmark = pytest.mark.slow

DECIDED = [
    "deaf-when-all-are-large",
    "weight-capped-at-20",
    "target-lost-at-bit-12",
    "one-transcript-is-rewound",
    "no-val-at-psi-minus-9",
    "no-rho-at-length-9",
    "undecoded-rewinds-at-weight-7",
    "stale-decoder",
    "narrow-notch",
    "slightly-cubic",
    "half-val",
    "val-shifted",
    "undecoded-means-own-guess",
    "deafness-keeps-the-count",
]

SPEC_FAULTS = {
    "a-loop-stops-early": (
        "lemma-6.12",
        "noiseless.py",
        "for length in range(len(transcript))",
        "for length in range(min(9, len(transcript)))",
    ),
    "an-odd-weight-sticks": (
        "lemma-6.10",
        "operations.py",
        "weight - 1)",
        "weight - (weight != 11))",
    ),
    "the-radius-shrinks-with-epsilon": (
        "lemma-6.12",
        "protocol.py",
        "< constants.update_radius:",
        "< min(constants.update_radius, 2000 * setup.epsilon):",
    ),
}


@pytest.mark.parametrize("name", DECIDED)
def test_a_changed_rule_gets_its_verdict(name, tmp_path, monkeypatch):
    monkeypatch.setattr(round_claims, "_with_best_constants", lambda finding, _: finding)
    change = RULE_CHANGES[name]
    path = change.written(tmp_path)
    with applied(variant := load_variant(path)):
        finding = round_claims.decide(change.claim, Request(constants=variant))
    forget()
    assert finding.verdict == change.verdict, finding.notes
    assert len(finding.witnesses) == (change.verdict == "refuted")
    assert all(onesixth.replay(each, variant=path).reproduced for each in finding.witnesses)


@pytest.mark.parametrize("name", SPEC_FAULTS)
def test_a_fault_in_the_spec_has_a_witness_that_needs_it(name, cli, tmp_path):
    claim, file, right, wrong = SPEC_FAULTS[name]
    copy = shutil.copytree(Path(onesixth_spec.__file__).parent, tmp_path / "faulty/onesixth_spec")
    text = (copy / file).read_text("utf-8")
    assert text.count(right) == 1
    (copy / file).write_text(text.replace(right, wrong), "utf-8")
    faulty = {"PYTHONPATH": os.pathsep.join([str(copy.parent), os.environ.get("PYTHONPATH", "")])}

    done = cli("check", claim, "--reading", "repaired", "--witnesses", "found", env=faulty)
    assert done.returncode == 1, done.stdout + done.stderr
    (witness,) = (tmp_path / "found").iterdir()
    assert json.loads(witness.read_text("utf-8"))["claim"] == claim
    assert cli("replay", witness, env=faulty).returncode == 0
    assert cli("replay", witness).returncode != 0
