"""Small engines, and the spec's instance of the same run."""

from fractions import Fraction

from attrs import asdict

from onesixth.cases.cached_decoding import matching_decoder, table_setup
from onesixth.simulation.traces.spec_runs import as_received
from onesixth_impl.layered.labelling import Keyed
from onesixth_impl.protocol import rules
from onesixth_impl.protocol.engine import Engine
from onesixth_impl.transcripts.store import RandomBits
from onesixth_spec.constants import PAPER
from onesixth_spec.distribution import sample
from onesixth_spec.execution import Instance, deliver, start
from onesixth_spec.keyed import KeyedCode
from onesixth_spec.labellings import portable_code
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import Setup


def make_engine(n0=4, epsilon=Fraction(1, 20), rounds=40, code=None, constants=PAPER, **options):
    bits = RandomBits(options.get("seed", 0) + 11)
    return Engine(
        n0,
        bits,
        bits,
        epsilon=epsilon,
        rounds=rounds,
        code=code or Keyed(7),
        constants=rules.Constants(**asdict(constants)),
        **options,
    )


def spec_twin(engine, code=None, constants=PAPER):
    code, n0, epsilon = code or Keyed(7), engine.n0, engine.epsilon
    if not isinstance(code, Keyed):
        setup = table_setup(portable_code(code.seed, code.size, n0), epsilon, constants)
    elif code.bits:
        setup = table_setup(KeyedCode(code.key, n0, code.bits).layered, epsilon, constants)
    else:
        keyed = KeyedCode(code.key, n0, n0 + 3)
        decoder = matching_decoder(keyed.layered, keyed.preimages, epsilon)
        setup = Setup(keyed.layered, epsilon, constants, decoder)
    return Instance(setup, *(Party(role, n0, RandomBits(engine.seed + 11)) for role in Role))


def assert_spec_agrees(engine, instance, events):
    """The spec, given the same words and coins, takes the same cases to the same states."""
    moment = start(instance)
    for event in events:
        assert (moment.message.token, moment.message.delta) == event.sent
        delivery = sample(deliver(instance, moment, as_received(event.near)), event.coin)
        assert delivery.reaction.case == event.reaction.case
        moment = delivery.after
    for role in Role:
        state = moment.state(role)
        expected = state.guess.updates, state.guess.weight, state.history, state.asked
        assert engine.state(role) == expected
