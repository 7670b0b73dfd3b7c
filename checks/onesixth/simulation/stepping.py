"""A simulation that can be advanced one message at a time."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import ceil

from onesixth.core.variants.applying import applied
from onesixth.simulation.adversaries import View
from onesixth.simulation.on_spec.attacks import SpecAttack
from onesixth.simulation.on_spec.channel import SpecChannel
from onesixth.simulation.on_spec.engine import SpecEngine
from onesixth.simulation.on_spec.instance import long_run_instance
from onesixth.simulation.plan import RunPlan, as_input_error
from onesixth.simulation.result import RESILIENCE, RunResult
from onesixth_impl.alphabet import ROLES
from onesixth_impl.channels.base import Channel, Event
from onesixth_impl.channels.bits import BitChannel
from onesixth_impl.channels.messages import MessageChannel
from onesixth_impl.ecc.design import shortest_shape
from onesixth_impl.measures import scaling
from onesixth_impl.protocol.engine import Engine
from onesixth_impl.transcripts.store import RandomBits
from onesixth_spec.scaling import Output


def nominal_codeword_bits(symbol_bits: int, epsilon: Fraction) -> int:
    """The length of the ECC's construction, with no limit on its field or its size."""
    with suppress(ValueError):
        field_bits, blocks, _ = shortest_shape(2 * symbol_bits, epsilon)
        return 3 * blocks << field_bits
    field_bits = 1
    while True:
        dimension = -(-2 * symbol_bits // field_bits)
        blocks = max(dimension, ceil((dimension - 1) / (2 * epsilon)))
        if blocks < 1 << field_bits:
            return 3 * blocks << field_bits
        field_bits += 1


def _compiled_channel(plan: RunPlan, attack: str) -> Channel:
    protocol = plan.protocol
    engine = Engine(
        protocol.n0,
        protocol.alice,
        protocol.bob,
        epsilon=plan.epsilon,
        rounds=plan.rounds,
        code=plan.code,
        constants=plan.engine_constants,
        seed=plan.seed,
    )
    return (BitChannel if plan.channel == "bits" else MessageChannel)(engine, plan.budget, attack)


def _spec_channel(plan: RunPlan, attack: str) -> SpecChannel:
    instance = long_run_instance(plan.protocol, plan.code, plan.epsilon, plan.constants)
    engine = SpecEngine(instance, plan.rounds, plan.seed)
    constants, inputs = plan.engine_constants, plan.protocol.alice
    key = inputs.key if isinstance(inputs, RandomBits) and inputs == plan.protocol.bob else 0
    return SpecChannel(
        engine, constants, plan.budget, SpecAttack(engine, constants, plan.budget, attack, key)
    )


class Simulation:
    """`engine` shows both parties' states, and `channel.send` takes any corruption and coin."""

    def __init__(self, plan: RunPlan) -> None:
        self.plan = plan
        protocol, attack = plan.protocol, "none" if plan.adversary else plan.adversary_name
        with as_input_error():
            self.channel: Channel | SpecChannel = (
                _spec_channel(plan, attack) if plan.on_spec else _compiled_channel(plan, attack)
            )
        self.engine = self.channel.engine
        self.events: list[Event] = []
        """Those of the messages delivered by `step`."""
        self._view = View(protocol, self.channel, self.events) if plan.adversary else None

    def step(self) -> Event:
        """Deliver the pending message as the plan's adversary chooses."""
        place = f"message {self.engine.round}: "
        if self.plan.adversary and self._view:
            corruption = self.plan.adversary(self._view)
            with as_input_error(place):
                self.events.append(self.channel.send(corruption))
        else:
            with as_input_error(place):
                self.events.append(self.channel.play_one())
        return self.events[-1]

    def finish(self, progress: Callable[[int, int], None] | None = None) -> RunResult:
        """Deliver the messages that are left."""
        with applied(self.plan.constants):
            return self._finish(progress)

    def _finish(self, progress: Callable[[int, int], None] | None) -> RunResult:
        plan, engine = self.plan, self.engine
        while plan.adversary and not engine.finished:
            event = self.step()
            if progress:
                progress(event.round, plan.rounds)
        with as_input_error():
            self.channel.play(progress)
            truth = engine.truth
        outputs = [engine.output(role) for role in ROLES]
        corruption = self.channel.corruption
        clause, good = scaling(RESILIENCE, plan.scaling_epsilon, corruption, truth, outputs)
        return RunResult(
            protocol=plan.protocol.name,
            n0=engine.n0,
            epsilon=plan.epsilon,
            rounds=plan.rounds,
            channel=plan.channel,
            adversary=plan.adversary_name,
            budget=plan.budget,
            constants=plan.constants,
            seed=plan.seed,
            symbol_bits=plan.symbol_bits,
            decoder=engine.decoder,
            codeword_bits=self._codeword_bits(),
            truth=truth,
            alice=Output(*outputs[0]),
            bob=Output(*outputs[1]),
            corruption=corruption,
            scaling_epsilon=plan.scaling_epsilon,
            clause=clause,
            good=good,
        )

    def _codeword_bits(self) -> int:
        if isinstance(self.channel, BitChannel):
            return self.channel.ecc.length
        return nominal_codeword_bits(self.plan.symbol_bits, self.plan.epsilon)
