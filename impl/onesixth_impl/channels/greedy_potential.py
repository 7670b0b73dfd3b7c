"""Alice's potential Ψ (Section 6.4, repaired) one message ahead, for the greedy adversary.

Only differences between a message's possible fates matter, so ψ itself is never counted: it is
n0/2 + w at the true transcript, and less than n0/2 anywhere else.
"""

from onesixth_impl.alphabet import ALICE, NOTHING, QUESTION, STAY, UNDECODED, UPDATE
from onesixth_impl.compiling import Record, kernel
from onesixth_impl.layered.codes import Code
from onesixth_impl.protocol.decisions import decide, heads_chance
from onesixth_impl.protocol.reaction import awaited_token, sent_token
from onesixth_impl.protocol.rules import Rules
from onesixth_impl.transcripts.operations import op_target, otimes
from onesixth_impl.transcripts.trie import ROOT, Tree, move


@kernel
def _guess_after(tree: Tree, state: Record, instruction: int) -> tuple[int, int, int, int]:
    """The new node and weight, and the two edges that lead there."""
    node = int(state.node)
    one, two, weight = otimes(tree, int(state.role), node, int(state.weight), instruction)
    return move(tree, move(tree, node, one), two), weight, one, two


@kernel
def _update(tree: Tree, state: Record, instruction: int) -> int:
    """Λ."""
    if instruction == STAY:
        return 0
    right = op_target(tree, int(tree.state.truth), int(state.node))
    node, weight, _, _ = _guess_after(tree, state, instruction)
    ideal_node, ideal_weight, _, _ = _guess_after(tree, state, right)
    if node == ideal_node and weight == ideal_weight:
        return 1
    return 0 if node == state.node and weight == state.weight else -1


@kernel
def clean_plan(
    tree: Tree, code: Code, state: Record, token: tuple[int, int], delta: int, asker: int
) -> tuple[int, int, int]:
    """`decide` for a message that arrives whole, where a question decodes to the node `asker`."""
    awaited = awaited_token(tree, code, int(state.layer), int(state.node))
    is_awaited = state.asked and token[0] == awaited[0] and token[1] == awaited[1]
    decoded = asker if delta == QUESTION else NOTHING
    case = UPDATE if is_awaited else UNDECODED
    return decide(tree, int(state.role), int(state.node), case, delta, decoded)


@kernel
def _lead(tree: Tree, state: Record) -> int:
    """ψ − n0/2 where that is not negative, and else −1."""
    return int(state.weight) if state.node == tree.state.truth else -1


@kernel
def potential_after(
    tree: Tree,
    code: Code,
    rules: Rules,
    receiver: Record,
    sender: Record,
    instruction: int,
    reply: int,
    question_value: float,
) -> float:
    """Ψ, up to a constant, once the receiver has followed `instruction` and sent `reply`."""
    update = _update(tree, receiver, instruction)
    node, _, one, two = _guess_after(tree, receiver, instruction)
    layer, asker = int(receiver.layer), int(sender.node)
    token = sent_token(tree, code, layer, int(receiver.node), (one, two), reply, asker)
    case, next_instruction, _ = clean_plan(tree, code, sender, token, reply, node)
    rho = _update(tree, sender, next_instruction) * heads_chance(rules, case, 0) / rules.certain

    receiver_done, sender_done = node == tree.state.truth, asker == tree.state.truth
    if receiver.role == ALICE:
        total = update + min(_lead(tree, sender) + rho, 0.0)
        counts = sender_done or not receiver_done
    else:
        # One good update from −1 need not reach the truth, but it is not cut off either way.
        total = rho + min(_lead(tree, receiver) + update, 0)
        counts = not receiver_done
    both_empty = node == ROOT and asker == ROOT and rho == 1
    return total + (question_value if reply == QUESTION and counts and not both_empty else 0.0)
