import json
import random
from collections import Counter
from fractions import Fraction
from types import SimpleNamespace

import pytest
from attrs import evolve

from onesixth.cases.binomial import exact_interval
from onesixth.core.variants.applying import applied
from onesixth.errors import InputError
from onesixth.optimal.moves import Imitation
from onesixth.optimal.process import build_skeleton
from onesixth.optimal.solver import solve
from onesixth.simulation import adversaries
from onesixth.simulation.simulate import simulate
from onesixth.simulation.strategy import StrategyPlayer, load_strategy
from onesixth.variants.argument import load_variant
from onesixth_impl.protocol.engine import Guess
from onesixth_spec.constants import PAPER
from onesixth_spec.execution import deliver, start
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import awaited_token, token_after
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import Message
from support.unreduced_adversary import OVERLAPPING, is_won, random_instance, without_history
from support.variant_files import written
from support.wrapped_steps import SULKY

CASES = [
    ("wrong", 4, 16, "1/12", "1/12", PAPER),
    ("scaling-1", 2, 14, "1/20", "1/12", PAPER),
    ("scaling-2", 2, 12, "1/8", "1/12", PAPER),
    ("wrong", 4, 14, "1/16", "1/6", OVERLAPPING),
]
every_case = pytest.mark.parametrize(
    ("objective", "n0", "rounds", "budget", "grid", "variant"), CASES
)


def saved(path, objective, n0, rounds, budget, grid, variant):
    """The options that `solve` and `run` share, and the computed value."""
    shared = {"n0": n0, "rounds": rounds, "budget": budget, "variant": variant}
    shared["scaling_epsilon"] = "1/2"
    result = solve(**shared, grid=grid, objectives=objective, strategy=path)
    return shared, result.curves[0].points[-1].probability


def spec_view(instance, moment, strategy, spent):
    """What `run` would show an adversary, taken from the spec."""
    code = instance.setup.code
    return SimpleNamespace(
        protocol=instance,
        n0=instance.n0,
        truth=instance.truth,
        rounds=strategy.rounds,
        round=moment.round,
        sender=moment.sender,
        receiver=moment.receiver,
        message=adversaries.Message(moment.message.token, moment.message.delta),
        awaited=awaited_token(code, moment.state(moment.receiver)),
        spent=spent,
        codeword_bits=0,
        left=strategy.budget * strategy.rounds - spent,
        party=lambda role: Guess(*without_history(moment.state(Role(role)))),
        memory=lambda role: moment.state(Role(role)).memory,
        token=lambda vertex, edges: token_after(code, 2 * moment.round - 2, vertex, edges),
    )


def played(player, instance, moment, spent):
    """The cost of the player's move, and what comes of it on the spec."""
    view = spec_view(instance, moment, player.strategy, spent)
    near = player(view).near
    received = ReceivedNear(tuple((Message(*message), d) for message, d in near.items()))
    return near[view.message], deliver(instance, moment, received)


@every_case
def test_played_on_the_spec_it_wins_with_exactly_the_computed_probability(
    tmp_path, objective, n0, rounds, budget, grid, variant
):
    _, value = saved(tmp_path / "s.json", objective, n0, rounds, budget, grid, variant)
    assert_wins_with(value, load_strategy(tmp_path / "s.json"), variant, rounds, budget)


def test_a_strategy_follows_the_memory_of_a_variant(tmp_path):
    variant = load_variant(written(tmp_path, SULKY))
    _, value = saved(tmp_path / "s.json", "wrong", 2, 12, "1/16", "1/12", variant)
    with applied(variant):
        assert_wins_with(value, load_strategy(tmp_path / "s.json"), variant, 12, "1/16")


def assert_wins_with(value, player, variant, rounds, budget):
    model = evolve(player.strategy.model, constants=variant)
    assert 0 < value == player.strategy.probability < 1
    for seed in range(2):
        instance, known = random_instance(model, seed), {}

        def chance(moment, spent, instance=instance, known=known):
            assert spent <= Fraction(budget) * rounds
            states = moment.alice, moment.bob
            if moment.round > rounds:
                steps = spent / model.grid
                return is_won(model, instance, player.strategy.objective, states, rounds, steps)
            key = moment.round, moment.message, spent, *map(without_history, states)
            key += moment.alice.memory, moment.bob.memory
            if key not in known:
                cost, outcomes = played(player, instance, moment, spent)
                known[key] = sum(p * chance(each.after, spent + cost) for p, each in outcomes)
            return known[key]

        assert chance(start(instance), Fraction(0)) == value


