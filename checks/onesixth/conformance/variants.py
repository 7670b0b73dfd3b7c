"""Protocol 3's distributions under constants that reach what the paper's cannot."""

from fractions import Fraction
from functools import partial

from attrs import evolve

from onesixth.conformance.adapters.sides import built_in_side
from onesixth.conformance.comparison import Comparison, Difference, Failure, Trial
from onesixth.conformance.op_comparison import op_comparison
from onesixth.conformance.ops.steps import STEP, variant_boundary
from onesixth.files.node import Node
from onesixth.files.variant import constants_document, read_constants
from onesixth_spec.constants import Constants
from onesixth_spec.protocol import Case

_VARIANTS = (
    # Probabilities over 1, which are clamped.
    Constants(
        update_slope=Fraction(-1, 2), adopt_base=Fraction(9, 7), answer_slope=Fraction(-3, 5)
    ),
    # Probabilities under 0, and slopes that are not whole.
    Constants(
        update_slope=Fraction(29, 2), adopt_slope=Fraction(50, 3), answer_slope=Fraction(77, 5)
    ),
    # Radii that hold several codewords at once.
    Constants(
        update_radius=Fraction(3, 7),
        question_radius=Fraction(2, 5),
        update_slope=Fraction(2),
        adopt_slope=Fraction(1),
        answer_slope=Fraction(2),
        same_token=Fraction(0),
        other_token=Fraction(0),
    ),
)

_STEPS = op_comparison(
    evolve(STEP, boundary=variant_boundary, scattered=12, examples=8),
    partial(built_in_side, "impl"),
)


def _run(trial: Trial) -> Failure | None:
    for constants in _VARIANTS:
        if failure := _STEPS.run(evolve(trial, constants=constants)):
            case = {"constants": constants_document(constants), "request": failure.case}
            return Failure(case, failure.difference)
    return None


def _rerun(case: Node, _constants: Constants) -> Difference | None:
    fields = case.fields(["constants", "request"])
    return _STEPS.rerun(fields["request"], read_constants(fields["constants"]))


COMPARISONS = (
    Comparison(
        name="variants",
        definition="Protocol 3",
        scope="three variants, with clamped probabilities and overlapping radii",
        run=_run,
        rerun=_rerun,
        required=tuple(f"case {case}" for case in Case),
    ),
)
