"""The order of the report's first section, and its sentences about experiments."""

from fractions import Fraction

from onesixth.campaigns.cells import WRONG
from onesixth.campaigns.results import SweepResult
from onesixth.margins.result import Resilience, with_decimals
from onesixth.optimal.problem import Objective
from onesixth.optimal.results import SolveResult
from onesixth.reporting.check_file import Checked, CheckedClaim


def surprises(checked: Checked) -> list[CheckedClaim]:
    """The claims that need attention and are not known faults of the paper as printed."""
    faulty = [claim for claims in checked.faults().values() for claim in claims]
    noted = (c for c in checked.claims if not c.as_expected or (c.refuted and c not in faulty))
    return sorted(noted, key=lambda claim: claim.as_expected)


def solve_finding(result: SolveResult) -> str:
    text = f"n0 = {result.model.n0}, ε = {result.model.epsilon}."
    curves = [curve for curve in result.curves if curve.objective is Objective.WRONG]
    if not curves:
        return text
    longest = max(curves, key=lambda curve: curve.rounds)
    likely = next((p.budget for p in longest.points if p.probability >= Fraction(1, 2)), None)
    text += f" At K = {longest.rounds}, the worst-case probability of a wrong output"
    if likely is None:
        return f"{text} stays under 1/2 up to a budget of {longest.points[-1].budget}."
    return f"{text} reaches 1/2 at a budget of {_with_decimal(likely)}."


def sweep_finding(result: SweepResult) -> str:
    text = f"{result.describe()}."
    if budgets := [Fraction(r.settings["budget"]) for r in result.records if r.verdict == WRONG]:
        text += f" The least budget that gave a wrong output is {_with_decimal(min(budgets))}."
    return text


def _with_decimal(number: Fraction) -> str:
    return f"{number} (about {float(number):.3f})"


def resilience_finding(result: Resilience) -> str:
    sentences = []
    if result.lower:
        sentences.append(
            f"For small ε and large K, every budget under {with_decimals(result.lower)} is proved "
            "to be survived on an injective layered code."
        )
    if result.attack:
        sentences.append(f"Every budget over {with_decimals(result.upper)} is lost to an attack.")
    return " ".join([*sentences, *result.reasons])
