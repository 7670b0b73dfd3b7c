"""A built-in adversary on the `messages` channel, for many messages in one compiled call."""

from onesixth_impl.alphabet import DISTANCE
from onesixth_impl.channels.attacks import Attack, choose_move, separation, write_row
from onesixth_impl.compiling import Record, kernel
from onesixth_impl.layered.codes import Code
from onesixth_impl.mixing import below, draw
from onesixth_impl.protocol.party import RunningParty, receive
from onesixth_impl.protocol.rules import Rules
from onesixth_impl.transcripts.inputs import lacks_bit
from onesixth_impl.transcripts.store import SPARE_NODES
from onesixth_impl.transcripts.trie import Tree


@kernel
def _carry(rules: Rules, attack: Attack, sent: Record) -> int:
    """Describe the received word in `attack.near`, and return the number of rows.

    The first row is the message that was sent, and its distance is what the move costs.
    """
    move, cost, count = attack.state, int(attack.state.distance), 1
    if move.forged:
        apart = separation(rules, sent, move.first, move.second, move.delta)
        is_sent = sent.first == move.first and sent.second == move.second
        if is_sent and sent.delta == move.delta:
            cost = 0
        else:
            # The forgery is strictly the nearer, so the order of the rows breaks no tie.
            cost, count = max(apart - cost, cost + 1), 2
            write_row(attack.near, 1, move, move.distance)
    if cost > move.left:
        cost, count = 0, 1
    write_row(attack.near, 0, sent, cost)
    return count


def play_messages(
    tree: Tree,
    code: Code,
    parties: tuple[RunningParty, RunningParty],
    rules: Rules,
    attack: Attack,
    coins: int,
    rounds: int,
    until: int,
) -> int:
    """Deliver messages up to number `until`, or until a bit or room in the trie is lacking.

    Returns the number of rows that describe the last word.
    """
    count = 0
    first = int(max(parties[0].state.layer, parties[1].state.layer)) >> 1
    for number in range(first, until + 1):
        if tree.state.count + SPARE_NODES > len(tree.nodes):
            break
        receiver, sender = parties[number & 1], parties[1 - (number & 1)].state
        choose_move(tree, code, rules, attack, receiver.state, sender, rounds)
        if lacks_bit(tree):
            break
        count = _carry(rules, attack, sender)
        coin = below(draw(coins, number), rules.certain)
        receive(tree, code, receiver, rules, attack.near, count, coin)
        if lacks_bit(tree):
            break
        attack.state.left -= attack.near[0, DISTANCE]
    return count
