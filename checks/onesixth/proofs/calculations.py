"""The proof of a calculation of the paper, in which Z3 needs no help with any step."""

from onesixth.core.kernel import Theorem, prove
from onesixth.core.statements.arithmetic import Calculation


def step_by_step(calculation: Calculation) -> Theorem:
    """Each step is a query of its own, so each hypothesis is shown to be one that can be met."""
    steps = [prove(step.name, step.then, given=step.given) for step in calculation.steps]
    return prove("every-step", calculation.conclusion, by=steps)
