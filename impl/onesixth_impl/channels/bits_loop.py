"""A built-in adversary on the `bits` channel, for many messages in one compiled call.

It flips the very bits that `BitChannel.play_one` does, for symbols that fit in a machine word.
"""

from typing import NamedTuple

import numpy as np

from onesixth_impl.alphabet import DELTA, DISTANCE, FIRST, QUESTION, SECOND
from onesixth_impl.channels.attacks import Attack, choose_move
from onesixth_impl.channels.flipping import pick_bits
from onesixth_impl.compiling import Array, Record, kernel
from onesixth_impl.ecc import Ecc, decode, distances, encode
from onesixth_impl.layered.codes import INTERNED, Code, permute, unpermute
from onesixth_impl.mixing import below, draw
from onesixth_impl.protocol.party import RunningParty, receive
from onesixth_impl.protocol.reaction import awaited_token
from onesixth_impl.protocol.rules import Rules
from onesixth_impl.transcripts.inputs import lacks_bit
from onesixth_impl.transcripts.store import SPARE_NODES
from onesixth_impl.transcripts.trie import Tree, unpack


class Wire(NamedTuple):
    """The ECC, and room to work in."""

    ecc: Ecc
    noise_key: int
    word: Array
    allowed: Array
    picked: Array
    allowed_bytes: Array
    picked_bytes: Array
    token: Array
    near: Array


def new_wire(ecc: Ecc, noise_key: int) -> Wire:
    word, allowed, picked = np.zeros((3, ecc.words), np.uint64)
    views = allowed.view(np.uint8), picked.view(np.uint8)
    token, near = np.zeros((2, ecc.limbs), np.uint64), np.zeros((4, 4), np.int64)
    return Wire(ecc, noise_key, word, allowed, picked, *views, token, near)


@kernel
def _spell(tree: Tree, shape: Record, layer: int, token: tuple[int, int], out: Array) -> None:
    """Write the real symbols of a token."""
    for place in range(2):
        symbol = int(token[place])
        if shape.kind == INTERNED:
            number = 4 * int(tree.nodes[(symbol >> 2) - 1].packed) + (symbol & 3)
            symbol = permute(shape.key, int(shape.width), layer + place, number)
        out[place, 0] = symbol


@kernel
def _stand_in(tree: Tree, shape: Record, layer: int, symbol: int) -> int:
    if shape.kind != INTERNED:
        return symbol
    number = unpermute(shape.key, int(shape.width), layer, symbol)
    if not 4 <= number < 8 << min(layer, int(shape.cap)):
        return 0
    return 4 * (unpack(tree, number >> 2) + 1) + (number & 3)


@kernel
def _transmit(tree: Tree, shape: Record, wire: Wire, sent: Record, move: Record) -> int:
    """Write the received word, and return how many of its bits were flipped."""
    ecc, word, allowed, picked = wire.ecc, wire.word, wire.allowed, wire.picked
    layer, available, count = int(sent.layer) - 2, ecc.length, int(move.distance)
    _spell(tree, shape, layer, (sent.first, sent.second), wire.token)
    encode(ecc, wire.token, sent.delta, word)
    if move.forged:
        _spell(tree, shape, layer, (move.first, move.second), wire.token)
        encode(ecc, wire.token, move.delta, allowed)
        available = distances(ecc, wire.token, word)[move.delta]
        count = available - count
    if not 0 < count <= move.left:
        return 0
    for index in range(len(word)):
        picked[index] = 0
        allowed[index] = allowed[index] ^ word[index] if move.forged else ~picked[index]
    key = draw(wire.noise_key, int(sent.layer) >> 1)
    pick_bits(wire.allowed_bytes, wire.picked_bytes, min(count, available - count), key)
    for index in range(len(word)):
        word[index] ^= picked[index] if 2 * count <= available else picked[index] ^ allowed[index]
    return count


@kernel
def _listen(tree: Tree, code: Code, rules: Rules, wire: Wire, receiver: Record) -> int:
    """Describe the word in `wire.near` from its bits alone, and return the number of rows."""
    layer, near = int(receiver.layer), wire.near
    if receiver.asked:
        awaited = awaited_token(tree, code, layer, int(receiver.node))
        _spell(tree, code.shape, layer, awaited, wire.token)
        flips = distances(wire.ecc, wire.token, wire.word)
        if min(flips) <= rules.update_limit:
            for delta in range(4):
                near[delta, FIRST], near[delta, SECOND] = awaited
                near[delta, DELTA], near[delta, DISTANCE] = delta, flips[delta]
            return 4
    near[0, DELTA], near[0, DISTANCE] = QUESTION, decode(wire.ecc, wire.word, wire.token)
    if near[0, DISTANCE] < 0:
        return 0
    for place in range(2):
        # The symbol passes through `near` to become a signed number.
        near[0, place] = wire.token[place, 0]
        near[0, place] = _stand_in(tree, code.shape, layer + place, int(near[0, place]))
    return 1


def play_bits(
    tree: Tree,
    code: Code,
    parties: tuple[RunningParty, RunningParty],
    rules: Rules,
    attack: Attack,
    coins: int,
    rounds: int,
    until: int,
    wire: Wire,
) -> int:
    """`play_messages` for real bits."""
    count = 0
    first = int(max(parties[0].state.layer, parties[1].state.layer)) >> 1
    for number in range(first, until + 1):
        if tree.state.count + SPARE_NODES > len(tree.nodes):
            break
        receiver, sender = parties[number & 1], parties[1 - (number & 1)].state
        choose_move(tree, code, rules, attack, receiver.state, sender, rounds)
        if lacks_bit(tree):
            break
        flipped = _transmit(tree, code.shape, wire, sender, attack.state)
        count = _listen(tree, code, rules, wire, receiver.state)
        coin = below(draw(coins, number), rules.certain)
        receive(tree, code, receiver, rules, wire.near, count, coin)
        if lacks_bit(tree):
            break
        attack.state.left -= flipped
    return count
