"""Playing runs on another side's party, and finding the shortest on which it leaves the spec."""

import time
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import takewhile

from attrs import define, evolve, field, frozen

from onesixth.conformance.adapters.requests import PARTY_OPS
from onesixth.conformance.adapters.results import reply_difference
from onesixth.conformance.adapters.sides import AdapterError, Implementation
from onesixth.conformance.comparison import Comparison, ComparisonInput, Difference, Failure, Trial
from onesixth.conformance.party.attacked_runs import attacked_run
from onesixth.conformance.party.fixed_runs import fixed_runs
from onesixth.conformance.party.scripts import PartyScript, Toss, exchanges
from onesixth.conformance.party.shrinking import LONG, Runs, smaller_runs
from onesixth.conformance.party.stored import REQUESTS, compare_stored, judge_last_reply, tell
from onesixth.conformance.search import draws
from onesixth.evidence.shrinking import shrink
from onesixth_spec.constants import Constants
from onesixth_spec.operations import Branch
from onesixth_spec.protocol import Case

SHRINKING_SECONDS: float = 30
"""Shrinking stops here with what it has, since an adapter may be slow to start or to decode."""

_LONGEST, _LONGEST_IF_BRIEF = 1100, 120

REQUIRED = (
    *(f"case {case}" for case in Case),
    *(f"⊗ {branch}" for branch in Branch),
    *(
        f"case {case}, coin {toss.value}"
        for case in (Case.UPDATE, Case.ADOPT, Case.ANSWER)
        for toss in Toss
    ),
    "epsilon under 1/1224",
    "after 100 messages",
    "case 2 after 64 symbols",
    "weight over 20",
)


def party_comparison(
    side_for: Callable[[Constants], Implementation], *, brief: bool = False
) -> Comparison:
    """A `brief` comparison leaves the longest runs to sizes above 1."""

    def run(trial: Trial) -> Failure | None:
        runs = _runs(trial, brief and trial.size == 1)
        return first_failed_run(side_for(trial.constants), runs, trial)

    return Comparison(
        name="party",
        definition="Protocol 3",
        scope=f"whole runs of over {'100' if brief else '1,000'} messages, restarts, coins at p",
        run=run,
        rerun=lambda case, constants: compare_stored(case, constants, side_for(constants)),
        required=REQUIRED if brief else (*REQUIRED, "weight over 255", "weight over 1023"),
        follows_variant=True,
        effort=1.2,
        ops=PARTY_OPS,
        judge_recorded=judge_last_reply,
        tell=tell,
    )


def _runs(trial: Trial, brief: bool) -> Iterator[PartyScript]:
    constants = trial.constants
    fixed = list(fixed_runs(constants, _LONGEST_IF_BRIEF if brief else _LONGEST))
    first_long = next((at for at, run in enumerate(fixed) if len(run.arrivals) > 200), len(fixed))
    yield from fixed[:first_long]
    for draw in draws(trial, 3 if brief else 12, "short"):
        yield attacked_run(draw, constants, 16, (2, 4) if brief else (2, 4, 4, 6))
    for draw in draws(trial, 2, "long") if not brief else ():
        yield attacked_run(draw, constants, 100, (2, 4))
    yield from fixed[first_long:]


@frozen
class _Fault:
    runs: Runs
    """Cut at the first wrong reply."""
    failure: Failure


def _play(side: Implementation, runs: Runs, trial: Trial) -> _Fault | None:
    sent: list[ComparisonInput] = []
    for index, run in enumerate(runs):
        received = 0
        for exchange in exchanges(run, trial.constants):
            op = exchange.request["op"]
            sent.append(exchange.request)
            received += op == "party_receive"
            trial.count(*exchange.labels)
            try:
                difference = reply_difference(op, exchange.result, side.ask(exchange.request))
            except AdapterError as error:
                party = f"{run.party.role.title()} at n0 = {run.party.n0}"
                error.add_note(f"  the party was {party}, and had been sent {received} message(s)")
                raise
            if difference:
                cut = (*runs[:index], evolve(run, arrivals=run.arrivals[:received]))
                return _Fault(cut, Failure({REQUESTS: sent}, difference))
    return None


