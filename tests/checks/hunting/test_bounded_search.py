"""Z3's hunt follows the rules that are in force, and says so where it cannot."""

import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import onesixth
import onesixth_spec
from onesixth import Verdict
from onesixth.claims.hunt_proof import holds_in_scope
from onesixth.hunting.hunt import search
from onesixth.hunting.target import HuntTarget
from onesixth.variants.argument import load_variant
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import PRINTED, REPAIRED
from support.rule_changes import RuleChange


def target(claim, **changes):
    usual = {"reading": REPAIRED, "constants": PAPER, "n0": 2, "epsilon": Fraction(1, 200)}
    return HuntTarget(claim=claim, **(usual | {"rounds": 4} | changes))


def with_z3(folder, claim, text, **changes):
    constants = load_variant(RuleChange(claim, "", text).written(folder))
    return search(target(claim, constants=constants, **changes), "z3")


def test_a_curved_probability_is_refuted_at_the_earliest_round(tmp_path):
    text = "def update_probability(distance):\n    return 1 - 9 * distance * distance\n"
    finding = with_z3(tmp_path, "lemma-6.11.3", text)
    assert (finding.verdict, finding.witnesses[0]["round"]) == (Verdict.REFUTED, 2)
    assert onesixth.replay(finding.witnesses[0], variant=tmp_path / "change.py").reproduced


@pytest.mark.slow
def test_a_changed_operation_is_refuted(tmp_path):
    text = """
def otimes(party, guess, instruction):
    new = old_otimes(party, guess, instruction)
    return Guess(new.updates, 2 * new.weight if instruction == "<" else 0)
"""
    finding = with_z3(tmp_path, "lemma-6.10", text)
    assert (finding.verdict, finding.witnesses[0]["round"]) == (Verdict.REFUTED, 4)


@pytest.mark.slow
def test_a_harmless_change_of_rule_is_exhausted(tmp_path):
    text = """
def op_target(target, transcript):
    return "0" if transcript == target else old_op_target(target, transcript)
"""
    assert with_z3(tmp_path, "lemma-6.10", text).verdict is Verdict.EXHAUSTED


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("return Fraction(float(distance) ** 0.5)", "outside the supported subset"),
        ("return 1 / (97 * distance - 1)", "raises ZeroDivisionError"),
    ],
)
def test_code_without_a_value_is_unknown_with_its_place(tmp_path, line, cause):
    finding = with_z3(tmp_path, "lemma-6.10", f"def update_probability(distance):\n    {line}\n")
    number = (tmp_path / "change.py").read_text("utf-8").count("\n")
    assert finding.verdict is Verdict.UNKNOWN
    assert f"change.py, line {number}: " in finding.notes[0]
    assert cause in finding.notes[0]


@pytest.mark.slow
def test_an_edit_of_the_spec_is_refuted(cli, tmp_path):
    copy = shutil.copytree(Path(onesixth_spec.__file__).parent, tmp_path / "onesixth_spec")
    source = (copy / "operations.py").read_text("utf-8")
    assert source.count("weight + 1)") == 1
    (copy / "operations.py").write_text(source.replace("weight + 1)", "weight)"), "utf-8")
    # `python -m` looks in the current folder first.
    result = cli("hunt", "6.10", "--reading", "repaired", "--n0", 2, "--method", "z3")
    assert (result.returncode, "round 4" in result.stdout) == (1, True)


def test_a_proof_ends_the_unrolling_but_not_the_look_for_each_case():
    asked = []
    finding = search(target("lemma-6.10", rounds=20), proves=lambda t: not asked.append(t.rounds))
    assert (finding.verdict, asked) == (Verdict.EXHAUSTED, [20])
    assert "Cases 1, 2.1, 2.2, 2.3, 3" in finding.notes[0]


@pytest.mark.slow
def test_the_proof_covers_a_printed_statement_only_while_questions_decode():
    size = {"reading": PRINTED, "n0": 10, "rounds": 30}
    assert holds_in_scope(target("lemma-6.11.4", **size))
    strained = target("lemma-6.11.4", epsilon=Fraction(1, 7), **size)
    assert not holds_in_scope(strained)
    assert search(strained, "beam").verdict is Verdict.REFUTED
