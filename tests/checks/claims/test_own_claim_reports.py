"""What a user is told about a claim of their own: its scope, its witness and its faults."""

import pickle
from fractions import Fraction

import numpy
import pytest

from onesixth import InputError, Verdict, code_claim, load_variant, replay, step_claim
from onesixth.claims.failing_part import failing_part
from onesixth.claims.own.loading import load_claims
from onesixth.evidence.case_test import CaseError
from onesixth.evidence.claim import Request
from support.variant_files import EAGER, written

HEADER = "from onesixth import code_claim, step_claim\n"


@pytest.fixture
def stated(tmp_path):
    def state(body):
        path = written(tmp_path, HEADER + body, "mine.py")
        return path, load_claims(path)[0]

    return state


def test_a_scope_says_what_was_left_out():
    def gap(step):
        return not Fraction(1, 500) < step.corruption < Fraction(1, 400)

    for options in ({}, {"samples": 5}):
        finding = step_claim("gap", rounds=1, **options)(gap).check(Request())
        assert finding.verdict.holds
        assert "only some distances were tried" in finding.scope
    assert "only some ε" in code_claim("any", depth=1)(lambda _: True).check(Request()).scope


def test_numpys_booleans_and_integers_are_accepted():
    decorate = step_claim("np", given=lambda _: numpy.True_, rounds=numpy.int64(1))
    assert decorate(lambda _: numpy.all([1])).check(Request()).verdict is Verdict.EXHAUSTED
    assert decorate(lambda _: numpy.any([0])).check(Request()).verdict is Verdict.REFUTED
    with pytest.raises(InputError, match=r"returned \[ True\] \(ndarray\)"):
        decorate(lambda _: numpy.array([True])).check(Request())


def test_a_witness_is_told_round_by_round_with_the_operand_that_failed(stated):
    path, claim = stated(
        "@step_claim('three', rounds=4)\ndef three(step):\n"
        "    return step.update >= -1 and step.new_guess.weight == 0 and step.corruption < 1\n"
    )
    finding = claim.check(Request())
    story = replay(finding.witnesses[0], claim_files=[path])
    told = "Line 4: `step.new_guess.weight == 0` is false, where step.new_guess.weight = 1."
    assert story.summary.endswith(told)
    assert finding.notes[0].endswith(told)
    (table,) = (table for table in story.tables if "what changed" in table.columns)
    assert len(table.rows) == story.figures["round"] > 1
    assert "weight 0 → 1" in table.rows[-1][-1]


def is_small(number):
    return number < 3


def in_parts(case):
    small = is_small(case[0])
    return small or not case[1] > 1


def with_early_return(case):
    if case[1] > case[0]:
        return False
    return True and case[2]


@pytest.mark.parametrize(
    ("function", "parts"),
    [
        (in_parts, ["`number < 3` is false, where number = 4", "`case[1] > 1` is true"]),
        (with_early_return, ["`case[1] > case[0]` is true, where case[1] = 5, case[0] = 4"]),
        (lambda case: all(n < 5 for n in case), ["For n = 5: ", "`n < 5` is false"]),
        ((lambda case: case[0] < 1, lambda case: case[1] < 2)[1], ["`case[1] < 2` is false"]),
        (lambda case: 5 < case[0] < case[9], ["where case[0] = 4."]),
    ],
)
def test_the_failing_part_is_found_in_code_as_people_write_it(function, parts):
    told = failing_part(function, (4, 5))
    assert all(part in told for part in parts), told


def test_a_function_with_no_source_has_no_failing_part():
    assert failing_part(eval("lambda case: case < 1"), 2) == failing_part(bool, 0) == ""


def test_a_claim_that_raises_names_the_case_and_leaves_a_witness_of_it(stated):
    body = "@step_claim('light', rounds=30, samples=9)\ndef light(step):\n    {}\n    return True\n"
    path, claim = stated(body.format("assert step.new_guess.weight == 0, 'heavy'"))
    with pytest.raises(CaseError, match=r"In round \d, .* line 4: .*Error: heavy") as raised:
        claim.check(Request())
    witness = pickle.loads(pickle.dumps(raised.value)).witness
    story = replay(witness, claim_files=[path])
    assert (story.reproduced, story.summary) == (True, str(raised.value))
    stated(body.format("pass"))
    assert "does not raise" in replay(witness, claim_files=[path]).mismatches[0]


def test_a_replay_sees_an_edited_helper(stated, tmp_path):
    written(tmp_path, "MOST = 0", "limits.py")
    path, claim = stated(
        "import limits\n@step_claim('light', rounds=1)\n"
        "def light(step): return step.new_guess.weight < limits.MOST\n"
    )
    (witness,) = claim.check(Request()).witnesses
    for most, reproduced in [(9, False), (0, True)]:
        written(tmp_path, f"MOST = {most}", "limits.py")
        assert replay(witness, claim_files=[path]).reproduced is reproduced


@pytest.mark.slow
@pytest.mark.parametrize(
    "weight", ["step.new_guess.weight", "otimes(step.instance.bob, Guess('11'), '1').weight"]
)
def test_a_claim_and_the_rules_that_it_imports_follow_a_python_variant(stated, tmp_path, weight):
    path, claim = stated(
        "from onesixth_spec.operations import Guess, otimes\n@step_claim('slow', rounds=4)\n"
        f"def slow(step): return {weight} <= step.old_guess.weight + 1\n"
    )
    assert claim.check(Request()).verdict is Verdict.EXHAUSTED
    variant = load_variant(written(tmp_path, EAGER))
    (witness,) = claim.check(Request(constants=variant)).witnesses
    assert replay(witness, claim_files=[path], variant=variant.path).reproduced
    with pytest.raises(InputError, match="--variant"):
        replay(witness, claim_files=[path])
