"""Whole runs at n0 = 8: the implementation against the spec with its deficit table."""

import time

from onesixth.benchmarks.rows import Measurement, best_seconds
from onesixth.cases.spec_player import SpecPlayer
from onesixth.errors import HarnessError
from onesixth.simulation.plan import RunOptions, RunPlan, plan_run
from onesixth.simulation.simulate import simulate
from onesixth.simulation.stepping import Simulation
from onesixth.simulation.traces.spec_runs import as_received, spec_instance
from onesixth_impl.channels.bits import BitChannel
from onesixth_impl.ecc import unpack_word
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.protocol import output
from onesixth_spec.received import Received, ReceivedBits

_TARGETS = {"messages": 1000, "bits": 100}


def _spec_seconds(plan: RunPlan) -> float:
    """The spec is handed the words and coins of the same run, so it pays for no adversary."""
    simulation, words = Simulation(plan), list[Received]()
    ecc = ConcatenatedEcc.over_alphabet(1 << plan.symbol_bits, plan.epsilon)
    while not simulation.engine.finished:
        event = simulation.step()
        if isinstance(simulation.channel, BitChannel):
            words.append(ReceivedBits(ecc, unpack_word(simulation.channel.received)))
        else:
            words.append(as_received(event.near))
    result, started = simulation.finish(), time.process_time()
    player = SpecPlayer(spec_instance(plan, by_table=True))
    for word, event in zip(words, simulation.events, strict=True):
        player.play(word, event.coin)
    seconds = time.process_time() - started
    moment = player.moment
    if [output(s, plan.rounds) for s in (moment.alice, moment.bob)] != [result.alice, result.bob]:
        raise HarnessError("the spec and the implementation end the benchmark's run differently")
    return seconds


def _row(channel: str, quick: bool) -> Measurement:
    options = RunOptions(n0=4 if quick else 8, channel=channel)
    options["rounds"] = 40 if quick else None
    plan = plan_run(**options)
    theirs = _spec_seconds(plan)
    ours = best_seconds(lambda: [simulate(**options) for _ in range(10)], 3, time.process_time) / 10
    return Measurement(
        work=f"Whole run, n0 = {plan.protocol.n0}, K = {plan.rounds}, {channel}",
        value=theirs / ours,
        unit="× the spec",
        at_least=_TARGETS[channel],
        note=f"{ours * 1e3:.2f} ms against {theirs:.1f} s",
    )


def measure(quick: bool) -> list[Measurement]:
    return [_row(channel, quick) for channel in _TARGETS]