def first_failed_run(
    side: Implementation, runs: Iterable[PartyScript], trial: Trial
) -> Failure | None:
    passed: list[PartyScript] = []
    for run in runs:
        if fault := _play(side, (run,), trial):
            return shortest(side, tuple(passed), fault.runs[0], fault.failure, trial)
        passed.append(run)
    return None


def shortest(
    side: Implementation, passed: Runs, run: PartyScript, failure: Failure, trial: Trial
) -> Failure:
    """A failure like that of `run`, which came after the runs that `passed`, in few messages."""
    if not trial.shrink:
        return failure
    shrinker = _Shrinker(side, trial.afresh(), _Fault((run,), failure))
    # An adapter that breaks on the way has disagreed all the same.
    with suppress(AdapterError):
        shrinker.isolate(passed)
    return shrinker.best.failure


@define
class _Shrinker:
    side: Implementation
    trial: Trial
    best: _Fault
    deadline: float = field(factory=lambda: time.monotonic() + SHRINKING_SECONDS)

    def _afresh(self, runs: Runs) -> _Fault | None:
        self.side.restart()
        return _play(self.side, runs, self.trial)

    def isolate(self, passed: Runs) -> None:
        first = self.best
        if not self.side.restart():
            self._isolate_without_restarts(passed)
        elif _play(self.side, first.runs, self.trial):
            # `party_start` is restart enough, unless the side has that fault as well.
            self._shrink(lambda runs: _play(self.side, runs, self.trial))
            if not self._afresh(self.best.runs):
                self.best = first
                self._shrink(self._afresh)
        else:
            tried = (self._afresh((*before, *first.runs)) for before in (passed[-1:], passed))
            if fault := next(filter(None, tried), None):
                self.best = fault
                self._shrink(self._afresh)

    def _isolate_without_restarts(self, passed: Runs) -> None:
        """Every try would inherit from the one before, so inherited state is not shrunk."""
        first = self.best
        self._shrink(lambda runs: _play(self.side, runs, self.trial))
        found = self.best
        controls = passed[:32] if len(found.runs[0].arrivals) <= 8 else passed[:1]
        if any(
            _play(self.side, (control,), self.trial)
            or _play(self.side, found.runs, self.trial) != found
            for control in controls
        ):
            before = [each.request for each in exchanges(passed[-1], self.trial.constants)]
            case = {REQUESTS: before + first.failure.case[REQUESTS]}
            self.best = evolve(first, failure=evolve(first.failure, case=case))

    def _shrink(self, play: Callable[[Runs], _Fault | None]) -> None:
        passing: set[str] = set()

        def attempt(runs: Runs) -> Difference | None:
            if (key := repr(runs)) in passing or not (fault := play(runs)):
                passing.add(key)
                return None
            self.best = fault
            return fault.failure.difference

        def watching(watched: bool) -> None:
            if any(run.watched != watched for run in self.best.runs):
                attempt(tuple(evolve(run, watched=watched) for run in self.best.runs))

        def candidates(_runs: Runs) -> Iterator[Runs]:
            # From `best`, which is the candidate that failed, cut at its fault.
            smaller = smaller_runs(self.best.runs)
            return takewhile(lambda _: time.monotonic() < self.deadline, smaller)

        def fails_after(count: int) -> bool:
            *before, run = self.best.runs
            if count >= len(run.arrivals) - 1:
                return True
            shorter = evolve(run, arrivals=(*run.arrivals[:count], run.arrivals[-1]))
            return time.monotonic() < self.deadline and bool(attempt((*before, shorter)))

        # Outputs show a fault soonest, and then only lengthen the telling.
        watching(True)
        # Often the last message shows the fault once the run is long enough, and tries are slow.
        earlier = len(self.best.runs[-1].arrivals) - 1
        if earlier > LONG and fails_after(earlier - 1):
            bisect_left(range(earlier), True, key=fails_after)
        shrink(self.best.runs, self.best.failure.difference, candidates, attempt)
        watching(False)
