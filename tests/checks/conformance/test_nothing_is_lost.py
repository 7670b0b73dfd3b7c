"""What `diff` has found is shown and saved, whatever the adapter or the machine does next."""

import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from onesixth.claims.replay import replay
from onesixth.conformance.diffing import diff
from onesixth.errors import InputError
from support.processes import is_running, recorded_pids, wait_until

ADAPTER = """
import json, os, sys, time
for line in sys.stdin:
    request = json.loads(line)
    print("got", request.get("updates"), file=sys.stderr, flush=True)
    if request["op"] == "hello":
        result = {"name": "mine", "format": 1, "ops": ["evaluate", "op_target", "encode"]}
    elif request["op"] == "op_target":
        os._exit(9)
    elif "stuck" in sys.argv:
        open("pid", "w").write(str(os.getpid()))
        time.sleep(300)
    else:
        result = ""
        for edge in request["updates"] if "right" in sys.argv else "":
            result = result[:-1] if edge == "<" else result + edge.strip(".")
    print(json.dumps({"id": request["id"], "result": result}), flush=True)
"""


@pytest.fixture
def adapter(tmp_path):
    (tmp_path / "mine.py").write_text(ADAPTER)
    return f'"{sys.executable}" -S "{tmp_path / "mine.py"}"'


def junit_results(path):
    cases = ElementTree.parse(path).iter("testcase")
    return {case.get("name"): case[0].tag for case in cases}


def test_a_crash_hides_no_other_result(cli, adapter, tmp_path):
    done = cli("diff", "--against", adapter, "--junit", "out.xml", "--json")
    assert done.returncode == 2
    assert "ended with status 9" in done.stderr
    found = [
        (c["name"], bool(c["disagreement"]), bool(c["error"]))
        for c in json.loads(done.stdout)["comparisons"]
    ]
    assert found == [("evaluate", True, False), ("op_target", False, True), ("encode", True, False)]
    results = junit_results(tmp_path / "out.xml")
    assert [results[name] for name, *_ in found] == ["failure", "error", "failure"]


def test_the_log_of_the_shrunk_case_is_shown_and_saved(adapter, tmp_path):
    report = diff("evaluate", against=adapter, witness_folder=tmp_path)
    last_line = f"got {report.outcomes[0].failure.case['updates']}"
    assert f"  {last_line}" in report.problem(report.outcomes[0])
    assert replay(report.witness_paths["evaluate"]).tables[-1].rows[-1] == (last_line,)


def test_a_killed_diff_leaves_no_adapter_and_no_old_results(adapter, tmp_path):
    (tmp_path / "out.xml").write_text("<testsuites/>")
    arguments = ["diff", "--against", f"{adapter} stuck", "--junit", "out.xml"]
    with subprocess.Popen([sys.executable, "-m", "onesixth", *arguments], cwd=tmp_path) as run:
        (pid,) = recorded_pids(tmp_path / "pid")
        run.kill()
    wait_until(lambda: not is_running(pid))
    assert junit_results(tmp_path / "out.xml") == {"diff": "error"}


@pytest.mark.parametrize("ending", [SystemExit(), SystemExit(3), GeneratorExit()])
def test_an_object_cannot_end_its_caller(ending):
    class Leaving:
        def evaluate(self, updates):
            raise ending

    difference = diff("evaluate", against=Leaving()).outcomes[0].failure.difference
    assert difference.field == "error"
    assert type(ending).__name__ in difference.other


def test_an_op_that_is_named_and_lacking_is_no_pass(cli, adapter, tmp_path):
    done = cli("diff", "evaluate", "step", "--against", f"{adapter} right", "--junit", "out.xml")
    assert done.returncode == 3
    assert "not tested: step" in done.stdout
    assert junit_results(tmp_path / "out.xml")["step"] == "error"


def test_a_folder_that_cannot_take_witnesses_is_named(tmp_path, monkeypatch):
    # Root may write anywhere, so a mode alone would not do.
    monkeypatch.setattr(os, "access", lambda *_arguments, **_options: False)
    with pytest.raises(InputError, match=r"saved: cannot be written.*--witnesses"):
        diff("evaluate", witness_folder=tmp_path / "saved")
