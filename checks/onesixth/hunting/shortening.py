"""Making a run that breaks a claim shorter and plainer, while it still breaks it."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import takewhile

from attrs import evolve

from onesixth.cases.moves import CLEAN, ScriptedCorruption
from onesixth.cases.steps import RunScript, tabled_script
from onesixth.evidence.shrinking import shrink
from onesixth.hunting.aims import PLAIN_EPSILONS
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.runs import Judge, SearchRun, TrialRound

_WORK = 250_000


def shortened(trial: TrialRound, judge: Judge, *, keep_size: bool = False) -> TrialRound:
    """The best that a fixed amount of work finds, which need not be the shortest."""
    budget, rounds = trial.run.arena.budget, len(trial.run.words)
    # Rounds are cut out in pairs, so that each word keeps its receiver.
    sizes = [2 * (rounds >> shift) for shift in range(1, rounds.bit_length())]
    passes: list[Callable[[TrialRound], Iterable[TrialRound]]]
    passes = [partial(_without_stretch, size, budget.work + _WORK) for size in sizes]
    passes += [_plainer] if keep_size else [_plainer, _at_plainer_size]
    for simpler in passes:
        trial, _ = shrink(trial, True, simpler, lambda each: judge(each) or None)
    return trial


def _replayed(
    start: SearchRun, words: Iterable[ScriptedCorruption], last: ScriptedCorruption
) -> list[TrialRound]:
    """The round in which `last` arrives after those words, unless the run ends before it."""
    run: SearchRun | None = start
    for word in words:
        run = run and run.then(word)
    return [] if run is None or run.is_over else [TrialRound(run, last)]


def _without_stretch(size: int, most_work: int, trial: TrialRound) -> Iterator[TrialRound]:
    """Late stretches come first, since little has to be played again after them."""
    words, prefixes, tried = trial.run.words, trial.run.prefixes, set()
    for at in range(len(words) - size, -1, -size // 2):
        kept = words[:at] + words[at + size :]
        if kept not in tried and trial.run.arena.budget.work < most_work:
            tried.add(kept)
            yield from _replayed(prefixes[at], kept[at:], trial.word)


def _plainer(trial: TrialRound) -> Iterator[TrialRound]:
    yield from (TrialRound(run, trial.word) for run in trial.run.prefixes[-4:-1])
    if (quieter := _with_less_noise(trial.run)) and quieter.words != trial.run.words:
        yield TrialRound(quieter, trial.word)
    if trial.word != CLEAN:
        yield TrialRound(trial.run, CLEAN)


def _with_less_noise(end: SearchRun) -> SearchRun | None:
    """Each word replaced by the cheapest that leads to the same situation."""
    run, *later = end.prefixes
    for wanted in later:
        menu = run.menu
        cheaper = [CLEAN, *menu.jams()[:2], evolve(wanted.word, distance=Fraction(0))]
        most = menu.corruption(wanted.word)
        words = [*(word for word in cheaper if menu.corruption(word) < most), wanted.word]
        children = (child for word in words for child in run.after(word))
        if (child := next((c for c in children if c.situation == wanted.situation), None)) is None:
            return None
        run = child
    return run


def _at_plainer_size(trial: TrialRound) -> Iterator[TrialRound]:
    arena, words = trial.run.arena, trial.run.words
    labels = [label for w in (*words, trial.word) if w.target for label in w.target.token]
    for script in _resized(arena.script):
        opening = SearchRun.opening(script, arena.budget)
        if max(labels, default=0) < opening.instance.setup.code.size:
            yield from _replayed(opening, words, trial.word)


def _resized(script: RunScript) -> Iterator[RunScript]:
    """Shorter protocols, then simpler values of ε. A solver's ε may need a very long ECC."""
    for n0 in (size for size in (2, 4, 8) if size < script.alice.n0):
        yield tabled_script(n0, script.epsilon, script.constants, script.rows)
    for epsilon in takewhile(lambda plain: plain != script.epsilon, PLAIN_EPSILONS):
        if not impossible_ecc(script.constants, epsilon):
            yield evolve(script, epsilon=epsilon)
