import json
import sys
from fractions import Fraction

import pytest

import onesixth
from onesixth.errors import InputError
from onesixth.simulation.adversaries import Flips, Forgery, Message, Noise
from onesixth.simulation.batch import simulate_batch
from onesixth.simulation.protocols import BUILT_IN, NoiselessProtocol, load_protocol
from onesixth.simulation.simulate import simulate
from onesixth.simulation.stepping import nominal_codeword_bits
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role, true_transcript


def truth(name, n0, seed):
    protocol = load_protocol(name, n0, seed)
    return true_transcript(*(protocol.party(role) for role in Role))


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("n0", [2, 50])
def test_each_built_in_protocol_is_simulated(name, n0):
    result = simulate(protocol=name, n0=n0, adversary="forge", seed=3)
    assert result.alice.transcript == result.bob.transcript == truth(name, n0, 3)
    assert (result.right, result.clause, result.good) == (True, 1, True)


def test_equality_answers_yes_until_the_inputs_differ():
    answers = [truth("equality", 22, seed)[3::2] for seed in range(20)]
    assert all("01" not in answer for answer in answers)
    assert {answer[-1] for answer in answers} == {"0", "1"}


def test_pointer_chasing_follows_two_fixed_functions():
    body, seen, pointer = truth("pointer-chasing", 2 + 16 * 200, 1)[2:], {}, "0" * 8
    for hop in range(200):
        slots = body[16 * hop : 16 * hop + 16]
        assert slots[1 - hop % 2 :: 2] == "0" * 8
        assert seen.setdefault((hop % 2, pointer), slots[hop % 2 :: 2]) == slots[hop % 2 :: 2]
        pointer = slots[hop % 2 :: 2]
    assert 2 < len(seen) < 200


def test_a_seed_keeps_its_meaning():
    result = simulate(n0=8, adversary="forge", seed=5)
    assert (result.truth, str(result.alice.confidence), str(result.corruption)) == (
        "11010100",
        "119/200",
        "63610317/640640000",
    )


def test_rounds_default_to_the_next_even_number():
    assert simulate(n0=2, epsilon="2/15").rounds == 16


def test_both_channels_report_one_rate():
    bits, messages = (simulate(n0=4, channel=channel) for channel in ("bits", "messages"))
    assert bits.rate == messages.rate == Fraction(4, 400 * bits.codeword_bits)
    assert bits.uncoded_rate == Fraction(4, 400 * 16)
    assert nominal_codeword_bits(20003, Fraction(1, 200)) == 3 * 222200 * 2**18


def test_a_variant_changes_the_run():
    timid = Constants(update_slope=Fraction(9))
    assert simulate(variant=timid).alice.confidence < simulate().alice.confidence / 2


@pytest.mark.parametrize("channel", ["messages", "bits"])
def test_a_python_adversary_sees_the_past_and_is_held_to_its_budget(channel):
    def adversary(view):
        assert [event.round for event in view.past] == list(range(1, view.round))
        assert view.spent + view.left == Fraction(view.rounds, 10)
        assert view.awaited == view.token(view.party(view.receiver).transcript)
        return Forgery(Message(view.awaited, "<"))

    result = simulate(n0=4, epsilon="1/50", adversary=adversary, channel=channel)
    assert Fraction(9, 100) < result.corruption <= Fraction(1, 10)
    assert result.right


def test_a_python_adversary_can_flip_chosen_bits():
    def rewind(view):
        return Flips(view.codeword(view.message) ^ view.codeword(Message(view.awaited, "<")))

    result = simulate(n0=2, rounds=20, adversary=rewind, channel="bits", budget=1)
    assert result.alice.transcript == result.bob.transcript == ""


def test_a_table_and_a_function_give_their_transcripts(tmp_path):
    table = {"n0": 4, "alice": {"": 1, "11": 1}, "bob": {"1": 1}, "default": 0}
    (tmp_path / "t.json").write_text(json.dumps(table))
    (tmp_path / "p.py").write_text("def bit(transcript):\n    return len(transcript) % 3 == 0\n")
    assert simulate(protocol=tmp_path / "t.json").alice.transcript == "1110"
    assert simulate(protocol=f"{tmp_path}/p.py:bit", n0=6).bob.transcript == "100100"


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"n0": 7}, "n0 must be even"),
        ({"rounds": 0}, "rounds must be even"),
        ({"epsilon": "1/6"}, "between 0 and 1/6"),
        ({"epsilon": "1e-900", "rounds": 2}, "under 1e-30"),
        ({"epsilon": "1e-20"}, "hours"),
        ({"budget": "1.5"}, "budget: must be at most 1"),
        ({"adversary": "jamm"}, "did you mean 'jam'"),
        ({"protocol": "equalty"}, "did you mean 'equality'"),
        ({"protocol": "missing.json"}, "cannot be read"),
        ({"protocol": "missing.py:f"}, "no such file"),
        ({"protocol": "equality", "n0": 10**7}, "hours|GB"),
        ({"channel": "bit"}, "did you mean 'bits'"),
        ({"symbol_bits": 0}, "at least 1"),
        ({"n0": 56, "symbol_bits": 16}, "GB.*use injective"),
        ({"n0": 20000, "channel": "bits"}, "messages channel"),
        ({"n0": 10**6, "adversary": lambda _: None}, "built-in adversary"),
        ({"adversary": lambda _: 3}, "message 1: .*not 3"),
        ({"adversary": lambda _: Forgery(Message((2**35, 0), "0"))}, "35-bit alphabet"),
        ({"adversary": lambda view: view.token("1")}, "no transcript of layer 0"),
        ({"protocol": NoiselessProtocol(2, lambda _: 1, lambda _: 2)}, "0 or 1, not 2"),
        ({"protocol": NoiselessProtocol(2, lambda _: 1, lambda _: 1), "n0": 4}, "has n0 = 2"),
    ],
)
def test_bad_input_is_named(options, complaint):
    with pytest.raises(InputError, match=complaint):
        simulate(**options)


def test_a_misspelt_option_is_not_ignored():
    with pytest.raises(TypeError, match="did you mean 'budget'"):
        simulate(budgett=0)


@pytest.mark.parametrize(
    "options",
    [
        {"n0": 200},
        {"n0": 4, "protocol": "equality"},
        {"n0": 2, "adversary": lambda _: Noise("1/12")},
    ],
    ids=["threads", "processes", "in-process"],
)
def test_a_batch_does_not_depend_on_the_cores(options):
    seeds = [4, 1, 4, 9]
    assert simulate_batch(seeds, jobs=2, **options) == [simulate(seed=s, **options) for s in seeds]


@pytest.mark.parametrize(
    "call",
    [
        lambda leave: onesixth.simulate(n0=2, adversary=leave),
        lambda leave: onesixth.simulate(protocol=onesixth.NoiselessProtocol(2, lambda _: 1, leave)),
        lambda leave: onesixth.simulate_boosted(n0=8, adversary=leave),
        lambda leave: onesixth.measure_scaling(leave),
    ],
)
def test_a_function_that_exits_does_not_end_the_callers_script(call):
    with pytest.raises(InputError, match=r"called sys\.exit\(0\)"):
        call(lambda *_, **__: sys.exit(0))
