"""What the report plots. Drawing is kept apart, since matplotlib is slow to load."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from attrs import frozen

from onesixth.campaigns.cells import RIGHT, WRONG
from onesixth.campaigns.summary import Attacks
from onesixth.evidence.story import Story
from onesixth.optimal.problem import Objective
from onesixth.optimal.results import SolveResult

_BUDGET = "budget: the fraction of bits that may be flipped"
_EVENTS = {
    Objective.WRONG: "a wrong output",
    Objective.SCALING_1: "breaking scaling clause 1",
    Objective.SCALING_2: "breaking scaling clause 2",
}


@frozen
class Series:
    label: str
    points: tuple[tuple[int | Fraction, Fraction | float], ...]
    steps: bool = False


@frozen
class Plot:
    name: str
    """Its file's name, without the extension."""
    title: str
    caption: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    against_budget: bool = False
    changes: tuple[Series, ...] = ()
    """The same series by their change in each round, for a second panel."""


def potential_plot(name: str, story: Story) -> Plot | None:
    if not story.curve:
        return None
    series = (
        Series("Ψ", tuple((k, value) for k, value, _ in story.curve)),
        Series("bound", tuple((k, bound) for k, _, bound in story.curve)),
    )
    caption = "The bound is the first value of Ψ plus each round's bound from Lemma 6.12."
    every_round = story.curve[-1][0] - story.curve[0][0] == len(story.curve) - 1
    changes = tuple(map(_changes, series)) if every_round and len(story.curve) > 1 else ()
    if changes:
        caption += (
            " The lower panel shows each round's change. The lemma bounds its expectation, "
            "so one fall of a coin may lie below the bound without breaking the lemma."
        )
    title = f"Ψ against its bound: {story.claim} ({story.reading})"
    return Plot(name, title, caption, "round", "potential", series, changes=changes)


def _changes(series: Series) -> Series:
    steps = pairwise(series.points)
    return Series(series.label, tuple((k, after - before) for (_, before), (k, after) in steps))


def solve_plots(name: str, result: SolveResult) -> Iterator[Plot]:
    model = result.model
    for objective, event in _EVENTS.items():
        series = tuple(
            Series(
                f"K = {curve.rounds} ({curve.arithmetic})",
                tuple((point.budget, point.probability) for point in curve.points),
                steps=True,
            )
            for curve in result.curves
            if curve.objective is objective
        )
        scaling = f"Definition 4.2 is taken with ε = {model.scaling_epsilon}."
        if series:
            yield Plot(
                f"{name}-{objective}",
                f"Worst-case probability of {event}: n0 = {model.n0}, ε = {model.epsilon}",
                "" if objective is Objective.WRONG else scaling,
                _BUDGET,
                "worst-case probability",
                series,
                against_budget=True,
            )


def attack_plot(name: str, attacks: Attacks) -> Plot | None:
    series = []
    for adversary, counts in attacks.counts.items():
        points = tuple(
            (budget, Fraction(verdicts[WRONG], finished))
            for budget, verdicts in sorted(counts.items())
            if (finished := verdicts[RIGHT] + verdicts[WRONG])
        )
        series += [Series(adversary, points)] if points else []
    if not series:
        return None
    return Plot(
        name,
        f"Simulated attacks: {attacks.setting}",
        "Each point is the share of finished runs in which a party was wrong. These adversaries "
        "need not be the best, so the worst case may be higher.",
        _BUDGET,
        "share of runs with a wrong output",
        tuple(series),
        against_budget=True,
    )
