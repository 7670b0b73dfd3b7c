"""The comparison must raise no false alarm, and must say how far it got."""

import pytest

from onesixth.agreement import meanings
from onesixth.agreement.comparison import compared
from onesixth.agreement.uses import Use
from onesixth.core.model.transition import Transition
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from support.compared_code import (
    claim_agreement,
    claim_file,
    variant_agreement,
    variant_file,
    veto_of,
)
from support.variant_files import BOLD, written
from support.written_variants import IMPORTS, SIBLING, WRITTEN_VARIANTS

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["sibling-helper", "own-consistency", "candidate-loop"])
def test_a_written_variant_agrees_on_every_branch(tmp_path, name):
    written(tmp_path, SIBLING, "limits.py")
    path = written(tmp_path, IMPORTS + WRITTEN_VARIANTS[name])
    agreement = variant_agreement(path, [Role.ALICE])
    assert agreement.branches > 3
    assert agreement.unreached == ()


def test_each_unknown_of_a_loop_gets_its_real_value(tmp_path):
    text = """
        def holds(step):
            guess, score = step.old_guess, 0
            worth = lambda edge: (edge == "1") * guess.weight
            for edge in guess.updates:
                score += worth(edge)
            ones = sum(bit == "1" for bit in guess.transcript)
            first = next((at for at, bit in enumerate(guess.transcript) if bit == "0"), 0)
            return (score + ones + first + guess.updates.count("<") + 3**guess.weight) % 3 == 0
    """
    assert claim_agreement(claim_file(tmp_path, text)).unreached == ()


def test_a_late_hypothesis_is_reached_and_an_impossible_branch_is_named(tmp_path):
    text = """
        def holds(step):
            if step.new_guess.weight < 0:
                return False
            return True
    """
    path = claim_file(tmp_path, text, ", given=lambda step: step.old_guess.weight == 90")
    agreement = claim_agreement(path)
    assert (agreement.branches, agreement.unreached) == (4, (f"{path}, line 4 to 5",))
    assert agreement.note.endswith(f"no run reached a branch at {path}, line 4 to 5")


def test_changed_constants_need_no_comparison():
    assert compared([Use(Transition(Constants(update_slope=4), Role.BOB))], seed=0) is None


def test_a_symbol_with_no_meaning_is_no_pass(tmp_path, monkeypatch):
    monkeypatch.delitem(meanings._PURE, "last_bit")
    veto = veto_of(variant_agreement, variant_file(tmp_path, BOLD))
    assert "cannot be compared with CPython, as the symbol last_bit has no" in veto.reason
