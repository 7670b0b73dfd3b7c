"""Replay of a trace: on the spec as far as its size allows, and beyond that on the engine."""

import logging
from collections.abc import Callable
from fractions import Fraction

from attrs import evolve

from onesixth.cases.spec_player import SpecPlayer
from onesixth.errors import quoted
from onesixth.evidence.story import Story, Table
from onesixth.evidence.witness import same_figure
from onesixth.files.located import Located
from onesixth.files.variant import describe_constants
from onesixth.files.writing import jsonable
from onesixth.simulation.on_spec.engine import as_received
from onesixth.simulation.result import RESILIENCE
from onesixth.simulation.stepping import Simulation
from onesixth.simulation.traces.file import figures
from onesixth.simulation.traces.reading import Delivered, Trace, read_trace
from onesixth.simulation.traces.spec_runs import affordable_messages, spec_instance
from onesixth_impl.channels.corruptions import Heard
from onesixth_impl.channels.messages import least_cost
from onesixth_impl.values import Message
from onesixth_spec.protocol import output
from onesixth_spec.readings import REPAIRED
from onesixth_spec.scaling import scaling_outcome

_SHOWN_MESSAGES = 40
_LONG_RUN = 10**7
_COLUMNS = ("message", "to", "sent", "flipped", "case", "receiver's guess", "weight")

Figures = dict[str, object]
Progress = Callable[[int, int], None]


class _DivergedError(Exception):
    """The run is not the one that the file describes."""


def _compare(number: int, recorded: Delivered, cost: Fraction, case: str, side: str) -> None:
    for name, listed, found in (("cost", recorded.cost, cost), ("case", recorded.case, case)):
        if listed != found:
            raise _DivergedError(
                f"message {number}: the file has {name} {listed}, and {side} gives {found}"
            )


def _cost(trace: Trace, number: int, sent: Message) -> Fraction:
    near, plan = trace.messages[number - 1].near, trace.plan
    try:
        return least_cost(sent, near, plan.epsilon, plan.engine_constants)
    except ValueError as error:
        raise _DivergedError(f"message {number}: {error}") from None


def _on_spec(
    trace: Trace, count: int, show: Callable[[tuple[str, ...]], None], progress: Progress
) -> Figures:
    """The figures after `count` messages."""
    plan, instance = trace.plan, spec_instance(trace.plan)
    player, paid = SpecPlayer(instance), Fraction(0)
    for number, recorded in enumerate(trace.messages[:count], 1):
        sent, receiver = player.moment.message, player.moment.receiver
        cost = _cost(trace, number, Message(sent.token, sent.delta))
        delivery = player.play(as_received(recorded.near), recorded.coin)
        paid, case = paid + cost, delivery.reaction.case
        if number <= _SHOWN_MESSAGES:
            guess = delivery.reaction.state.guess
            row = number, receiver.title(), sent.delta, cost, case, guess.transcript, guess.weight
            show(tuple(map(str, row)))
        _compare(number, recorded, cost, case, "the spec")
        progress(number, plan.rounds)
    alice, bob = output(player.moment.alice, plan.rounds), output(player.moment.bob, plan.rounds)
    corruption = paid / plan.rounds
    if corruption > plan.budget:
        raise _DivergedError(f"the corruption {corruption} is over the budget {plan.budget}")
    outcome = scaling_outcome(
        RESILIENCE, plan.scaling_epsilon, corruption, instance.truth, [alice, bob]
    )
    return figures(instance.truth, alice, bob, corruption, outcome.clause, outcome.good)


def _on_engine(trace: Trace, progress: Progress) -> Figures:
    """A complete trace is fed in as it is. Any other is run again from its seed."""
    simulation = Simulation(
        evolve(trace.plan, channel="messages") if trace.is_complete else trace.plan
    )
    for number, recorded in enumerate(trace.messages, 1):
        if trace.is_complete:
            _cost(trace, number, simulation.engine.message)
            event = simulation.channel.send(Heard(recorded.near), recorded.coin)
        else:
            event = simulation.step()
        _compare(number, recorded, event.cost, event.reaction.case, "the implementation")
        if (event.near, event.coin) != (recorded.near, recorded.coin):
            raise _DivergedError(
                f"message {number}: the run has another word or coin than the file"
            )
    run = simulation.finish(progress)
    return figures(run.truth, run.alice, run.bob, run.corruption, run.clause, run.good)


def _scope(trace: Trace, on_spec: int) -> str:
    rounds = trace.plan.rounds
    if on_spec == rounds:
        scope = f"All {rounds:,} messages were replayed on the spec."
    else:
        part = f"Only the first {on_spec:,} of" if on_spec else "None of"
        scope = (
            f"This run is too long for the spec. {part} its {rounds:,} messages were replayed "
            "there; the result was recomputed by the fast implementation alone."
        )
    if trace.plan.on_spec:
        scope += f" The rules are those of {describe_constants(trace.plan.constants)}."
    if trace.plan.channel == "bits" and on_spec:
        scope += " The spec was given each word's recorded distances, not its bits."
    return scope


def _outcome(found: Figures) -> str:
    verdicts = (
        f"{role.title()} is {'right' if found[role] == found['truth'] else 'wrong'}"
        for role in ("alice", "bob")
    )
    return " and ".join(verdicts) + "."


def _check_size(trace: Trace) -> None:
    """A file whose n0 was edited is refused before a run of that length is started."""
    n0, length = trace.plan.protocol.n0, len(trace.result.field("truth").text())
    if length != n0:
        raise _DivergedError(f"truth: the file has {length:,} bits, and n0 is {n0:,}")


def replay(node: Located, progress: Progress | None = None) -> Story:
    trace, progress = read_trace(node), progress or (lambda _done, _total: None)
    on_spec = min(len(trace.messages), affordable_messages(trace.plan))
    rows: list[tuple[str, ...]] = []
    try:
        _check_size(trace)
        if trace.plan.rounds >= _LONG_RUN:
            # The file sets the length, so the user may not expect the wait.
            notice = "replaying %s messages, which takes a while"
            logging.getLogger(__name__).warning(notice, f"{trace.plan.rounds:,}")
        progress(0, trace.plan.rounds)
        found = _on_spec(trace, on_spec, rows.append, progress) if on_spec else {}
        if on_spec < trace.plan.rounds:
            found = _on_engine(trace, progress)
    except _DivergedError as error:
        found, summary, mismatches = {}, "The replay stopped early.", [str(error)]
    else:
        recorded = trace.result.fields(found)
        summary = f"{_outcome(found)} {_scope(trace, on_spec)}"
        mismatches = [
            f"{name}: the file has {quoted(recorded[name].value)}, "
            f"and the replay gives {quoted(jsonable(value))}"
            for name, value in found.items()
            if not same_figure(recorded[name], value)
        ]
    result_rows = tuple((name, quoted(value, 80).strip("'")) for name, value in found.items())
    tables = (
        Table(f"The first {len(rows)} messages, on the spec", _COLUMNS, tuple(rows)),
        Table("Result", ("name", "value"), result_rows),
    )
    return Story(
        claim="trace",
        reading=REPAIRED.name,
        reproduced=not mismatches,
        summary=summary,
        tables=tuple(table for table in tables if table.rows),
        mismatches=tuple(mismatches),
        figures={**found, "messages_on_spec": on_spec} if found else {},
    )
