"""The spec and the engine, led through one script of corruptions and coins.

Each message of a script has a `coin` and the codewords `near` the word that arrives. A codeword's
token is `sent`, `awaited`, two symbols, or a transcript and two edges such as `10:<.`. Its δ may be
`sent` too. So a script still means something when messages are taken out of it.
"""

from collections.abc import Iterator
from fractions import Fraction

from onesixth.conformance.comparison import ComparisonInput, Difference, Trial, first_difference
from onesixth.conformance.fast_paths.cases import as_node, limited_items, observed, shorter
from onesixth.conformance.fast_paths.setting import RunSetting, read_setting, simpler_settings
from onesixth.conformance.fast_paths.spec_run import SpecRun, engine_view
from onesixth.files.located import Located
from onesixth_impl import values
from onesixth_spec.protocol import token_after
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import BITS, DELTAS, EDGES, Message, Token

MOST_MESSAGES = 500
_MOST_NEAR = 16

JUST = Fraction(1, 10**9)
"""A step to one side of a boundary."""


def codeword(
    token: object = "sent", delta: str = "sent", distance: Fraction | int = 0
) -> ComparisonInput:
    return {"token": token, "delta": delta, "distance": Fraction(distance)}


def arrival(*near: ComparisonInput, coin: Fraction | int = 0) -> ComparisonInput:
    return {"near": list(near), "coin": Fraction(coin)}


CLEAN = arrival(codeword())


class Lockstep:
    def __init__(self, setting: RunSetting, trial: Trial) -> None:
        self.setting, self.spec = setting, SpecRun(setting, trial)
        self._engine = setting.engine(MOST_MESSAGES, record=True)

    def _token(self, node: Located) -> Token:
        code = self.spec.instance.setup.code
        if not isinstance(node.value, str):
            first, second = (symbol.integer(0) % code.size for symbol in node.items(2))
            return first, second
        if ":" not in node.value:
            is_sent = node.choice(["sent", "awaited"]) == "sent"
            return self.spec.moment.message.token if is_sent else self.spec.awaited
        transcript, _, edges = node.value.partition(":")
        if not (set(transcript) <= set(BITS) and set(edges) <= set(EDGES) and len(edges) == 2):
            node.fail("expected a transcript, a colon and two edges, such as 10:<.")
        layer = 2 * self.spec.moment.round - 2
        return token_after(code, layer, transcript[: self.setting.n0], edges)

    def received(self, node: Located) -> ReceivedNear:
        """The word that some codewords describe, at this point of the run."""
        near = {}
        for item in limited_items(node, _MOST_NEAR):
            fields = item.fields(["token", "delta", "distance"])
            delta = fields["delta"].choice([*DELTAS, "sent"])
            delta = self.spec.moment.message.delta if delta == "sent" else delta
            near[Message(self._token(fields["token"]), delta)] = fields["distance"].rational(0, 1)
        return ReceivedNear(tuple(near.items()))

    def deliver(self, node: Located) -> Difference | None:
        fields, number = node.fields(["near", "coin"]), self.spec.moment.round
        received, coin = self.received(fields["near"]), fields["coin"].rational(0, 1)
        if coin == 1:
            fields["coin"].fail("must be less than 1")
        near = {values.Message(m.token, m.delta): distance for m, distance in received.near}
        return first_difference(
            self.spec.view(self.spec.deliver(received, coin)),
            observed(lambda: engine_view(self._engine, self._engine.deliver(near, coin))),
            f"message {number}",
        )


def compare(node: Located, trial: Trial) -> Difference | None:
    fields = node.fields(["setting", "messages"])
    sides = Lockstep(read_setting(fields["setting"]), trial)
    messages = limited_items(fields["messages"], MOST_MESSAGES)
    return next(filter(None, map(sides.deliver, messages)), None)


def _plainer(message: ComparisonInput) -> Iterator[ComparisonInput]:
    near, coin = message["near"], message["coin"]
    yield CLEAN
    yield from (arrival(*fewer, coin=coin) for fewer in shorter(near) if message != CLEAN)
    if message != CLEAN:
        yield arrival(*({**word, "distance": Fraction(0)} for word in near))
        yield arrival(*near)


def simpler(case: ComparisonInput) -> Iterator[ComparisonInput]:
    messages = case["messages"]
    yield from ({**case, "messages": fewer} for fewer in shorter(messages))
    for setting in simpler_settings(read_setting(as_node(case["setting"]))):
        yield {**case, "setting": setting.document()}
    for index, message in enumerate(messages):
        for plainer in _plainer(message):
            if plainer != message:
                yield {**case, "messages": [*messages[:index], plainer, *messages[index + 1 :]]}
