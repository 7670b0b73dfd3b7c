"""Faults planted in the implementation are caught, shrunk, and saved as witnesses that replay."""

import pytest

from onesixth.conformance.comparison import Trial, as_node, run_comparison
from onesixth.conformance.fast_paths import COMPARISONS, lockstep
from onesixth_impl import ecc
from onesixth_spec.constants import PAPER
from support.disagreements import assert_replays_until_mended
from support.planted_kernels import plant

BY_NAME = {comparison.name: comparison for comparison in COMPARISONS}


def caught(name, *, shrink=True):
    outcome = run_comparison(BY_NAME[name], Trial(shrink=shrink))
    assert not outcome.agrees
    assert outcome.failure
    return outcome.failure


@pytest.mark.parametrize(
    ("old", "new", "most_messages"),
    [
        ("if instruction == STAY:", "if instruction == STAY and length:", 1),
        ("weight - 1", "weight", 6),
        ("weight + 1", "weight + 2", 4),
        ("REWIND if speaks_after(tree, role, length - 1) else STAY", "STAY", 2),
        ("REWIND if speaks_after(tree, role, length - 1) else STAY", "REWIND", 4),
        ("return STAY, op_input(tree, role, node), 0", "return instruction, STAY, 0", 4),
        ("op_input(tree, role, child(tree, node, instruction))", "1", 4),
        ("length + 1 < tree.state.n0", "True", 2),
    ],
)
def test_a_fault_in_each_branch_of_otimes(monkeypatch, old, new, most_messages):
    plant(monkeypatch, "transcripts.operations.otimes", old, new)
    failure = caught("engine")
    messages = failure.case["messages"]
    assert len(messages) <= most_messages
    assert failure.difference.field.startswith(f"message {len(messages)}.")
    assert_replays_until_mended(monkeypatch, "engine", failure)


@pytest.mark.slow
def test_the_state_machine_finds_and_shrinks_a_fault_without_the_fixed_scripts(monkeypatch):
    monkeypatch.setattr(lockstep, "tours", lambda _trial: ())
    plant(monkeypatch, "transcripts.operations.otimes", "weight + 1", "min(weight + 1, 2)")
    failure = caught("engine")
    assert (failure.difference.spec, failure.difference.other) == (3, 2)
    assert failure.case["setting"]["n0"] == 2
    assert len(failure.case["messages"]) <= 8
    assert_replays_until_mended(monkeypatch, "engine", failure)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "path", "old", "new"),
    [
        ("engine", "protocol.rules.integer_rules", "length) - 1", "length)"),
        ("engine", "protocol.party.receive", "coin >= heads", "coin > heads"),
        ("engine", "protocol.decisions.heads_chance", "rules.adopt_slope", "rules.update_slope"),
        ("engine", "values.near_rows", "sorted(rows)", "rows"),
        ("engine", "transcripts.operations.op_target", "return REWIND", "return 0"),
        ("keyed_codes", "layered.codes._note_packed", " and source >> cap == 0", ""),
        ("chain_decoder", "layered.chain.settle", "< 2 * cap", "< 2 * cap - 1"),
        ("chain_decoder", "layered.chain.settle", "min(state.settled, anchor.key)", "anchor.key"),
        ("chain_decoder", "layered.chain._first_to_reach", "return extends", "return NOTHING"),
        ("chain_decoder", "transcripts.trie.nodes_within", "steps + 1", "steps"),
        ("dense_decoder", "layered.dense.advance_table", "max(match.deficit, 0)", "match.deficit"),
        (
            "compiled_loop",
            "channels.messages_loop._carry",
            "max(apart - cost, cost + 1)",
            "cost + 1",
        ),
        ("compiled_loop", "channels.messages_loop._carry", "cost > move.left", "False"),
        (
            "compiled_loop",
            "channels.messages_loop.play_messages",
            "draw(coins, number)",
            "draw(coins, first)",
        ),
        ("channels", "channels.bits.BitChannel._listen", "distance >= 0", "distance > 0"),
        ("channels", "channels.messages.least_cost", "return near[sent]", "return near[sent] / 2"),
    ],
)
def test_a_fault_in_each_other_path(monkeypatch, name, path, old, new):
    plant(monkeypatch, path, old, new)
    assert_replays_until_mended(monkeypatch, name, caught(name, shrink=False))


def test_a_word_is_shrunk_until_every_symbol_matters(monkeypatch):
    plant(monkeypatch, "layered.chain.settle", "< 2 * cap", "< cap")
    case = caught("chain_decoder").case
    word = case["word"]
    assert len(word) <= 8
    for index in range(len(word)):
        without = as_node({**case, "word": word[:index] + word[index + 1 :]})
        assert BY_NAME["chain_decoder"].rerun(without, PAPER) is None


def test_a_crash_is_a_disagreement_and_its_run_is_shrunk(monkeypatch):
    plant(monkeypatch, "channels.messages_loop._carry", "return count", "return count // 0")
    failure = caught("compiled_loop")
    assert failure.difference.other.startswith("ZeroDivisionError")
    assert (failure.case["rounds"], failure.case["setting"]["n0"]) == (1, 2)


@pytest.mark.parametrize(
    "fault",
    [
        lambda code: code._replace(radius=code.radius - 1),
        lambda code: code._replace(radius=code.radius + 1),
        lambda code: code._replace(thresholds=0),
        lambda code: code._replace(thresholds=1),
    ],
    ids=["short radius", "long radius", "first blocks only", "one threshold"],
)
def test_a_fault_in_the_ecc(monkeypatch, fault):
    design = ecc.design_ecc
    monkeypatch.setattr(ecc, "design_ecc", lambda *a, **options: fault(design(*a, **options)))
    failure = caught("ecc", shrink=False)
    assert failure.difference.field == "questions"
    assert_replays_until_mended(monkeypatch, "ecc", failure)
