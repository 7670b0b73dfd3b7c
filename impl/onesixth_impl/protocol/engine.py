"""Both parties of Protocol 3, ready to be driven message by message or by a channel."""

from collections.abc import Sequence
from fractions import Fraction
from math import floor
from typing import NamedTuple

import numpy as np

from onesixth_impl.alphabet import ALICE, BOB, CASES, DELTAS, EDGES, ROLES, STAY, UNREADABLE
from onesixth_impl.compiling import Record, entry, new_record
from onesixth_impl.layered.codes import INTERNED
from onesixth_impl.layered.decoder import listed_vertices, new_decoder
from onesixth_impl.layered.labelling import AnyLabelling, Keyed, Labelling, code_shape
from onesixth_impl.mixing import BITS, derive_key, draw
from onesixth_impl.protocol import costs
from onesixth_impl.protocol.party import PARTY_STATE, RunningParty, open_protocol, receive
from onesixth_impl.protocol.reaction import awaited_token
from onesixth_impl.protocol.rules import PAPER, Constants, Rules, integer_rules
from onesixth_impl.transcripts.inputs import extend_truth
from onesixth_impl.transcripts.store import NextBit, Transcripts
from onesixth_impl.values import Message, Near, Output, State, near_rows

_receive = entry(receive)
_extend_truth = entry(extend_truth)


class Guess(NamedTuple):
    transcript: str
    weight: int
    asked: bool


class Reaction(NamedTuple):
    """How a party handled a word. `heard` is `None` in Case 3."""

    case: str
    heard: Message | None
    instruction: str
    edges: str
    """The last two of the four edges that it appended to U."""
    message: Message


def choose_decoder(
    code: Keyed | AnyLabelling, n0: int, epsilon: Fraction, rounds: int, wanted: str = "auto"
) -> tuple[str, costs.Cost]:
    """`chain` or `dense`, with its cost. A size that is out of reach raises `ValueError`."""
    kind, bits, width = code_shape(code, n0)
    names = ["chain"] if kind == INTERNED else ["chain", "dense"]
    if wanted not in ("auto", *names):
        raise ValueError(f"this code's decoder is auto or {' or '.join(names)}, not {wanted!r}")
    options = {
        name: costs.decoding_cost(kind, n0, width - bits, epsilon, name == "dense")
        for name in names
        if wanted in ("auto", name)
    }
    name = costs.cheapest(options)
    remedy = "lower n0 or the number of rounds, or raise epsilon"
    if kind != INTERNED:
        remedy = "use injective or longer symbols, or " + remedy
    costs.refuse_excess(options[name], rounds, remedy)
    return name, options[name]


