from fractions import Fraction

import pytest

from onesixth_impl.channels.attacks import ATTACKS
from onesixth_impl.channels.corruptions import Forgery
from onesixth_impl.channels.messages import MessageChannel
from onesixth_impl.layered.labelling import Keyed
from onesixth_impl.layered.portable import PortableCode
from onesixth_impl.protocol.engine import Engine, choose_decoder
from onesixth_impl.transcripts.store import RandomBits
from onesixth_impl.values import Message
from onesixth_spec.constants import Constants
from support.engines import assert_spec_agrees, make_engine, spec_twin

BUDGET = Fraction(1, 12)


def played(engine, attack):
    channel = MessageChannel(engine, BUDGET, attack)
    return [channel.play_one() for _ in range(engine.rounds)]


@pytest.mark.parametrize("code", [Keyed(7), Keyed(7, 5), PortableCode(3, 64, 4)])
@pytest.mark.parametrize("attack", ATTACKS)
def test_a_run_under_each_attack_is_the_specs(attack, code):
    engine = make_engine(code=code, record=True, rounds=30)
    assert_spec_agrees(engine, spec_twin(engine, code), played(engine, attack))


def test_constants_too_fine_for_machine_words_stay_exact():
    constants = Constants(update_slope=3 - Fraction(1, 10**25))
    engine = make_engine(constants=constants, record=True)
    assert not MessageChannel(engine, BUDGET).rules.fits_machine_words
    assert_spec_agrees(engine, spec_twin(engine, constants=constants), played(engine, "forge"))


def test_forged_symbols_that_label_nothing_are_kept_in_the_history():
    engine = make_engine(record=True)
    channel = MessageChannel(engine, Fraction(1))
    events = [channel.send(Forgery(Message((n, 127 - n), "?"))) for n in range(40)]
    assert_spec_agrees(engine, spec_twin(engine), events)


@pytest.mark.parametrize("attack", ATTACKS)
def test_one_long_call_equals_single_steps_with_bits_from_python(attack):
    fast, bits, asked = make_engine(n0=40, rounds=600), RandomBits(11), []

    def next_bit(transcript):
        asked.append(transcript)
        return bits(transcript)

    slow = Engine(40, next_bit, next_bit, epsilon=fast.epsilon, rounds=600, code=Keyed(7))
    MessageChannel(fast, BUDGET, attack).play()
    played(slow, attack)
    assert [fast.guess(r) for r in ("alice", "bob")] == [slow.guess(r) for r in ("alice", "bob")]
    assert fast.message == slow.message
    assert len(asked) == len(set(asked)) > 0


def test_the_trie_grows_during_a_run():
    engine = make_engine(n0=3000, rounds=9000)
    MessageChannel(engine, Fraction(0)).play()
    assert engine.guess("alice").transcript == engine.truth
    assert len(engine.truth) == 3000


def test_a_bad_bit_a_bad_coin_and_a_finished_run_are_refused():
    engine = Engine(2, lambda _: 1, lambda _: "1", epsilon=Fraction(1, 9), rounds=4, code=Keyed(1))
    with pytest.raises(ValueError, match="must be 0 or 1, not '1'"):
        MessageChannel(engine, BUDGET).play()
    engine = make_engine(rounds=2)
    with pytest.raises(ValueError, match="a coin lies"):
        engine.deliver({}, Fraction(1))
    assert [engine.deliver({}).case for _ in range(2)] == ["3", "3"]
    with pytest.raises(ValueError, match="have been delivered"):
        engine.deliver({})


@pytest.mark.parametrize(
    ("n0", "bits", "expected"), [(8, 3, "dense"), (30, 32, "chain"), (10**5, None, "chain")]
)
def test_the_cheaper_decoder_is_chosen(n0, bits, expected):
    assert choose_decoder(Keyed(0, bits), n0, Fraction(1, 10), 100)[0] == expected


@pytest.mark.parametrize(
    ("n0", "bits", "rounds", "complaint"),
    [(56, 8, 10, "GB"), (36, 32, 10**9, "hours"), (200, 32, 10, "2\\^171 edges")],
)
def test_sizes_out_of_reach_are_refused(n0, bits, rounds, complaint):
    with pytest.raises(ValueError, match=complaint):
        choose_decoder(Keyed(0, bits), n0, Fraction(1, 100), rounds)
