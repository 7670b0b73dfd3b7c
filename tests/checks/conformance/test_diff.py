import json
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from attrs import evolve

from onesixth.claims.registry import find_claim
from onesixth.claims.replay import replay
from onesixth.conformance.adapters.sides import ObjectSide
from onesixth.conformance.comparison import Trial, run_comparison
from onesixth.conformance.diffing import diff
from onesixth.conformance.ops import OPS
from onesixth.conformance.ops.comparison import op_comparison
from onesixth.conformance.saved import RETRIED
from onesixth.errors import InputError
from onesixth.evidence.claim import Request, Verdict
from onesixth_impl.transcripts import operations
from support.planted_faults import EXAMPLES, adapter_module, source_with
from support.witnesses import assert_replays_only_while_patched

OVERFLOW = ('"..", weight + 1', '"..", (weight + 1) % 256')


def command_for(tmp_path, old, new):
    (tmp_path / "faulty.py").write_text(source_with(old, new))
    return [sys.executable, "-S", tmp_path / "faulty.py"]


@pytest.fixture
def faulty_otimes(monkeypatch):
    right = operations.otimes

    def wrong(tree, role, node, weight, instruction):
        first, second, after = right(tree, role, node, weight, instruction)
        return first, second, min(after, 2**16 - 1)

    monkeypatch.setattr(operations, "otimes", wrong)


def test_a_fault_in_the_implementations_otimes_is_caught_and_shrunk(faulty_otimes, monkeypatch):
    finding = find_claim("impl-otimes").check(Request())
    assert finding.verdict is Verdict.REFUTED
    (witness,) = finding.witnesses
    assert witness["difference"] == {"field": "weight", "spec": 2**16, "other": 2**16 - 1}
    assert witness["case"]["party"]["n0"] == 2
    assert len(witness["case"]["updates"]) <= 4
    assert_replays_only_while_patched(monkeypatch, witness)


def test_the_implementation_agrees_and_each_branch_is_counted():
    finding = find_claim("impl-scaling").check(Request(seed=5))
    assert finding.verdict is Verdict.SAMPLED
    assert all(finding.details["coverage"][label] for label in OPS["scaling"].required)


def test_a_branch_that_is_never_reached_is_a_failure():
    op = evolve(OPS["evaluate"], required=("append", "impossible"))
    outcome = run_comparison(op_comparison(op, lambda _: ObjectSide(adapter_module())), Trial())
    assert (outcome.failure, outcome.unreached, outcome.agrees) == (None, ("impossible",), False)


def test_generated_requests_follow_the_seed_and_are_shrunk():
    def sent(seed):
        requests, adapter = [], adapter_module()
        right = adapter.evaluate
        adapter.evaluate = lambda updates: requests.append(updates) or right(updates)
        assert diff("evaluate", against=adapter, seed=seed).agrees
        return requests

    assert sent(1) == sent(1) != sent(2)
    generated_only = evolve(OPS["evaluate"], boundary=lambda _: (), scattered=0)
    side = ObjectSide(adapter_module(source_with("transcript[:-1]", "transcript[:-2]")))
    failure = op_comparison(generated_only, lambda _: side).run(Trial())
    assert len(failure.case["updates"]) == 3


def test_a_disagreement_is_saved_replayed_and_tried_first(tmp_path):
    folder = tmp_path / "saved"
    faulty = adapter_module(source_with(*OVERFLOW))
    first = diff("otimes", against=faulty, witness_folder=folder)
    path = first.witness_paths["otimes"]
    assert "weight: the spec gives 256" in replay(path).summary
    (folder / "impl-damaged.json").write_text("{")
    again = diff("otimes", against=faulty, witness_folder=folder)
    assert (again.outcomes[0].cases, again.witness_paths) == (1, {"otimes": path})
    assert "impl-damaged.json" in again.notes[0]
    mended = diff("otimes", against=adapter_module(), witness_folder=folder)
    assert mended.agrees
    assert mended.outcomes[0].coverage[RETRIED] == 1

    witness = json.loads(path.read_text())
    assert replay(witness).reproduced
    assert not replay({**witness, "difference": {**witness["difference"], "spec": 7}}).reproduced
    assert not replay({**witness, "case": {**witness["case"], "weight": 3}}).reproduced
    with pytest.raises(InputError, match=r"case\.updates"):
        replay({**witness, "case": {**witness["case"], "updates": "x"}})


def test_a_fault_that_needs_an_earlier_request_is_shown_with_it(tmp_path):
    cached = "def op_target(target, transcript, seen={}):\n    target = seen.setdefault(0, target)"
    command = command_for(tmp_path, "def op_target(target, transcript):", cached)
    report = diff("op_target", against=command)
    assert len(report.outcomes[0].failure.case["earlier"]) == 1
    assert replay(report.witnesses["op_target"]).reproduced


def test_the_command_line_reports_a_disagreement(cli, tmp_path):
    command = " ".join(f'"{part}"' for part in command_for(tmp_path, *OVERFLOW))
    done = cli("diff", "otimes", "evaluate", "--against", command, "--json", "--junit", "out.xml")
    assert done.returncode == 1
    evaluate, otimes = json.loads(done.stdout)["comparisons"]
    assert evaluate["agrees"]
    assert (otimes["definition"], otimes["disagreement"]["field"]) == ("Definition 6.4", "weight")
    assert "faulty.py" not in (tmp_path / otimes["disagreement"]["witness"]).read_text()
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")


@pytest.mark.slow
def test_workers_compare_the_built_in_implementation():
    report = diff(["impl-op-target", "evaluate"], jobs=2)
    assert [outcome.name for outcome in report.outcomes] == ["evaluate", "op_target"]
    assert report.agrees


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_the_javascript_example_passes(cli):
    done = cli("diff", "--against", f'node "{EXAMPLES / "adapter.js"}"')
    assert done.returncode == 0, done.stderr
    assert "13 of 13 comparisons agree" in done.stdout


def test_the_pytest_helper_gives_a_test_for_each_op(tmp_path):
    (tmp_path / "test_mine.py").write_text(
        "from onesixth.conformance.pytest_suite import conformance_tests\n"
        "class Mine:\n"
        "    def op_target(self, target, transcript):\n"
        "        rest = target[len(transcript):] + '1'\n"
        "        return rest[0] if target.startswith(transcript) else '<'\n"
        "    def evaluate(self, updates):\n"
        "        return updates\n"
        "test_mine = conformance_tests(Mine())\n"
    )
    command = [sys.executable, "-m", "pytest", "-q", "test_mine.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "1 failed, 1 passed, 11 skipped" in done.stdout
    assert "evaluate (Definition 6.1)" in done.stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names": "otime"}, "did you mean 'otimes'"),
        ({"names": "engine", "against": "true"}, "not known"),
        ({"size": 0}, "at least 1"),
        ({"against": " "}, "empty"),
        ({"against": "true", "timeout": float("nan")}, "timeout"),
        ({"against": ["no-such-adapter"]}, "cannot be started"),
        ({"against": object()}, "none of the ops"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        diff(**options)
