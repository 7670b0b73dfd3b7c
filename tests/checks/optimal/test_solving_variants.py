"""`solve` follows a Python variant exactly, or says why it cannot."""

import json
from fractions import Fraction

import pytest

from onesixth import InputError, load_variant, report, simulate, solve
from onesixth.benchmarks.storm import ask_storm, has_storm
from onesixth.core.variants.applying import applied
from onesixth.errors import TimedOutError
from onesixth.files.documents import read_json
from onesixth.optimal.problem import Objective
from onesixth.optimal.results import Arithmetic, read_solve_result
from onesixth.optimal.strategies import read_strategy
from support.unreduced_adversary import random_instance, unreduced_curves
from support.variant_files import BOLD, EAGER, UNCHANGED, written
from support.wrapped_steps import SULKY, wrapping

SMALL = {"n0": 2, "rounds": 8, "grid": "1/6", "budget": "1/8", "scaling_epsilon": "3/4"}

BOB_IS_PICKY = wrapping(
    """if party.role is Role.BOB and heads.heard and received.distance(heads.heard) > 0:
        return papers_step(setup, party, state, ReceivedNear())"""
)

OWN_ANALYSIS = """
def potential(instance, reading, moment, role):
    return moment.state(role).guess.weight
"""


def values(result):
    return {curve.objective: [p.probability for p in curve.points] for curve in result.curves}


@pytest.mark.parametrize("text", [BOLD, BOB_IS_PICKY, SULKY], ids=["chance", "step", "memory"])
def test_every_curve_equals_that_of_the_spec_on_real_inputs(tmp_path, text):
    variant = load_variant(written(tmp_path, text))
    result = solve(**SMALL, variant=variant)
    instance, budget = random_instance(result.model, 4), len(result.curves[0].points) - 1
    with applied(variant):
        unreduced = unreduced_curves(result.model, instance, SMALL["rounds"], budget)
    assert values(result) == unreduced != values(solve(**SMALL))


@pytest.mark.parametrize("text", [UNCHANGED, OWN_ANALYSIS, UNCHANGED + OWN_ANALYSIS, "MEMORY = 3"])
def test_the_papers_behaviour_has_the_papers_values(tmp_path, text):
    assert solve(**SMALL, variant=written(tmp_path, text)).curves == solve(**SMALL).curves


@pytest.mark.slow
@pytest.mark.skipif(not has_storm(), reason="stormpy is not installed")
def test_storm_confirms_a_value_with_memory(tmp_path):
    path, options = tmp_path / "m.prism", SMALL | {"budget": "1/16", "objectives": "wrong"}
    ours = values(solve(**options, variant=written(tmp_path, SULKY), prism=path))["wrong"][-1]
    assert 0 < ask_storm(path, Objective.WRONG, Arithmetic.EXACT).probability == ours < 1


COUNTING = "return [(p, _keeping(each, state.memory + 1)) for p, each in outcomes]"
THREE_SIDES = (
    "return [(Fraction(1, 3), _keeping(heads, count)) for count in range(3)]",
    "MEMORY = 0\n",
)
THROUGH_A_HELPER = "def _is_late(party_state):\n    return len(party_state.history) > 400\n"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (EAGER, "replaces otimes"),
        (wrapping("if state.guess.weight > 99: return certainly(tails)"), "size of a weight"),
        (wrapping("if _is_late(state): return certainly(tails)", THROUGH_A_HELPER), "the round"),
        (wrapping("if heads.instruction == '0': return certainly(tails)"), "which bit"),
        (wrapping("if party.is_consistent('10'): return certainly(tails)"), "the inputs"),
        (wrapping("getattr(state, 'history')"), "uses `getattr`"),
        (wrapping("asdict(state)", "from attrs import asdict\n"), "uses `attrs.asdict`"),
        (wrapping("evolve(state, asked=True)"), "sets `asked`"),
        (wrapping("ReceivedNear(((heads.heard, 0),))"), "makes up a word"),
        (wrapping("papers_step(setup, party, heads.state, received)"), "looks ahead"),
        (wrapping("return certainly(evolve(heads, state=tails.state))"), "state of one reaction"),
        (wrapping(COUNTING, "MEMORY = 0\n"), "over 8 values"),
        (wrapping(*THREE_SIDES), "3 different results"),
    ],
    ids=lambda text: "" if "\n" in text else text,
)
def test_a_variant_outside_the_model_is_refused(tmp_path, text, reason):
    with pytest.raises(InputError, match=f"solve cannot follow .*{reason}"):
        solve(n0=2, rounds=24, grid="1/4", variant=written(tmp_path, text))


def test_run_plays_a_strategy_only_with_the_variants_code(tmp_path):
    variant, path = written(tmp_path, SULKY), tmp_path / "s.json"
    result = solve(n0=2, rounds=12, budget="1/8", variant=variant, strategy=path)
    assert values(result)["wrong"][-1] == 1
    assert not any(simulate(adversary=path, variant=variant, seed=s).right for s in range(10))
    with pytest.raises(InputError, match="name that file with --variant"):
        simulate(adversary=path)


def test_a_rule_that_never_returns_is_stopped(tmp_path):
    text = "def update_probability(distance):\n    while distance * 4 == 1: pass\n    return 1"
    with pytest.raises(TimedOutError, match="line 2"):
        solve(n0=2, rounds=4, variant=written(tmp_path, text), timeout=0.3)


@pytest.mark.slow
def test_what_is_saved_has_the_stamp_and_opens_without_the_code(cli, tmp_path):
    digest = load_variant(written(tmp_path, SULKY)).digest
    options = "--n0 2 --rounds 8 --budget 1/12 --variant variant.py --out o.json --strategy s.json"
    printed = " ".join(cli("solve", *options.split()).stdout.split())
    assert "its own step, MEMORY" in printed
    assert "checked to read no guess" in json.loads((tmp_path / "o.json").read_text())["scope"]
    (tmp_path / "variant.py").unlink()
    result = read_solve_result(read_json(tmp_path / "o.json"))
    strategy = read_strategy(read_json(tmp_path / "s.json"))
    assert result.model.constants.stamp.digest == strategy.model.constants.stamp.digest == digest
    assert strategy.probability == result.curve(8).at(Fraction(1, 12))
    assert {position.shape.own_memory.text for position in strategy.moves} == {"(False)", "(True)"}
    report(tmp_path / "o.json", out=tmp_path / "page.html")
    assert "its own step" in (tmp_path / "page.html").read_text()
