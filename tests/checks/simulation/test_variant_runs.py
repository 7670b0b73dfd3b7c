import json
from fractions import Fraction
from random import Random

import pytest
from attrs import evolve

from onesixth import (
    Forgery,
    InputError,
    Message,
    Noise,
    NoiselessProtocol,
    measure_scaling,
    replay,
    simulate,
    simulate_batch,
    simulate_boosted,
)
from onesixth.simulation.on_spec.instance import LongRunDecoder
from onesixth_impl.channels.attacks import ATTACKS
from onesixth_spec.constants import PAPER
from onesixth_spec.deficit import decode_by_table
from onesixth_spec.keyed import KeyedCode
from support.variant_files import BOLD, DEAF, EAGER, UNCHANGED, written

SMALL = {"n0": 4, "epsilon": "1/20", "rounds": 40, "budget": "3/20"}


def own_adversary(view):
    if view.round % 5 == 0:
        return Forgery(Message(view.token(view.party("bob").transcript), "?"), "1/30")
    return Forgery(Message(view.awaited, "<")) if view.round % 7 == 0 else Noise("1/12")


@pytest.mark.parametrize("adversary", [*ATTACKS, own_adversary])
@pytest.mark.parametrize(
    "options", [{}, {"seed": 3, "protocol": "equality", "n0": 6, "rounds": 64}]
)
def test_the_spec_under_the_papers_rules_runs_as_the_engine_does(adversary, options, tmp_path):
    options = SMALL | options | {"adversary": adversary}
    on_spec = simulate(variant=written(tmp_path, UNCHANGED), trace=tmp_path / "a.json", **options)
    compiled = simulate(trace=tmp_path / "b.json", **options)
    assert evolve(on_spec, constants=PAPER, decoder=compiled.decoder) == compiled
    first, second = (json.loads((tmp_path / name).read_text()) for name in ("a.json", "b.json"))
    assert first["messages"] == second["messages"]


@pytest.mark.parametrize(("bits", "epsilon"), [(5, "1/7"), (4, "1/7"), (3, "1/3"), (4, "1/50")])
def test_the_decoder_for_long_runs_is_cdec(bits, epsilon):
    keyed, random = KeyedCode(5, 2, bits), Random(1)
    decode, results = LongRunDecoder(keyed, Fraction(epsilon)), set()
    for noise in (0.3, 0.9):
        sent = keyed.layered.encode("".join(random.choices("01<.", k=40)))
        word = tuple(random.randrange(2**bits) if random.random() < noise else s for s in sent)
        for length in range(2, 41, 2):
            results.add(found := decode(word[:length]))
            assert found == decode_by_table(keyed.layered, word[:length], Fraction(epsilon))
    assert len(results) > 1


def test_a_run_follows_the_rules_and_so_does_a_batch(tmp_path):
    calm = SMALL | {"adversary": "none"}
    assert not simulate(variant=written(tmp_path, DEAF), **calm).right
    eager = written(tmp_path, EAGER)
    doubled = [2 * simulate(seed=seed, **calm).alice.confidence for seed in (0, 1)]
    results = simulate_batch([0, 1], jobs=2, variant=eager, **calm)
    assert [result.alice.confidence for result in results] == doubled
    assert results[0].to_json()["variant"]["python"]["replaces"] == ["otimes"]


def test_a_measurement_of_scaling_follows_the_rules(tmp_path):
    options = {"n0": 2, "rounds": 40, "runs": 3, "adversaries": "none", "budgets": "0"}
    assert measure_scaling(**options).fits
    assert not measure_scaling(variant=written(tmp_path, DEAF), **options).fits


def test_a_partys_bit_may_be_numpys_and_must_be_a_bit(tmp_path):
    import numpy

    options = {"variant": written(tmp_path, UNCHANGED), "rounds": 8, "adversary": "none"}
    ones = NoiselessProtocol(2, lambda _: numpy.True_, lambda _: numpy.True_)
    assert simulate(protocol=ones, **options).truth == "11"
    with pytest.raises(InputError, match="must be 0 or 1"):
        simulate(protocol=evolve(ones, bob=lambda _: 2), **options)


def test_a_trace_replays_with_its_own_variant_alone(tmp_path):
    eager, trace = written(tmp_path, EAGER), tmp_path / "trace.json"
    simulate(variant=eager, trace=trace, **SMALL)
    story = replay(trace, variant=eager)
    assert story.reproduced
    assert "All 40 messages" in story.summary
    with pytest.raises(InputError, match="--variant"):
        replay(trace)
    with pytest.raises(InputError, match="digest"):
        replay(trace, variant=written(tmp_path, BOLD))
    simulate(trace=trace, **SMALL)
    with pytest.raises(InputError, match="made under the paper's constants"):
        replay(trace, variant=eager)


@pytest.mark.parametrize(
    ("call", "problem"),
    [
        (lambda v: simulate(variant=v, n0=2, channel="bits"), "the bits channel cannot follow"),
        (lambda v: simulate_boosted(variant=v), "a boosted run cannot follow"),
        (lambda v: simulate(variant=v, n0=20000), "; a Python variant runs on the spec"),
    ],
)
def test_what_cannot_follow_the_rules_says_so(call, problem, tmp_path):
    with pytest.raises(InputError, match=problem):
        call(written(tmp_path, BOLD))
