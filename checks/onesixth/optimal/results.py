"""What `solve` found: curves of worst-case probability against budget, and their file."""

from enum import StrEnum
from fractions import Fraction
from typing import Final, TypeAlias

from attrs import asdict, frozen

from onesixth.files.located import Located
from onesixth.optimal.problem import MODEL_FIELDS, Model, Objective, read_model

FORMAT: Final = 1
KIND: Final = "solve"

Probability: TypeAlias = Fraction | float


class Arithmetic(StrEnum):
    EXACT = "exact"
    FLOAT = "float"


@frozen
class BudgetPoint:
    budget: Fraction
    """The fraction of all bits that the adversary may flip."""
    probability: Probability
    """A `Fraction` exactly when the curve's arithmetic is exact."""


@frozen
class Curve:
    """The best that any adversary on the grid can do, at each budget in increasing order."""

    rounds: int
    objective: Objective
    arithmetic: Arithmetic
    points: tuple[BudgetPoint, ...]

    def at(self, budget: Fraction) -> Probability:
        """The value at the largest computed budget that is at most `budget`."""
        return next(p.probability for p in reversed(self.points) if p.budget <= budget)


@frozen
class SolveResult:
    """What `solve` found: each objective's worst-case probability on the grid, by budget."""

    model: Model
    """What was solved: `n0`, `epsilon`, `grid`, `scaling_epsilon` and `constants`."""
    curves: tuple[Curve, ...]
    """One for each number of rounds and objective. Its `points` pair budgets with probabilities."""

    def curve(self, rounds: int, objective: str = Objective.WRONG) -> Curve:
        """The curve for runs of `rounds` messages and one `objective`, such as "wrong"."""
        return {(c.rounds, str(c.objective)): c for c in self.curves}[rounds, objective]

    def to_json(self) -> dict[str, object]:
        """The document that `solve --json` prints."""
        curves, scope = list(map(asdict, self.curves)), self.model.scope()
        document = {**self.model.to_json(), "scope": scope, "curves": curves}
        return {"format": FORMAT, "kind": KIND, **document}


def read_solve_result(node: Located) -> SolveResult:
    node.format_number(FORMAT)
    node.field("kind").choice([KIND])
    fields = node.fields(["format", "kind", *MODEL_FIELDS, "curves"], ["scope"])
    return SolveResult(read_model(node), tuple(map(_read_curve, fields["curves"].items())))


def read_probability(node: Located, arithmetic: Arithmetic) -> Probability:
    probability = node.rational(0, 1)
    return probability if arithmetic is Arithmetic.EXACT else float(probability)


def _read_curve(node: Located) -> Curve:
    fields = node.fields(["rounds", "objective", "arithmetic", "points"])
    arithmetic = Arithmetic(fields["arithmetic"].choice(Arithmetic))
    rows = [item.fields(["budget", "probability"]) for item in fields["points"].items()]
    points = [
        BudgetPoint(row["budget"].rational(0, 1), read_probability(row["probability"], arithmetic))
        for row in rows
    ]
    if not points:
        fields["points"].fail("a curve needs at least one point")
    return Curve(
        fields["rounds"].integer(least=2),
        Objective(fields["objective"].choice(Objective)),
        arithmetic,
        tuple(sorted(points, key=lambda point: point.budget)),
    )
