"""The guided search, for a property of one step of Protocol 3."""

from collections.abc import Callable, Iterable

from attrs import evolve

from onesixth.cases.steps import Step, outcomes
from onesixth.core.variants.applying import applied
from onesixth.hunting.aims import STANDARD_SIZES
from onesixth.hunting.guided_search import WORK, GuidedSearch
from onesixth.hunting.hint import Hint
from onesixth.hunting.rule_faults import RuleFaultError, describe_fault
from onesixth.hunting.runs import TrialRound
from onesixth.hunting.shortening import shortened
from onesixth_spec.constants import Constants


def find_step(
    breaks: Callable[[Step], bool],
    constants: Constants,
    hints: Iterable[Hint],
    *,
    seed: int = 0,
    most_rounds: int | None = None,
    exact_size: bool = False,
    work: int = WORK,
) -> Step | None:
    """A step of which `breaks` is true, at the end of a shortened run, or `None` if none is found.

    With `exact_size`, only the hints' own n0 and ε are tried. An exception in `breaks` is passed
    on. If the rules themselves fail in a run and no step is found, that is a `RuleFaultError`.
    """

    def broken_step(trial: TrialRound) -> Step | None:
        run = trial.run
        if not run.after(trial.word):
            return None
        run.charge(2)
        script = evolve(run.arena.script, moves=run.words)
        words = [trial.word]
        if trial.word.target:
            # A search forges with the fewest flips, and a claim may fail only with more.
            hinted = dict.fromkeys(hint.word.corruption for hint in search.hints)
            least = trial.corruption
            words += [evolve(trial.word, corruption=a) for a in hinted if a and a > least]
        steps = (step for w in words for _, step in outcomes(script, run.instance, run.moment, w))
        return next(filter(breaks, steps), None)

    def judge(trial: TrialRound) -> bool:
        return broken_step(trial) is not None

    search = GuidedSearch(
        constants, judge, seed=seed, most_rounds=most_rounds, exact_size=exact_size
    )
    search.budget.limit = work
    with applied(constants):
        for trial in search.violations(hints, () if exact_size else STANDARD_SIZES):
            return broken_step(shortened(trial, judge, keep_size=exact_size))
    if search.budget.fault:
        raise RuleFaultError(describe_fault(search.budget.fault))
    return None
