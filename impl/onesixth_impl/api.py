"""Each operation of the adapter protocol, on strings and fractions.

These run the engine's own kernels uncompiled, so they are exact for numbers of any size and start
at once. Only the ECC runs compiled. Input that they cannot take raises `ValueError`.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from onesixth_impl import ecc
from onesixth_impl.alphabet import (
    CASES,
    DELTAS,
    EDGES,
    NOTHING,
    QUESTION,
    REWIND,
    ROLES,
    STAY,
    UNDECODED,
    UNREADABLE,
)
from onesixth_impl.layered.codes import WIDEST
from onesixth_impl.layered.decoder import Decoder, decoded_node, feed, listed_vertices, new_decoder
from onesixth_impl.layered.portable import PortableCode
from onesixth_impl.measures import Scaling, scaling, suffix_distance
from onesixth_impl.protocol.decisions import decide, heads_chance, hear
from onesixth_impl.protocol.reaction import awaited_token, sent_token
from onesixth_impl.protocol.rules import PAPER, Constants, integer_rules
from onesixth_impl.transcripts import operations
from onesixth_impl.transcripts.store import NextBit, RandomBits, Transcripts
from onesixth_impl.transcripts.trie import ROOT
from onesixth_impl.values import Message, Near, Output, State, near_rows

__all__ = [
    "Constants",
    "Message",
    "Output",
    "Party",
    "PortableCode",
    "Scaling",
    "State",
    "StepOutcome",
    "decode",
    "ecc_decode",
    "ecc_encode",
    "encode",
    "evaluate",
    "list_transcripts",
    "op_input",
    "op_target",
    "otimes",
    "scaling",
    "step",
    "suffix_distance",
]

LONGEST_TABULATED = 18
"""The longest transcripts that `list_transcripts` and `decode` keep a table of."""


class Party(NamedTuple):
    role: str
    """`alice` or `bob`."""
    n0: int
    next_bit: NextBit


class StepOutcome(NamedTuple):
    probability: Fraction
    case: str
    state: State
    message: Message


def _trie(party: Party | None = None) -> Transcripts:
    if party is None:
        return Transcripts(0, RandomBits(0), RandomBits(0))
    return Transcripts(party.n0, party.next_bit, party.next_bit)


def evaluate(updates: str) -> str:
    trie = _trie()
    return trie.text(trie.node(updates))


def op_input(party: Party, transcript: str) -> str:
    trie, role = _trie(party), ROLES.index(party.role)
    node = trie.node(transcript)
    return EDGES[trie.complete(lambda tree: operations.op_input(tree, role, node))]


def op_target(target: str, transcript: str) -> str:
    trie = _trie()
    target_node, node = trie.node(target), trie.node(transcript)
    return EDGES[operations.op_target(trie.tree, target_node, node)]


def otimes(party: Party, updates: str, weight: int, instruction: str) -> tuple[str, int]:
    """The new U and w."""
    trie, role, order = _trie(party), ROLES.index(party.role), EDGES.index(instruction)
    node = trie.node(updates)
    first, second, new_weight = trie.complete(
        lambda tree: operations.otimes(tree, role, node, weight, order)
    )
    return updates + EDGES[first] + EDGES[second], new_weight


def _capped_path(trie: Transcripts, cap: int | None, updates: str) -> list[int]:
    nodes = [ROOT]
    for edge in updates:
        is_capped = EDGES.index(edge) < REWIND and int(trie.tree.nodes[nodes[-1]].depth) == cap
        nodes.append(nodes[-1] if is_capped else trie.node(edge, nodes[-1]))
    return nodes


def encode(code: PortableCode, updates: str) -> tuple[int, ...]:
    trie = _trie()
    steps = zip(_capped_path(trie, code.cap, updates), updates, strict=False)
    return tuple(code.label(at, trie.text(node), edge) for at, (node, edge) in enumerate(steps))


def _fed(trie: Transcripts, code: PortableCode, word: Sequence[int], epsilon: Fraction) -> Decoder:
    tabulated = code.for_kernels(len(word))
    if tabulated.shape.cap > LONGEST_TABULATED:
        raise ValueError(f"a word of over {LONGEST_TABULATED} symbols needs a cap of at most that")
    if epsilon < 0:
        raise ValueError("epsilon may not be negative")
    decoder = new_decoder(tabulated, min(epsilon, Fraction(1)), len(word), dense=True)
    for symbol in word:
        feed(trie.tree, tabulated, decoder, symbol)
    return decoder


def list_transcripts(code: PortableCode, word: Sequence[int], epsilon: Fraction) -> list[str]:
    """L_i, sorted, for i the length of `word`."""
    if not word:
        return [""]
    vertices = listed_vertices(_fed(_trie(), code, word, epsilon))
    return sorted(bin(vertex)[3:] for vertex in vertices)


def decode(code: PortableCode, word: Sequence[int], epsilon: Fraction) -> str | None:
    trie = _trie()
    node = decoded_node(trie.tree, _fed(trie, code, word, epsilon)) if word else ROOT
    return None if node == NOTHING else trie.text(node)


def step(
    party: Party,
    code: PortableCode,
    epsilon: Fraction,
    state: State,
    near: Near,
    constants: Constants = PAPER,
) -> list[StepOutcome]:
    """Protocol 3's reaction to one word. Heads comes first, and no probability is 0."""
    trie, role, layer = _trie(party), ROLES.index(party.role), len(state.updates)
    node, vertex = trie.node(state.updates), _capped_path(trie, code.cap, state.updates)[-1]
    if trie.tree.nodes[vertex].depth > WIDEST - 4:
        raise ValueError(f"step takes transcripts of at most {WIDEST - 4} bits")
    labels = code.for_kernels(layer)
    rows, length = near_rows(near)
    rules = integer_rules(constants, epsilon, length)

    awaited = awaited_token(trie.tree, labels, layer, vertex)
    heard_as, first, second, delta, distance = hear(
        rules, np.array(rows, object), len(rows), awaited, state.asked
    )
    word, decoded = (*state.history, first, second), NOTHING
    if heard_as == UNDECODED:
        decoded = decoded_node(trie.tree, _fed(trie, code, word, epsilon))
    case, instruction, reply = trie.complete(
        lambda tree: decide(tree, role, node, heard_as, delta, decoded)
    )

    def outcome(chance: int, instruction: int, reply: int) -> StepOutcome:
        one, two, weight = trie.complete(
            lambda tree: operations.otimes(tree, role, node, state.weight, instruction)
        )
        at = layer if reply == QUESTION else len(state.history)
        token = sent_token(trie.tree, labels, at, vertex, (one, two), reply, decoded)
        updates = state.updates + 2 * EDGES[STAY] + EDGES[one] + EDGES[two]
        following = State(updates, weight, word + token, reply == QUESTION)
        message = Message(token, DELTAS[reply])
        return StepOutcome(Fraction(chance, rules.certain), CASES[case], following, message)

    heads = heads_chance(rules, case, distance)
    sides = ((heads, instruction, reply), (rules.certain - heads, STAY, QUESTION))
    return [outcome(*side) for side in sides if side[0] > 0]


