"""Making a run that breaks a claim shorter and plainer, while it still breaks it."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import takewhile

from attrs import evolve

from onesixth.cases.steps import ScriptedCorruption
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.runs import CLEAN, Judge, SearchRun, TrialRound
from onesixth.hunting.words import jams
from onesixth.rounds.witness_file import Scenario

_WORK = 250_000
_PLAIN_EPSILONS = tuple(Fraction(1, n) for n in (200, 20, 7, 2400, 24000))


def _played(run: SearchRun | None, words: Iterable[ScriptedCorruption]) -> SearchRun | None:
    for word in words:
        run = run and run.then(word)
    return None if run is None or run.is_over else run


def shortened(trial: TrialRound, judge: Judge, *, keep_size: bool = False) -> TrialRound:
    """The best that a fixed amount of work finds, which need not be the shortest."""
    budget = trial.run.arena.budget
    end = budget.work + _WORK

    def still_breaks(run: SearchRun | None, word: ScriptedCorruption) -> TrialRound | None:
        return TrialRound(run, word) if run and judge(TrialRound(run, word)) else None

    # Rounds go in pairs, so that each word keeps its receiver.
    tried = {trial.run.words}
    size = len(trial.run.words) // 2 * 2
    while size and budget.work < end:
        at = len(trial.run.words) - size
        while at >= 0 and budget.work < end:
            words = trial.run.words
            if (kept := words[:at] + words[at + size :]) not in tried:
                tried.add(kept)
                run = _played(trial.run.prefixes[at], kept[at:])
                if shorter := still_breaks(run, trial.word):
                    trial, at = shorter, min(at, len(kept) - size)
                    continue
            at -= max(1, size // 2)
        size = size // 4 * 2

    earlier = (still_breaks(run, trial.word) for run in trial.run.prefixes[-4:-1])
    trial = next(filter(None, earlier), trial)
    trial = still_breaks(_with_less_noise(trial.run), trial.word) or trial
    trial = still_breaks(trial.run, CLEAN) or trial
    return trial if keep_size else _at_plainer_size(trial, judge)


def _at_plainer_size(trial: TrialRound, judge: Judge) -> TrialRound:
    """A solver's ε is often an odd one, which would also need a very long ECC."""
    for resized in (_smaller_protocols, _plainer_epsilons):
        arena, words = trial.run.arena, trial.run.words
        labels = [label for w in (*words, trial.word) if w.target for label in w.target.token]
        for scenario in resized(arena.scenario):
            opening = SearchRun.opening(scenario, arena.budget)
            if max(labels, default=0) < opening.instance.setup.code.size:
                run = _played(opening, words)
                if run and judge(TrialRound(run, trial.word)):
                    trial = TrialRound(run, trial.word)
                    break
    return trial


def _smaller_protocols(scenario: Scenario) -> Iterator[Scenario]:
    for n0 in (size for size in (2, 4, 8) if size < scenario.n0):
        tables = {
            role: evolve(table, rows={t: bit for t, bit in table.rows.items() if len(t) < n0})
            for role, table in scenario.tables.items()
        }
        yield evolve(scenario, n0=n0, tables=tables)


def _plainer_epsilons(scenario: Scenario) -> Iterator[Scenario]:
    for epsilon in takewhile(lambda plain: plain != scenario.epsilon, _PLAIN_EPSILONS):
        if not impossible_ecc(scenario.constants, epsilon):
            yield evolve(scenario, epsilon=epsilon)


def _with_less_noise(end: SearchRun) -> SearchRun | None:
    """Each word replaced by the cheapest that leads to the same situation."""
    run, *later = end.prefixes
    for wanted in later:
        cheaper = [CLEAN, *jams(run)[:2], evolve(wanted.word, distance=Fraction(0))]
        most = run.attack(wanted.word).corruption
        words = [*(word for word in cheaper if run.attack(word).corruption < most), wanted.word]
        children = (child for word in words for child in run.after(word))
        if (child := next((c for c in children if c.situation == wanted.situation), None)) is None:
            return None
        run = child
    return run
