"""Saving a run as a trace: its options, its messages and its result, with no code in it."""

from collections.abc import Callable
from fractions import Fraction
from hashlib import sha256
from os import PathLike

from attrs import evolve

from onesixth.core.variants.applying import applied
from onesixth.errors import InputError
from onesixth.files.documents import MAX_JSON_BYTES
from onesixth.files.variant import constants_document
from onesixth.files.writing import check_writable, write_json
from onesixth.simulation.plan import RunOptions, RunPlan
from onesixth.simulation.protocols import built_in_name
from onesixth.simulation.result import FORMAT, RunResult
from onesixth.simulation.stepping import Simulation
from onesixth_impl.channels.base import Event
from onesixth_impl.transcripts.store import NextBit
from onesixth_impl.values import Message
from onesixth_spec.scaling import Output

MOST_ON_SPEC = 2000
"""A built-in adversary's later messages are left out, since its seed determines them."""

_PREFIX_BYTES = 2 * 2**20
_MESSAGE_BYTES = 500
_ROW_BYTES = 40
_LONGEST_PLAIN_KEY = 16


def row_key(transcript: str) -> str:
    """A long transcript is named by a digest, which keeps the file's size linear in n0."""
    if len(transcript) <= _LONGEST_PLAIN_KEY:
        return transcript
    return "#" + sha256(transcript.encode()).hexdigest()[:24]


def _message_document(message: Message) -> dict[str, object]:
    # Hexadecimal, because injective symbols can have more digits than a number may.
    return {"token": [hex(symbol) for symbol in message.token], "delta": message.delta}


def _event_document(event: Event) -> dict[str, object]:
    near = [{**_message_document(m), "distance": distance} for m, distance in event.near.items()]
    return {"near": near, "cost": event.cost, "coin": event.coin, "case": event.reaction.case}


def figures(
    truth: str, alice: Output, bob: Output, corruption: Fraction, clause: int, good: bool
) -> dict[str, object]:
    """What a replay must arrive at."""
    return {
        "truth": truth,
        "alice": alice.transcript,
        "alice_confidence": alice.confidence,
        "bob": bob.transcript,
        "bob_confidence": bob.confidence,
        "corruption": corruption,
        "clause": clause,
        "good": good,
    }


def listed_messages(plan: RunPlan) -> int:
    """How many of the run's messages its trace lists."""
    if plan.adversary or plan.on_spec:
        return plan.rounds
    fitting = max(1, _PREFIX_BYTES // (_MESSAGE_BYTES + plan.symbol_bits))
    return min(plan.rounds, MOST_ON_SPEC, fitting)


def _refuse_excess(plan: RunPlan, lists_rows: bool) -> None:
    size = listed_messages(plan) * (_MESSAGE_BYTES + plan.symbol_bits)
    size += plan.protocol.n0 * (3 + 2 * _ROW_BYTES * lists_rows)
    if size > MAX_JSON_BYTES:
        raise InputError(
            f"the trace would take about {size >> 20:,} MiB, and a file may have "
            f"{MAX_JSON_BYTES >> 20}; lower n0, or use a built-in protocol and adversary"
        )


def run_with_trace(
    plan: RunPlan,
    options: RunOptions,
    path: str | PathLike[str],
    progress: Callable[[int, int], None] | None,
) -> RunResult:
    check_writable(path)
    rows: dict[str, int] = {}

    def recording(next_bit: NextBit) -> NextBit:
        def recorded(transcript: str) -> int:
            bit = next_bit(transcript)
            rows[row_key(transcript)] = int(bit == 1)
            return bit

        return recorded

    protocol = plan.protocol
    lists_rows = built_in_name(options.get("protocol") or "random") is None
    if lists_rows:
        protocol = evolve(protocol, alice=recording(protocol.alice), bob=recording(protocol.bob))
    _refuse_excess(plan, lists_rows)
    simulation = Simulation(evolve(plan, protocol=protocol))
    with applied(plan.constants):
        for _ in range(listed_messages(plan)):
            event = simulation.step()
            if progress:
                progress(event.round, plan.rounds)
    run = simulation.finish(progress)
    write_json(
        path,
        {
            "format": FORMAT,
            "kind": "trace",
            "protocol": protocol.name,
            "n0": protocol.n0,
            "epsilon": plan.epsilon,
            "rounds": plan.rounds,
            "channel": plan.channel,
            "adversary": plan.adversary_name,
            "budget": plan.budget,
            "symbol_bits": plan.symbol_bits,
            "variant": constants_document(plan.constants),
            "scaling_epsilon": plan.scaling_epsilon,
            "seed": plan.seed,
            "result": figures(run.truth, run.alice, run.bob, run.corruption, run.clause, run.good),
            **({"next_bits": rows} if lists_rows else {}),
            "messages": [_event_document(event) for event in simulation.events],
        },
    )
    return run