def ecc_encode(size: int, epsilon: Fraction, message: Message) -> str:
    code = ecc.design_ecc(size, epsilon)
    word = np.zeros(code.words, np.uint64)
    ecc.encode(code, ecc.pack_token(code, message.token), DELTAS.index(message.delta), word)
    return format(ecc.unpack_word(word), f"0{code.length}b")[::-1]


def ecc_decode(
    size: int,
    epsilon: Fraction,
    word: str,
    awaited: tuple[int, int] | None,
    constants: Constants = PAPER,
) -> tuple[Message, Fraction] | None:
    """The message that a party hears in a string of bits, with its distance."""
    code = ecc.design_ecc(size, epsilon, question_radius=constants.question_radius)
    if len(word) != code.length:
        raise ValueError(f"a word of this ECC has {code.length} bits")
    bits, token = ecc.pack_word(code, int(word[::-1], 2)), ecc.pack_token(code, awaited or (0, 0))
    flips = ecc.distances(code, token, bits)
    rows = [(*ecc.unpack_token(token), delta, count) for delta, count in enumerate(flips)]
    if (count := ecc.decode(code, bits, token)) >= 0:
        rows.append((*ecc.unpack_token(token), QUESTION, count))
    rules = integer_rules(constants, epsilon, code.length)
    heard = hear(rules, np.array(rows, object), len(rows), awaited or (0, 0), awaited is not None)
    if heard.case == UNREADABLE:
        return None
    message = Message((heard.first, heard.second), DELTAS[heard.delta])
    return message, Fraction(heard.distance, code.length)
