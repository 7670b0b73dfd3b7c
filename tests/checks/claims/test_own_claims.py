import json
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from onesixth import Constants, InputError, Verdict, check, code_claim, replay, step_claim
from onesixth.claims.own.loading import load_claims
from onesixth.evidence.claim import Request
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec.readings import REPAIRED

EXAMPLE = Path(__file__).parents[3] / "docs" / "examples" / "own_claims.py"
HEADER = "from onesixth import code_claim, step_claim\n"


@pytest.fixture
def claim_file(tmp_path):
    def write(body):
        path = tmp_path / "mine.py"
        path.write_text(HEADER + body, encoding="utf-8")
        return path

    return write


@pytest.mark.slow
def test_the_example_is_checked_and_its_witness_replays_from_the_command_line(cli, tmp_path):
    shutil.copy(EXAMPLE, tmp_path)
    checked = cli("check", "my", "--claims", EXAMPLE.name, "--reading", "repaired", "--json")
    assert checked.returncode == 1
    results = json.loads(checked.stdout)["claims"]
    assert [result["verdict"] for result in results] == ["exhausted", "refuted", "sampled"]
    (witness,) = results[1]["witnesses"]
    assert cli("replay", witness, "--claims", EXAMPLE.name).returncode == 0
    assert cli("replay", witness).returncode == 2


def test_a_step_claim_follows_the_variant_and_its_witness_carries_it(claim_file):
    path = claim_file(
        "@step_claim('radius', given=lambda step: step.reaction.case == '1', rounds=2)\n"
        "def radius(step):\n"
        "    return 3 * step.received.distance(step.reaction.heard) < 1\n"
    )
    assert load_claims(path)[0].check(Request()).verdict is Verdict.EXHAUSTED
    wider = Constants(update_radius=Fraction(4, 5))
    (result,) = check("radius", claim_files=[path], variant=wider).results
    assert result.verdict is Verdict.REFUTED
    assert replay(result.finding.witnesses[0], claim_files=[path]).reproduced


def test_a_sampled_run_shrinks_to_the_length_that_enumeration_finds():
    def no_bad_update_by_bob(step):
        return step.receiver == "alice" or step.update >= 0

    def moves(**options):
        claim = step_claim("bob", **options)(no_bad_update_by_bob)
        return claim.check(Request(seed=5)).witnesses[0]["instance"]["moves"]

    assert len(moves(rounds=60, samples=50)) == len(moves(rounds=6)) == 3


def test_a_sampled_code_shrinks_and_is_the_same_for_the_same_seed():
    claim = code_claim("short", depth=7, samples=200)(lambda c: all(len(x) < 2 for x in c.lists))
    finding = claim.check(Request(seed=1))
    assert finding == claim.check(Request(seed=1))
    instance = finding.witnesses[0]["instance"]
    assert len(instance["word"]) < 7
    assert instance["epsilon"] == Fraction(1, 2)


def test_expected_takes_the_exact_mean_over_the_coin():
    def in_case_one(step):
        return step.reaction.case == "1"

    def updates_with_probability_p(step):
        chance = step.expected(lambda each: each.reaction.instruction != ".")
        return chance == 1 - 3 * step.received.distance(step.reaction.heard)

    finding = step_claim("p", given=in_case_one, rounds=2)(updates_with_probability_p).check(
        Request()
    )
    assert finding.verdict is Verdict.EXHAUSTED


def test_a_hypothesis_that_nothing_meets_is_vacuous():
    claim = code_claim("none", given=lambda case: case.depth > 2)(lambda _: False)
    assert claim.check(Request()).verdict is Verdict.VACUOUS


def test_deep_takes_ten_times_the_samples():
    claim = code_claim("all", samples=3)(lambda _: True)
    assert [claim.check(Request(deep=deep)).cases for deep in (False, True)] == [3, 30]


def test_claims_made_in_a_loop_are_kept_and_prints_leave_standard_output_alone(claim_file, capsys):
    path = claim_file(
        "print('loading')\nfor n in (1, 2):\n"
        "    @code_claim(f'loop-{n}', depth=n)\n    def same_name(case): return True\n"
    )
    assert [claim.id for claim in load_claims(path)] == ["loop-1", "loop-2"]
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        ("def broken(:\n", r"mine.py, line 2: SyntaxError"),
        ("x = 1\n", r"mine.py: states no claims"),
        ("\nimport no_such_module\n", r"mine.py, line 3: ModuleNotFoundError"),
        ("raise SystemExit(0)\n", r"line 2: SystemExit"),
        ("@step_claim\ndef f(step): return True\n", r"line 2: a claim needs an id"),
        ("@step_claim('a', n0=3)\ndef f(step): return True\n", r"line 2: n0 must be even"),
        ("@step_claim('a', n0=6)\ndef f(step): return True\n", r"line 2: .* give samples"),
        ("@step_claim('a', epsilon=0.5)\ndef f(step): return True\n", r"line 2: epsilon must"),
        ("@code_claim('a', depth=5)\ndef f(case): return True\n", r"line 2: .* give samples"),
        ("@code_claim('a', samples=0)\ndef f(case): return True\n", r"line 2: samples must"),
        ("@code_claim('a', given=True)\ndef f(case): return True\n", r"line 2: given must"),
        ("@code_claim('a')\ndef f(case):\n    return 1 / 0\n", r"line 4: the property of a: Zero"),
        ("@code_claim('a')\ndef f(case):\n    pass\n", r"line 2: the property of a: returned None"),
        (
            "@code_claim('a', given=lambda c: 1)\ndef f(c): return True\n",
            r"hypothesis of a: returned 1",
        ),
        ("@code_claim('a')\ndef f(c):\n    raise ValueError('x\\ny')\n", r"ValueError: x y$"),
        (
            "seen = []\n@code_claim('a')\ndef f(c):\n"
            "    seen.append(c)\n    return any(seen[1:])\n",
            r"line 3: a fails on a case once and not again",
        ),
    ],
)
def test_a_fault_in_the_users_file_is_one_line_with_its_place(body, problem, claim_file):
    with pytest.raises(InputError, match=problem) as raised:
        load_claims(claim_file(body))[0].check(Request())
    assert "\n" not in str(raised.value)


@pytest.mark.slow
def test_a_fault_in_a_worker_or_a_missing_file_is_bad_input_on_the_command_line(cli, claim_file):
    claim_file("@step_claim('mine')\ndef f(step):\n    return step.wieght > 0\n")
    for name, problem in [("mine.py", "mine.py, line 4"), ("absent.py", "cannot be read")]:
        result = cli("check", "mine", "--claims", name)
        assert (result.returncode, result.stderr.count("\n")) == (2, 1)
        assert problem in result.stderr


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"moves": []}, "from 1 to 2000 moves"),
        ({"moves": [{"distance": "0", "coin": "heads"}] * 2001}, "from 1 to 2000 moves"),
        ({"moves": [{"token": [4, 4], "distance": "0", "coin": "heads"}]}, "'delta' is missing"),
        ({"epsilon": "1/2"}, "between 0 and 1/6"),
        ({"bob": {"role": "bob", "n0": 4, "table": {}, "default": 0}}, "one n0"),
        ({"bob": {"role": "bob", "n0": 5000, "table": {}, "default": 0}}, "at most 4"),
    ],
)
def test_a_run_that_is_malformed_or_too_large_is_refused(change, problem):
    claim = step_claim("never")(lambda _: False)
    instance = jsonable(claim.check(Request()).witnesses[0]["instance"])
    with pytest.raises(InputError, match=problem):
        claim.judge(Located({**instance, **change}, "witness"), REPAIRED)
