"""What the adversary is asked to achieve, and the model in which she tries."""

from collections.abc import Iterable
from enum import StrEnum
from fractions import Fraction
from typing import Final

from attrs import frozen

from onesixth.core.variants.python import StampedConstants
from onesixth.errors import InputError, quoted
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even
from onesixth.files.variant import constants_document, describe_constants, read_recorded_constants
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.scaling import Output, is_simulated, scaling_outcome
from onesixth_spec.symbols import Transcript

RESILIENCE: Final = Fraction(1, 6)
"""The paper's ρ."""

DECODING: Final = "CDec on an injective layered code, where every question heard is decoded"

MAX_N0: Final = 64
MAX_ROUNDS: Final = 10**6
MAX_GRID_STEPS: Final = 120


class Objective(StrEnum):
    WRONG = "wrong"
    SCALING_1 = "scaling-1"
    SCALING_2 = "scaling-2"


def weight_caps(objective: Objective, rounds: int, round_number: int) -> list[tuple[int, int]]:
    """For the receiver and the sender: the most weight that matters on a wrong and a right guess.

    A weight of 1 for each message still to come makes a guess final. More counts only where the
    objective looks at that guess's confidence.
    """
    return [
        (
            rounds if objective is Objective.SCALING_2 else to_come,
            rounds if objective is Objective.SCALING_1 else to_come,
        )
        for to_come in ((rounds - round_number + 2) // 2, (rounds - round_number + 1) // 2)
    ]


@frozen(kw_only=True)
class Model:
    """Protocol 3 on a channel whose distances are multiples of `grid`."""

    n0: int
    epsilon: Fraction
    grid: Fraction
    scaling_epsilon: Fraction
    """The ε of Definition 4.2."""
    constants: Constants = PAPER

    def __attrs_post_init__(self) -> None:
        checked_even(self.n0, "n0", MAX_N0)
        checked_epsilon(self.epsilon)
        # A party's own tokens reset its deficit every 4 layers, and no two vertices are more than
        # 2·n0 apart. Up to this ε, two matching edges therefore always make a deficit negative.
        if self.epsilon * (self.n0 + 2) > 1:
            raise InputError(
                f"epsilon may be at most 1/{self.n0 + 2} at n0 = {self.n0}: beyond that, "
                "decoding depends on the history, which the model leaves out"
            )
        if self.grid.numerator != 1 or self.grid.denominator > MAX_GRID_STEPS:
            raise InputError(
                f"the grid must be 1/N, such as 1/12, with N at most {MAX_GRID_STEPS}, "
                f"not {quoted(self.grid)}"
            )
        if not 0 <= self.scaling_epsilon <= 1:
            raise InputError(
                f"the scaling epsilon must lie in [0, 1], not {quoted(self.scaling_epsilon)}"
            )

    def budget_steps(self, budget: Fraction, rounds: int) -> int:
        """The steps of the grid that a fraction of all the bits pays for."""
        return budget * rounds // self.grid

    def is_met(
        self, objective: Objective, spent: Fraction, truth: Transcript, outputs: Iterable[Output]
    ) -> bool:
        """Whether the adversary wins a run in which she flipped a fraction `spent` of the bits."""
        if objective is Objective.WRONG:
            return not is_simulated(truth, outputs)
        outcome = scaling_outcome(RESILIENCE, self.scaling_epsilon, spent, truth, outputs)
        return not outcome.good and objective == f"scaling-{outcome.clause}"

    def describe(self) -> str:
        return (
            f"n0 = {self.n0}, ε = {self.epsilon}, {describe_constants(self.constants)}; "
            f"{DECODING}; {self.scope()}"
        )

    def scope(self) -> str:
        scope = (
            f"every value is for distances on a grid of {self.grid}, and on a finer grid the "
            "adversary can do better"
        )
        if isinstance(self.constants, StampedConstants) and "step" in self.constants.stamp.replaced:
            scope += (
                "; the source of the variant's step was checked to read no guess, weight, history "
                "or input"
            )
        return scope

    def to_json(self) -> dict[str, object]:
        return {
            "n0": self.n0,
            "epsilon": self.epsilon,
            "grid": self.grid,
            "scaling_epsilon": self.scaling_epsilon,
            "decoding": DECODING,
            "constants": constants_document(self.constants),
        }


MODEL_FIELDS: Final = ("n0", "epsilon", "grid", "scaling_epsilon", "decoding", "constants")


def read_model(node: Located) -> Model:
    """The model of a document that holds `MODEL_FIELDS` among its own."""
    n0, constants = node.field("n0").integer(), read_recorded_constants(node.field("constants"))
    epsilon, grid, scaling_epsilon = (
        node.field(name).rational() for name in ("epsilon", "grid", "scaling_epsilon")
    )
    with node.blamed():
        return Model(
            n0=n0, epsilon=epsilon, grid=grid, scaling_epsilon=scaling_epsilon, constants=constants
        )
