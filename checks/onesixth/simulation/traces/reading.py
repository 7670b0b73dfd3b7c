"""A trace file, read back into a plan and its messages."""

import re
from fractions import Fraction

from attrs import evolve, frozen

from onesixth.errors import quoted
from onesixth.files.located import Located
from onesixth.files.variant import read_constants
from onesixth.simulation.plan import CHANNELS, RunPlan, plan_run
from onesixth.simulation.protocols import BUILT_IN, NoiselessProtocol
from onesixth.simulation.traces.file import listed_messages, row_key
from onesixth_impl.alphabet import CASES, DELTAS
from onesixth_impl.channels.attacks import ATTACKS
from onesixth_impl.values import Message

_FIELDS = (
    "format", "kind", "protocol", "n0", "epsilon", "rounds", "channel", "adversary", "budget",
    "symbol_bits", "variant", "scaling_epsilon", "seed", "result", "messages",
)  # fmt: skip


@frozen
class Delivered:
    near: dict[Message, Fraction]
    cost: Fraction
    coin: Fraction
    case: str


@frozen
class Trace:
    plan: RunPlan
    messages: tuple[Delivered, ...]
    """All of the run's, or the first of them if the adversary is built in."""
    result: Located

    @property
    def is_complete(self) -> bool:
        return len(self.messages) == self.plan.rounds


def _symbol(node: Located, bits: int) -> int:
    if not re.fullmatch("0x[0-9a-f]+", text := node.text().lower()):
        node.fail(f"a symbol is written in hexadecimal, like 0x1f, not {quoted(text)}")
    if int(text, 16) >> bits:
        node.fail(f"is outside the alphabet of {bits}-bit symbols")
    return int(text, 16)


def _delivered(node: Located, bits: int) -> Delivered:
    fields, near = node.fields(["near", "cost", "coin", "case"]), {}
    for item in fields["near"].items():
        parts = item.fields(["token", "delta", "distance"])
        first, second = (_symbol(symbol, bits) for symbol in parts["token"].items(2))
        message = Message((first, second), parts["delta"].choice(DELTAS))
        if message in near:
            item.fail("this codeword is given twice; keep one")
        near[message] = parts["distance"].rational(0, 1)
    if (coin := fields["coin"].rational(0, 1)) == 1:
        fields["coin"].fail("must be less than 1")
    return Delivered(near, fields["cost"].rational(0, 1), coin, fields["case"].choice(CASES))


def _protocol(fields: dict[str, Located]) -> str | NoiselessProtocol:
    if "next_bits" not in fields:
        return fields["protocol"].choice(BUILT_IN)
    rows = {key: bit.integer(0, 1) for key, bit in fields["next_bits"].entries().items()}

    def next_bit(transcript: str) -> int:
        # The spec also works out the side of a coin that did not fall, and then discards it.
        return rows.get(row_key(transcript), 0)

    n0, name = fields["n0"].integer(), fields["protocol"].text()
    with fields["next_bits"].blamed():
        return NoiselessProtocol(n0, next_bit, next_bit, name=name)


def read_trace(node: Located) -> Trace:
    fields = node.fields(_FIELDS, ["next_bits"])
    adversary, protocol = fields["adversary"].text(), _protocol(fields)
    n0, rounds, bits, seed = (fields[k].integer() for k in ("n0", "rounds", "symbol_bits", "seed"))
    epsilon, budget = fields["epsilon"].rational(), fields["budget"].rational()
    scaling_epsilon = fields["scaling_epsilon"].rational()
    channel, constants = fields["channel"].choice(CHANNELS), read_constants(fields["variant"])
    with node.blamed():
        plan = plan_run(
            protocol=protocol,
            n0=n0,
            epsilon=epsilon,
            rounds=rounds,
            # Any other name is only a label: a trace never causes a file to be run.
            adversary=adversary if adversary in ATTACKS else "none",
            budget=budget,
            channel=channel,
            symbol_bits=bits,
            variant=constants,
            scaling_epsilon=scaling_epsilon,
            seed=seed,
        )
    messages = tuple(_delivered(item, bits) for item in fields["messages"].items())
    least = listed_messages(plan) if adversary in ATTACKS else rounds
    if not least <= len(messages) <= rounds:
        fields["messages"].fail(
            f"the run has {rounds:,} messages, and {len(messages):,} are listed"
        )
    if len(messages) == rounds:
        plan = evolve(plan, adversary_name="none")
    return Trace(plan, messages, fields["result"])
