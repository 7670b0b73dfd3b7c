"""A result of `solve` as tables for the terminal."""

from fractions import Fraction
from math import ceil
from typing import Final

from onesixth.cli.printing.terminal import print_table, say
from onesixth.optimal.problem import RESILIENCE, Objective
from onesixth.optimal.results import Curve, Probability, SolveResult

_MOST_ROWS: Final = 16
_LONGEST_FRACTION: Final = 11

_TITLES: Final = {
    Objective.WRONG: "a wrong output",
    Objective.SCALING_1: "breaking Scaling 1",
    Objective.SCALING_2: "breaking Scaling 2",
}


def print_result(result: SolveResult) -> None:
    say(f"Model: {result.model.describe()}.")
    for objective, title in _TITLES.items():
        curves = [curve for curve in result.curves if curve.objective is objective]
        if not curves:
            continue
        if objective is not Objective.WRONG:
            title += f" (ρ = {RESILIENCE}, ε = {result.model.scaling_epsilon})"
        say()
        print_table(
            ["budget", "", *(f"K = {curve.rounds}, {curve.arithmetic}" for curve in curves)],
            [
                [str(budget), f"{float(budget):.4f}", *(_shown(c.at(budget)) for c in curves)]
                for budget in _budgets(curves)
            ],
            f"Worst-case probability of {title}, on the grid of {result.model.grid}",
        )
        for curve in curves if objective is Objective.WRONG else ():
            say(_landmarks(curve))
    say()
    say("A finer --grid can give higher probabilities. 'exact' refers to the arithmetic alone.")
    say("Decimals are rounded. --json and --out give every budget, unrounded.")


def _budgets(curves: list[Curve]) -> list[Fraction]:
    """Evenly spaced up to where the curves level off, and then ρ and the last."""
    budgets = [point.budget for point in curves[0].points]
    last = max(curve.points[-1].budget for curve in curves)
    level = max(
        next(p.budget for p in curve.points if p.probability == curve.points[-1].probability)
        for curve in curves
    )
    rising = [budget for budget in budgets if budget <= level]
    spaced = rising[:: ceil(len(rising) / _MOST_ROWS)]
    return sorted({*spaced, level, min(RESILIENCE, last), last})


def _landmarks(curve: Curve) -> str:
    def first(name: str, least: Fraction) -> str:
        reached = (p.budget for p in curve.points if p.probability > 0 and p.probability >= least)
        budget = next(reached, None)
        return f"{name} at no budget here" if budget is None else f"{name} from {budget}"

    marks = {"possible": Fraction(0), "1/2 or more": Fraction(1, 2), "certain": Fraction(1)}
    found = ", ".join(first(name, least) for name, least in marks.items())
    return f"K = {curve.rounds}, on this grid: {found}. The paper's limit is {RESILIENCE}."


def _shown(probability: Probability) -> str:
    if isinstance(probability, Fraction) and len(str(probability)) <= _LONGEST_FRACTION:
        return str(probability)
    rounded = f"{float(probability):.4g}"
    return ">0.9999" if rounded == "1" and probability < 1 else rounded
