"""The plans by which a round that breaks a lemma might be made from real bits, plainest first."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice
from math import ceil, floor, lcm

from attrs import evolve

from onesixth.cases.moves import GRID
from onesixth.hunting.codebooks import HADAMARD, Distances
from onesixth.hunting.lemma_judge import LemmaJudge
from onesixth.hunting.realisation import Plan
from onesixth.hunting.runs import TrialRound
from onesixth.hunting.target import HuntTarget
from onesixth.hunting.words import spread

_GRIDS = (GRID, GRID << 4, GRID << 8)
_OTHER_WORDS = 4


def _corruption(trial: TrialRound, distances: Distances) -> Fraction:
    """α, on a code whose codewords are exactly that far apart."""
    sent, word = trial.run.moment.message, trial.word
    if word.target in (None, sent):
        return word.distance
    assert word.target
    apart = distances.same_token if word.target.token == sent.token else distances.other_token
    return abs(apart - word.distance)


def _on_grid(trial: TrialRound, grid: int) -> list[TrialRound]:
    nearest = dict.fromkeys(rounded(trial.word.distance * grid) for rounded in (floor, ceil))
    return [TrialRound(trial.run, evolve(trial.word, distance=Fraction(n, grid))) for n in nearest]


def _options(
    trial: TrialRound, judge: LemmaJudge, closest: Distances
) -> Iterator[tuple[TrialRound, Distances, int]]:
    """Rounds near `trial`, each with an ECC's distances and length. The Hadamard code is first,
    as it makes short files. A violation too slight for it needs a code with closer words."""
    yield from ((each, HADAMARD, GRID) for each in _on_grid(trial, GRID))
    others = filter(judge, (TrialRound(trial.run, word) for word in spread(trial.run, 4)))
    for other in islice(others, _OTHER_WORDS):
        yield from ((each, HADAMARD, GRID) for each in _on_grid(other, GRID))
    exact = lcm(24, trial.word.distance.denominator)
    finer = [(each, grid) for grid in _GRIDS[1:] for each in _on_grid(trial, grid)]
    yield from ((each, HADAMARD, grid) for each, grid in finer)
    yield trial, HADAMARD, lcm(GRID, exact)
    candidates = [(trial, closest, exact)]
    for each, grid in chain(((each, GRID) for each in _on_grid(trial, GRID)), finer):
        rounded_up = (
            Fraction(ceil(d * grid), grid) for d in (closest.same_token, closest.other_token)
        )
        candidates += [(each, closest, grid), (each, Distances(*rounded_up), grid)]
    yield from sorted(candidates, key=lambda option: lcm(option[1].unit_length(), option[2]))


def plans(target: HuntTarget, trial: TrialRound, judge: LemmaJudge) -> Iterator[Plan]:
    """The plans that still break the lemma once the distances are ones that a real code has."""
    run = trial.run
    closest = evolve(target, epsilon=run.arena.script.epsilon).closest_distances
    for option, distances, grid in _options(trial, judge, closest):
        still_breaks = False
        with run.noting_faults(option.word):
            still_breaks = judge.breaks(option, _corruption(option, distances))
        if still_breaks:
            script = evolve(run.arena.script, moves=(*run.words, option.word))
            yield Plan(script, distances, grid * ceil(GRID / grid))
