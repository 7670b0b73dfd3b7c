"""Hypothesis draws and shrinks for the comparisons, and shows through nowhere else."""

import json
import os
import subprocess
import sys
from itertools import count, islice

import pytest

from onesixth.conformance.comparison import Difference, Failure, Trial
from onesixth.conformance.diffing import diff
from onesixth.conformance.party import comparison as party
from onesixth.conformance.party.fixed_runs import restarts
from onesixth.conformance.searching import search, shrunk
from support.planted_faults import adapter_module
from support.planted_parties import party_object

PRINTING_CASES = """
import sys
from onesixth.conformance.attacker import first_failed_attack
from onesixth.conformance.comparison import Trial
from onesixth.conformance.party.fixed_runs import plain_script
from onesixth.conformance.searching import search
from onesixth_spec.constants import PAPER
from onesixth_spec.noiseless import Role

class Printing:
    listener = plain_script(Role.BOB).listener(PAPER)
    deliver = print

if "disturbed" in sys.argv:
    import mine
    from hypothesis import Verbosity, settings
    changed = settings(max_examples=3, phases=[], verbosity=Verbosity.debug, stateful_step_count=1)
    settings.register_profile("mine", changed)
    settings.load_profile("mine")
search(Trial(), lambda draw: [draw.below(10**k) for k in range(6)], lambda c, _: print(c), 100)
first_failed_attack(Trial(), lambda _: Printing(), runs=5, steps=10)
"""


def test_the_cases_depend_on_the_seed_alone_and_no_file_is_written(tmp_path):
    (tmp_path / "mine.py").write_text(f"NUMBERS = {list(range(3, 9000, 7))}")

    def printed(*arguments, **variables):
        command = [sys.executable, "-B", "-c", PRINTING_CASES, *arguments]
        plain = {name: value for name, value in os.environ.items() if name != "CI"}
        done = subprocess.run(
            command, cwd=tmp_path, env=plain | variables, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.splitlines()

    cases = printed()
    assert len(cases) > 120
    assert printed("disturbed", CI="true") == cases
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]


def test_help_does_not_import_hypothesis(cli):
    imported = cli("diff", "--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "typer" in imported
    assert "hypothesis" not in imported


def test_a_case_that_hypothesis_did_not_draw_is_shrunk():
    def attempt(items, _trial):
        fails = items.count("a") >= 40 and "z" in items
        return Failure({"items": items}, Difference("result", 0, 1)) if fails else None

    failure = attempt([*"xyx", *"a" * 300, *"bcdzefg"], None)
    smallest = shrunk(Trial(), failure, lambda c: c["items"], lambda s, c: s.sequence(c), attempt)
    assert smallest.case["items"] == [*"a" * 40, "z"]


def test_an_error_ends_a_search_at_once_and_comes_out_as_it_is():
    tried = []

    def attempt(case, _trial):
        tried.append(case)
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as raised:
        search(Trial(), lambda draw: draw.below(9), attempt, 20)
    assert (tried, getattr(raised.value, "__notes__", [])) == ([0], [])


@pytest.mark.parametrize(
    ("name", "op", "adapter", "wrong_call"),
    [
        ("evaluate", "evaluate", adapter_module, 5),
        ("evaluate", "evaluate", adapter_module, 190),
        ("party", "party_receive", party_object, 5),
        ("party", "party_receive", party_object, 30),
    ],
    ids=["fixed request", "generated request", "fixed run", "attacked run"],
)
def test_an_adapter_that_is_wrong_once_is_said_not_to_fail_again(
    monkeypatch, name, op, adapter, wrong_call
):
    monkeypatch.setattr(party, "fixed_runs", lambda constants, _: islice(restarts(constants), 12))
    adapter, calls = adapter(), count(1)
    right = getattr(adapter, op)

    def wavering(**fields):
        result = right(**fields)
        return "wrong" if next(calls) == wrong_call else result

    setattr(adapter, op, wavering)
    report = diff(name, against=adapter)
    (outcome,) = report.outcomes
    assert (report.agrees, report.failed_once) == (False, (name,))
    assert outcome.failure.difference.reply == {"result": "wrong"}
    assert "the case did not fail again" in "\n".join(report.problem(outcome))
    assert '"failed_again": false' in json.dumps(report.to_json(), default=str)