@pytest.mark.parametrize(("n0", "variant"), [(4, PAPER), (6, OVERLAPPING)])
def test_every_move_does_on_the_spec_what_the_model_says(tmp_path, n0, variant):
    """Optimal play uses few of the forgeries, so these runs choose their moves at random."""
    saved(tmp_path / "s.json", "wrong", n0, 2, "0", "1/12", variant)
    strategy = evolve(load_strategy(tmp_path / "s.json").strategy, rounds=1000)
    model, generator, used = strategy.model, random.Random(n0), set()
    skeleton = build_skeleton(model)
    for seed in range(12):
        instance = random_instance(model, seed)
        moment, observer = start(instance), StrategyPlayer(strategy, "")

        def position(moment, instance=instance, observer=observer):
            return observer.position(spec_view(instance, moment, strategy, 0))

        for number in range(1, 50):
            here = position(moment)
            place = skeleton.shapes.index(here.shape)
            moves = skeleton.menus[skeleton.phase(number)][skeleton.situations[place]]
            forgery = generator.choice(sorted({move.word.forgery for move in moves}))
            choices = [move for move in moves if move.word.forgery is forgery]
            move = generator.choice(choices) if generator.random() < 0.6 else moves[0]
            used.add(move.word.forgery)
            player = StrategyPlayer(evolve(strategy, moves={here: move.word}), "")
            _, outcomes = played(player, instance, moment, 0)

            expected, seen = Counter(), Counter()
            heads, tails, chance = move.coin
            for p, response in ((chance, heads), (1 - chance, tails)):
                following, change = skeleton.steps[place][response][here.own_weight > 0]
                expected[skeleton.shapes[following], here.own_weight + change] += p
            for p, each in outcomes:
                seen[position(each.after).shape, position(each.after).other_weight] += p
            assert seen == expected
            moment = outcomes[0][1].after
    assert used >= set(Imitation) - ({Imitation.ASK_NOTHING} if variant == PAPER else set())


@pytest.mark.slow
@every_case
def test_its_measured_success_under_run_matches(
    tmp_path, objective, n0, rounds, budget, grid, variant
):
    shared, value = saved(tmp_path / "s.json", objective, n0, rounds, budget, grid, variant)
    adversary, trials = load_strategy(tmp_path / "s.json"), 400
    runs = [simulate(**shared, adversary=adversary, seed=seed) for seed in range(trials)]
    if objective == "wrong":
        wins = sum(not run.right for run in runs)
    else:
        wins = sum(not run.good and f"scaling-{run.clause}" == objective for run in runs)
    low, high = exact_interval(wins, trials, Fraction(999, 1000))
    assert 0 < low <= value <= high < 1


@pytest.mark.parametrize("change", [{"n0": 6}, {"rounds": 18}, {"budget": "1/20"}])
def test_another_run_is_refused(tmp_path, change):
    shared, _ = saved(tmp_path / "s.json", *CASES[0])
    with pytest.raises(InputError, match="n0 = 4, 16 rounds and a budget of 1/12"):
        simulate(**shared | change, adversary=tmp_path / "s.json")


def test_the_bits_channel_is_refused(tmp_path):
    saved(tmp_path / "s.json", *CASES[0])
    with pytest.raises(InputError, match="only on the messages channel"):
        simulate(adversary=tmp_path / "s.json", channel="bits")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"kind": "solve"}, "is not a strategy"),
        ({"format": 2}, "newer"),
        ({"rounds": 7}, "even"),
        ({"grid": "2/5"}, "1/N"),
        ({"moves": {"soon": "noise 1 0"}}, "a position is written like"),
        ({"moves": {"1 :0 1:0 question answered 0": 3}}, "a move is written like"),
        ({"moves": {"1 :0 1:0 question answered 0": "noise 13 0"}}, "at most 12 steps"),
        ({"moves": {"1 :0 1:0 question answered 15": "noise 2 0"}}, "overspends"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, complaint):
    path = tmp_path / "s.json"
    saved(path, *CASES[0])
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=complaint):
        load_strategy(path)
