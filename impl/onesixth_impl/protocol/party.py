"""One party of Protocol 3: its state, and how one message changes it."""

from typing import Final, NamedTuple

from onesixth_impl.alphabet import NOTHING, QUESTION, STAY, UNDECODED
from onesixth_impl.compiling import Array, Record, kernel, layout
from onesixth_impl.layered.codes import Code, token
from onesixth_impl.layered.decoder import Decoder, decoded_node, feed
from onesixth_impl.protocol.decisions import decide, heads_chance, hear
from onesixth_impl.protocol.reaction import awaited_token, sent_token
from onesixth_impl.protocol.rules import Rules
from onesixth_impl.transcripts.inputs import lacks_bit
from onesixth_impl.transcripts.operations import otimes
from onesixth_impl.transcripts.trie import ROOT, Tree, move

PARTY_STATE: Final = layout(
    "role node weight layer asked first second delta "
    "case heard_first heard_second heard_delta instruction edge_one edge_two"
)
"""`layer` is |U|, and (`first`, `second`, `delta`) the last message sent. The rest tells how the
last message received was handled."""


class RunningParty(NamedTuple):
    state: Record
    decoder: Decoder


@kernel
def _send(tree: Tree, code: Code, party: RunningParty, sent: tuple[int, int], delta: int) -> None:
    state = party.state
    state.first, state.second = sent
    state.delta = delta
    state.asked = delta == QUESTION
    for symbol in sent:
        feed(tree, code, party.decoder, symbol)
    state.layer = party.decoder.state.layer


def open_protocol(tree: Tree, code: Code, alice: RunningParty) -> None:
    """Alice's first turn."""
    alice.state.node = move(tree, ROOT, 1)
    _send(tree, code, alice, token(tree, code, 0, ROOT, STAY, 1), QUESTION)


@kernel
def receive(
    tree: Tree, code: Code, party: RunningParty, rules: Rules, near: Array, count: int, coin: int
) -> None:
    """React to a word, with a coin out of `rules.certain`.

    If a bit is lacking the party stays as it was, and the same call is to be repeated.
    """
    state = party.state
    role, node, layer = int(state.role), int(state.node), int(state.layer)
    awaited = awaited_token(tree, code, layer, node)
    case, first, second, delta, distance = hear(rules, near, count, awaited, state.asked != 0)
    if party.decoder.state.layer == layer:
        for symbol in (first, second):
            feed(tree, code, party.decoder, symbol)
    decoded = decoded_node(tree, party.decoder) if case == UNDECODED else NOTHING
    case, instruction, reply = decide(tree, role, node, case, delta, decoded)
    if coin >= heads_chance(rules, case, distance):
        instruction, reply = STAY, QUESTION
    one, two, weight = otimes(tree, role, node, int(state.weight), instruction)
    if lacks_bit(tree):
        return
    state.node, state.weight = move(tree, move(tree, node, one), two), weight
    state.case, state.instruction, state.edge_one, state.edge_two = case, instruction, one, two
    state.heard_first, state.heard_second, state.heard_delta = first, second, delta
    _send(tree, code, party, sent_token(tree, code, layer, node, (one, two), reply, decoded), reply)
