"""Protocol 2 over the compiled Protocol 3, and its adversaries."""

import json
from fractions import Fraction

import pytest
from attrs import asdict

from onesixth.benchmarks import boosting as bench_boosting
from onesixth.cases.tree_pairs import seeded_coins
from onesixth.errors import InputError
from onesixth.simulation.adversaries import Noise
from onesixth.simulation.boosted import simulate as boosting
from onesixth.simulation.boosted.attacks import chosen_iterations, split_name
from onesixth.simulation.boosted.plan import plan_boosted, practical_parameters
from onesixth.simulation.boosted.simulate import simulate_boosted
from onesixth.simulation.scaling.measure import BOOSTED_ADVERSARIES
from onesixth_spec.boosting.protocol import boosted
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import REPAIRED
from onesixth_spec.scaling import Output

BUDGET = Fraction(2, 25)


@pytest.mark.slow
@pytest.mark.parametrize("adversary", [*BOOSTED_ADVERSARIES, "greedy@last", "forge@spaced"])
def test_the_defaults_survive_each_adversary(adversary):
    run = simulate_boosted(n0=16, chunk=8, adversary=adversary, budget=BUDGET, seed=1)
    assert (run.right, run.clause, run.good, run.adversary) == (True, 1, True, adversary)
    assert BUDGET / 3 < run.corruption == sum(run.spent) / run.iterations <= BUDGET


def test_the_same_seed_gives_the_same_run():
    first, again, other = (simulate_boosted(n0=8, iterations=3, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_the_spec_ends_alike_on_the_same_inner_runs(monkeypatch):
    inner_outputs, honest = [], boosting._InnerScheme.__call__

    def recording(scheme, alice, bob):
        inner_outputs.append(honest(scheme, alice, bob))
        return inner_outputs[-1]

    monkeypatch.setattr(boosting._InnerScheme, "__call__", recording)
    options = {"n0": 12, "chunk": 5, "iterations": 12, "adversary": "false-leaf@7,9-10", "seed": 4}
    run, plan, replayed = simulate_boosted(**options), plan_boosted(**options), iter(inner_outputs)
    scheme = boosted(
        lambda _alice, _bob: tuple(Output(*output) for output in next(replayed)),
        plan.parameters,
        REPAIRED,
        seeded_coins(4),
    )
    assert scheme(*map(plan.protocol.party, Role)) == (run.alice, run.bob)
    assert run.leaves == (2, 1)


def test_an_attack_stays_in_its_iterations():
    run = simulate_boosted(n0=8, adversary="random@2-3,7", budget="1/16")
    assert [number for number, spent in enumerate(run.spent, 1) if spent] == [2, 3, 7]
    assert set(filter(None, run.spent)) == {Fraction(1, 6)}


def test_named_places_hold_the_iterations_that_the_budget_can_overwhelm():
    places = {p: chosen_iterations(p, Fraction(1, 4), 10) for p in ("first", "LAST", "spaced")}
    assert places == {"first": {1, 2}, "LAST": {9, 10}, "spaced": {3, 8}}
    assert chosen_iterations("first", Fraction(0), 10) == {1}
    assert split_name("False_Leaf") == ("false-leaf", "last")
    assert split_name("me@home/mine.py:attack") == ("me@home/mine.py:attack", "all")


@pytest.mark.slow
def test_false_branches_grow_in_alices_tree_and_do_not_win():
    run = simulate_boosted(n0=64, chunk=32, adversary="false-branches", budget="1/8")
    assert run.right
    assert run.leaves[0] > 3


@pytest.mark.slow
def test_a_false_leaf_wins_only_with_over_a_sixth():
    below, above = (
        simulate_boosted(n0=8, iterations=16, adversary="false-leaf", budget=b)
        for b in ("0.14", "0.2")
    )
    assert below.right
    assert above.alice.transcript == above.truth[:-1] + "10"[int(above.truth[-1])]
    assert (above.clause, above.good) == (2, True)
    assert above.alice.confidence > 0


def test_a_python_adversary_and_progress():
    seen, reports = [], []

    def garble(view):
        seen.append(view.round)
        return Noise(Fraction(1, 2))

    run = simulate_boosted(
        n0=2, iterations=2, rounds=20, adversary=garble, progress=lambda *r: reports.append(r)
    )
    assert seen == [*range(1, 21)] * 2
    assert (run.corruption, run.alice.confidence) == (Fraction(1, 10), 0)
    assert sorted(reports) == reports
    assert reports[-1] == (40, 40)


def test_the_sizes_follow_the_options():
    assert asdict(practical_parameters(10_000)) == {
        "n0": 10_000,
        "chunk": 1372,
        "hash_length": 16,
        "iterations": 64,
    }
    paper = plan_boosted(n0=16, paper_epsilon="1/16", hash_length=20).parameters
    assert (paper.chunk, paper.iterations, paper.hash_length) == (256, 16, 20)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"chunk": 0}, "chunk: must be at least 1"),
        ({"hash_length": 7}, "must be even"),
        ({"n0": 7}, "n0 must be even"),
        ({"n0": 10**8}, "would (need|take) about"),
        ({"iterations": 10**8}, "would (need|take) about"),
        ({"epsilon": "1/100000000"}, "would take about|at most 2"),
        ({"paper_epsilon": "1/4"}, "below 1/4"),
        ({"paper_epsilon": "1/8", "chunk": 4}, "leave those out"),
        ({"adversary": "jam@frist"}, "did you mean 'first'"),
        ({"adversary": "jam@5-99"}, "within 1-8"),
        ({"adversary": "jma@first"}, "did you mean 'jam'"),
        ({"adversary": "false-leafs"}, "did you mean 'false-leaf'"),
        ({"adversary": ""}, "unknown adversary"),
        ({"trace": "run.json"}, "saves no trace"),
    ],
)
def test_bad_options_are_refused(options, complaint):
    with pytest.raises(InputError, match=complaint):
        simulate_boosted(**options)


def test_the_command_reports_a_boosted_run(cli):
    done = cli("run", "--boost", "--n0", 16, "--protocol", "equality", "--budget", BUDGET, "--json")
    document = json.loads(done.stdout)
    assert (done.returncode, document["right"], document["n0"]) == (0, True, 16)
    sizes = document["boosting"]
    assert document["rounds"] == sizes["iterations"] * sizes["inner_length"] * 40
    assert document["alphabet"] == {"symbol_bits": sizes["inner_length"] + 3, "injective": True}


def test_the_quick_benchmark_measures_each_row():
    rows = bench_boosting.measure(quick=True)
    assert [row.at_most for row in rows] == [60, 20, None]
    assert all(row.value > 0 for row in rows)
