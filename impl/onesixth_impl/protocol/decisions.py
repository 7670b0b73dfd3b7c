"""The decisions of Protocol 3. None of them changes a party's state.

A received word is an array `near` with a row (first symbol, second symbol, δ, distance) for each
nearby codeword. Of two rows at one distance, the first is heard.
"""

from typing import NamedTuple

from onesixth_impl.alphabet import (
    ADOPT,
    ANSWER,
    DELTA,
    DISTANCE,
    FIRST,
    NOTHING,
    QUESTION,
    SECOND,
    STAY,
    UNDECODED,
    UNREADABLE,
    UPDATE,
)
from onesixth_impl.compiling import Array, kernel
from onesixth_impl.protocol.rules import Rules
from onesixth_impl.transcripts.inputs import is_consistent
from onesixth_impl.transcripts.operations import op_input, op_target
from onesixth_impl.transcripts.trie import Tree


class HeardWord(NamedTuple):
    """What a party makes of a received word."""

    case: int
    """UPDATE, UNREADABLE, or UNDECODED for all of Case 2."""
    first: int
    second: int
    delta: int
    distance: int


@kernel
def hear(rules: Rules, near: Array, count: int, awaited: tuple[int, int], asked: bool) -> HeardWord:
    case, heard, limit = UPDATE, NOTHING, rules.update_limit
    for row in range(count if asked else 0):
        is_awaited = near[row, FIRST] == awaited[0] and near[row, SECOND] == awaited[1]
        if is_awaited and near[row, DISTANCE] <= limit:
            heard, limit = row, int(near[row, DISTANCE]) - 1
    if heard == NOTHING:
        case, limit = UNDECODED, rules.question_limit
        for row in range(count):
            if near[row, DELTA] == QUESTION and near[row, DISTANCE] <= limit:
                heard, limit = row, int(near[row, DISTANCE]) - 1
    if heard == NOTHING:
        return HeardWord(UNREADABLE, 0, 0, QUESTION, 0)
    first, second = int(near[heard, FIRST]), int(near[heard, SECOND])
    return HeardWord(case, first, second, int(near[heard, DELTA]), limit + 1)


@kernel
def decide(
    tree: Tree, role: int, node: int, case: int, delta: int, decoded: int
) -> tuple[int, int, int]:
    """The subcase; then the instruction for ⊗ and the δ to send if the coin shows heads.

    On tails they are always STAY and QUESTION.
    """
    if case == UPDATE:
        return UPDATE, 1 if delta == QUESTION else delta, QUESTION
    if case == UNREADABLE or decoded == NOTHING:
        return case, STAY, QUESTION
    if tree.nodes[decoded].depth == tree.state.n0 and is_consistent(tree, role, decoded):
        return ADOPT, op_target(tree, decoded, node), QUESTION
    return ANSWER, STAY, op_input(tree, role, decoded)


@kernel
def heads_chance(rules: Rules, case: int, distance: int) -> int:
    """p, out of `rules.certain`."""
    chance = rules.certain
    if case == UPDATE:
        chance -= rules.update_slope * distance
    elif case == ADOPT:
        chance = rules.adopt_base - rules.adopt_slope * distance
    elif case == ANSWER:
        chance -= rules.answer_slope * distance
    return max(0, min(rules.certain, chance))
