"""The tie between a run of the spec and the paths and words of Section 5."""

import z3

from onesixth.core import theorems
from onesixth.core.kernel import Formula, Theorem
from onesixth.core.model import layered
from onesixth.core.model.coins import RUN, Run
from onesixth.core.model.layered_source.functions import IS_BAD_ROUND, is_whole
from onesixth.core.model.layered_source.sorts import MOMENT, packed, part_of
from onesixth.core.model.runs import ROUND, charged
from onesixth.core.model.setting import EPSILON, any_size
from onesixth.core.promises import CodeKind
from onesixth.core.rounds import Runs

ALICE_PATH, BOB_PATH, ALICE_HISTORY, BOB_HISTORY = WALK = [
    z3.Function(f"{each}_of_run", Run, each.sort())(RUN) for each in layered.RUN
]
QUESTIONS = ((ALICE_PATH, BOB_HISTORY), (BOB_PATH, ALICE_HISTORY))
"""Each party's path, with the history in which the other party decodes it."""
LENGTHS = [
    z3.Function(f"{each}_length_of_run", Run, z3.IntSort(), z3.IntSort())(RUN, ROUND)
    for each in layered.RUN
]
"""Of each path and history, once round `ROUND` has been delivered."""

_SENTENCE = (
    "Take each party's path and history as they stand at the end of a run, and the run's layered "
    "code. A round that is {} if paths and histories only grow."
)


def _in_the_formulas(kind: CodeKind) -> tuple[str, Formula]:
    if kind is CodeKind.INJECTIVE:
        misread = z3.Or([layered.misread(*pair, ROUND) for pair in QUESTIONS])
        return "misread by `is_misread` is so by the formulas of Section 5 too,", misread
    starts = (part_of(each, 0, length) for each, length in zip(WALK, LENGTHS, strict=True))
    moment = packed(MOMENT, ROUND + 1, *starts)
    is_bad = z3.And(is_whole(moment), IS_BAD_ROUND(EPSILON, moment, ROUND))
    return "in S is so by `is_bad_round` on their starts, with CDec as the decoder,", is_bad


def charged_in_the_walk(runs: Runs, kind: CodeKind) -> Theorem:
    """A charged round has its cause in `WALK`. The condition on growth is proved here."""
    growth, (words, cause) = runs.only_grow(), _in_the_formulas(kind)
    is_charged = z3.And(any_size(runs.constants), ROUND >= 1, charged[kind](RUN, ROUND))
    tie = theorems.axiom(_SENTENCE.format(words), z3.Implies(is_charged, cause), [RUN, ROUND])
    return theorems.derived(tie.formula, [*growth, tie])
