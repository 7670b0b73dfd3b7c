"""The built-in adversaries. Each turns the state of a run into a move, for either channel."""

from typing import Final, NamedTuple

from onesixth_impl.alphabet import (
    ALICE,
    DELTA,
    DISTANCE,
    FIRST,
    QUESTION,
    REWIND,
    SECOND,
    STAY,
    UPDATE,
)
from onesixth_impl.channels.greedy_potential import clean_plan, potential_after
from onesixth_impl.compiling import Array, Record, kernel, layout
from onesixth_impl.layered.codes import Code
from onesixth_impl.mixing import below, draw
from onesixth_impl.protocol.decisions import heads_chance
from onesixth_impl.protocol.party import RunningParty, receive
from onesixth_impl.protocol.reaction import awaited_token
from onesixth_impl.protocol.rules import Rules
from onesixth_impl.transcripts.operations import op_target
from onesixth_impl.transcripts.trie import Tree

ATTACKS: Final = ("none", "random", "burst", "jam", "forge", "impersonate", "greedy")
NONE, RANDOM, BURST, JAM, FORGE, IMPERSONATE, GREEDY = range(len(ATTACKS))

ATTACK_STATE: Final = layout(
    "kind key left share period forged first second delta distance", question_value="f8"
)
"""`left` is the unspent budget and `share` one message's part of the whole, in units of distance.
The move is a word at `distance` from the message that was sent, or else from a `forged` one."""


class Attack(NamedTuple):
    state: Record
    impostor: RunningParty
    near: Array
    """Room for two rows."""


@kernel
def write_row(near: Array, row: int, message: Record, distance: int) -> None:
    near[row, FIRST], near[row, SECOND] = message.first, message.second
    near[row, DELTA], near[row, DISTANCE] = message.delta, distance


@kernel
def separation(rules: Rules, sent: Record, first: int, second: int, delta: int) -> int:
    """The least distance between two codewords (Lemma 6.5)."""
    if sent.first != first or sent.second != second:
        return rules.other_token
    return 0 if sent.delta == delta else rules.same_token


@kernel
def _forge(move: Record, token: tuple[int, int], delta: int, distance: int) -> None:
    move.forged, move.delta, move.distance = True, delta, distance
    move.first, move.second = token


@kernel
def _burst(rules: Rules, move: Record, number: int) -> None:
    """In each period, one stretch of messages has half of its bits flipped."""
    period, half = int(move.period), rules.length // 2
    length = min(period, period * int(move.share) // half)
    start = below(draw(move.key, (number - 1) // period), period - length + 1)
    if start <= (number - 1) % period < start + length:
        move.distance = half


@kernel
def _jamming_cost(rules: Rules, sent: Record, is_awaited: bool) -> int:
    """The least noise that makes a message unreadable."""
    limit = rules.question_limit if sent.delta == QUESTION else -1
    return min(rules.length, max(-1, max(limit, rules.update_limit) if is_awaited else limit) + 1)


@kernel
def _wrong_answer(tree: Tree, receiver: Record, chance: int) -> int:
    if receiver.node == tree.state.truth:
        return REWIND
    right = op_target(tree, int(tree.state.truth), int(receiver.node))
    return (right + 1 + (chance & 1)) % 3


@kernel
def _impersonate(
    tree: Tree, code: Code, rules: Rules, attack: Attack, alice: Record, chance: int
) -> None:
    """The impostor hears Alice's messages whole, and its replies take the place of Bob's."""
    impostor = attack.impostor.state
    if impostor.layer + 2 == alice.layer:
        write_row(attack.near, 0, alice, 0)
        receive(tree, code, attack.impostor, rules, attack.near, 1, below(chance, rules.certain))
    _forge(attack.state, (impostor.first, impostor.second), impostor.delta, 0)


@kernel
def _greedy(
    tree: Tree,
    code: Code,
    rules: Rules,
    move: Record,
    receiver: Record,
    sender: Record,
    awaited: tuple[int, int],
) -> None:
    """Of jamming and each forged answer, the one that costs Ψ the most for each flipped bit."""
    value, asker = move.question_value, int(sender.node)
    sent = int(sender.first), int(sender.second)
    case, instruction, reply = clean_plan(tree, code, receiver, sent, int(sender.delta), asker)
    idle = potential_after(tree, code, rules, receiver, sender, STAY, QUESTION, value)
    heads = potential_after(tree, code, rules, receiver, sender, instruction, reply, value)
    clean = idle + (heads - idle) * (heads_chance(rules, case, 0) / rules.certain)

    best, cost = 0.0, _jamming_cost(rules, sender, case == UPDATE)
    if 0 < cost <= move.left and clean > idle:
        best, move.distance = (clean - idle) / cost, cost
    for delta in range(QUESTION if receiver.asked else 0):
        cost = separation(rules, sender, awaited[0], awaited[1], delta)
        if 0 < cost <= move.left:
            forged = potential_after(tree, code, rules, receiver, sender, delta, QUESTION, value)
            if (clean - forged) / cost > best:
                best = (clean - forged) / cost
                _forge(move, awaited, delta, 0)


@kernel
def choose_move(
    tree: Tree,
    code: Code,
    rules: Rules,
    attack: Attack,
    receiver: Record,
    sender: Record,
    rounds: int,
) -> None:
    """Write the move for the pending message to `attack.state`. It may be asked for again."""
    move, number = attack.state, int(sender.layer) >> 1
    move.forged, move.distance = False, 0
    if move.kind == NONE or move.left == 0:
        return
    chance = draw(move.key, number)
    awaited = awaited_token(tree, code, int(receiver.layer), int(receiver.node))
    if move.kind == RANDOM:
        move.distance = move.share
    elif move.kind == BURST:
        _burst(rules, move, number)
    elif move.kind == JAM and sender.delta == QUESTION:
        same_token = sender.first == awaited[0] and sender.second == awaited[1]
        move.distance = _jamming_cost(rules, sender, same_token and receiver.asked != 0)
    elif move.kind == FORGE and receiver.asked:
        # It keeps each later message's share in hand, and so lasts to the end.
        if move.left - move.share * (rounds - number) >= rules.same_token:
            distance = below(chance, max(rules.update_limit, 0) // 2 + 1)
            _forge(move, awaited, _wrong_answer(tree, receiver, chance), distance)
    elif move.kind == IMPERSONATE and receiver.role == ALICE:
        _impersonate(tree, code, rules, attack, receiver, chance)
    elif move.kind == GREEDY:
        _greedy(tree, code, rules, move, receiver, sender, awaited)