class Engine:
    """A run in which message number `round` has been sent and not yet received.

    The coin for each message comes from `seed` unless one is given. `state` needs `record`.
    """

    def __init__(
        self,
        n0: int,
        alice: NextBit,
        bob: NextBit,
        *,
        epsilon: Fraction,
        rounds: int,
        code: Keyed | AnyLabelling,
        constants: Constants = PAPER,
        seed: int = 0,
        decoder: str = "auto",
        record: bool = False,
    ) -> None:
        self.n0, self.epsilon, self.rounds = n0, epsilon, rounds
        self.constants, self.seed, self.coins = constants, seed, derive_key(seed, "coins")
        self.decoder, self.cost = choose_decoder(code, n0, epsilon, rounds, decoder)
        self.trie = Transcripts(n0, alice, bob)
        self.labelling = Labelling(code, n0, self.trie)
        self.parties = self.new_party(ALICE), self.new_party(BOB)
        self.labelling.prepare(1)
        open_protocol(self.trie.tree, self.labelling.code, self.parties[ALICE])
        self.round = 1
        self._message: Message | None = None
        self.reactions: list[Reaction] | None = [] if record else None
        self._opening = self.message.token if record else (0, 0)

    def new_party(self, role: int) -> RunningParty:
        longest, dense = 2 * self.rounds + 2, self.decoder == "dense"
        decoder = new_decoder(self.labelling.code, self.epsilon, longest, dense)
        return RunningParty(new_record(PARTY_STATE, role=role), decoder)

    def catch_up(self) -> None:
        """Take note of the messages that a kernel has delivered."""
        self.round = max(int(party.state["layer"]) for party in self.parties) // 2
        self._message = None

    @property
    def finished(self) -> bool:
        return self.round > self.rounds

    @property
    def receiver(self) -> RunningParty:
        return self.parties[self.round % 2]

    @property
    def sender(self) -> RunningParty:
        return self.parties[1 - self.round % 2]

    def real_token(self, number: int, first: int, second: int) -> tuple[int, int]:
        """The token of message `number` that kernels know by these two numbers."""
        symbol = self.labelling.symbol
        return symbol(2 * number - 2, int(first)), symbol(2 * number - 1, int(second))

    def real_message(self, number: int, fields: Record) -> Message:
        token = self.real_token(number, fields["first"], fields["second"])
        return Message(token, DELTAS[fields["delta"]])

    @property
    def message(self) -> Message:
        """The pending message."""
        self._message = self._message or self.real_message(self.round, self.sender.state)
        return self._message

    @property
    def awaited(self) -> tuple[int, int]:
        """The token under which the receiver, if it asked, takes an answer."""
        state = self.receiver.state
        layer, node = int(state["layer"]), int(state["node"])
        token = awaited_token(self.trie.tree, self.labelling.code, layer, node)
        return self.real_token(self.round, *token)

    def find_truth(self) -> int:
        self.trie.reserve(self.n0 - int(self.trie.tree.nodes["depth"][self.trie.tree.state.truth]))
        self.trie.complete(_extend_truth)
        return int(self.trie.tree.state.truth)

    @property
    def truth(self) -> str:
        """The transcript of a run without noise. It is computed only if it is asked for."""
        return self.trie.text(self.find_truth())

    def guess(self, role: str) -> Guess:
        state = self.parties[ROLES.index(role)].state
        return Guess(self.trie.text(int(state["node"])), int(state["weight"]), bool(state["asked"]))

    def output(self, role: str) -> Output:
        transcript, weight, _ = self.guess(role)
        return Output(transcript, Fraction(2 * weight, self.rounds))

    def listed(self, role: str) -> set[str]:
        """The list L_i of a party's whole history."""
        decoder = self.parties[ROLES.index(role)].decoder
        if decoder.state["layer"] == 0:
            return {""}
        is_interned = self.labelling.kind == INTERNED
        return {self.trie.text(v) if is_interned else bin(v)[3:] for v in listed_vertices(decoder)}

    def state(self, role: str) -> State:
        """A party's state in full."""
        if self.reactions is None:
            raise ValueError("U and P are kept only by an engine that records")
        updates, history = ([".1"], [*self._opening]) if role == "alice" else ([], [])
        for reaction in self.reactions[role == "alice" :: 2]:
            updates.append(2 * EDGES[STAY] + reaction.edges)
            history += (*(reaction.heard.token if reaction.heard else (0, 0)), *reaction.message[0])
        _, weight, asked = self.guess(role)
        return State("".join(updates), weight, tuple(history), asked)

    def coin(self, number: int) -> Fraction:
        """The seed's coin for message `number`."""
        return Fraction(draw(self.coins, number), 1 << BITS)

    def deliver(self, near: Near, coin: Fraction | None = None) -> Reaction:
        """The pending message arrives as any word at all. A toss gives heads when coin < p."""
        rows, length = near_rows(near)
        return self.deliver_rows(rows, integer_rules(self.constants, self.epsilon, length), coin)

    def deliver_rows(
        self, rows: Sequence[tuple[int, int, int, int]], rules: Rules, coin: Fraction | None
    ) -> Reaction:
        """`deliver`, for rows as in `near_rows` whose distances are in the units of `rules`."""
        number, party, stand_in = self.round, self.receiver, self.labelling.stand_in
        if self.finished:
            raise ValueError(f"all {self.rounds} messages have been delivered")
        coin = self.coin(number) if coin is None else coin
        if not 0 <= coin < 1:
            raise ValueError(f"a coin lies in [0, 1), and {coin} does not")
        fits = rules.fits_machine_words
        inner = [
            (stand_in(2 * number - 2, a), stand_in(2 * number - 1, b), *r) for a, b, *r in rows
        ]
        near = np.array(inner, np.int64 if fits else object).reshape(len(rows), 4)
        arguments = self.labelling.code, party, rules, near, len(rows), floor(coin * rules.certain)
        self.trie.complete(lambda tree: (_receive if fits else receive)(tree, *arguments))
        self.catch_up()
        return self.conclude_message()

    def conclude_message(self) -> Reaction:
        """Account for the message that a kernel has just delivered."""
        number, state = self.round - 1, self.sender.state
        heard = None
        if (case := int(state["case"])) != UNREADABLE:
            token = self.real_token(number, state["heard_first"], state["heard_second"])
            heard = Message(token, DELTAS[state["heard_delta"]])
        edges = EDGES[state["edge_one"]] + EDGES[state["edge_two"]]
        self.labelling.prepare(number + 1)
        reaction = Reaction(CASES[case], heard, EDGES[state["instruction"]], edges, self.message)
        if self.reactions is not None:
            self.reactions.append(reaction)
        return reaction
