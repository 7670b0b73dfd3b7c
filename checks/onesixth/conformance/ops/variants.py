"""Protocol 3's distributions under constants that reach what the paper's cannot."""

from fractions import Fraction
from functools import partial
from itertools import product

from attrs import asdict, evolve

from onesixth.conformance.adapters.sides import built_in_side
from onesixth.conformance.comparison import Comparison, Difference, Failure, Trial, first_difference
from onesixth.conformance.ops.comparison import op_comparison
from onesixth.conformance.ops.steps import STEP, variant_boundary
from onesixth.files.located import Located
from onesixth.files.variant import constants_document, read_constants
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.ecc import required_distance
from onesixth_spec.protocol import Case
from onesixth_spec.symbols import Message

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


def _compare_separations(case: Located) -> Difference | None:
    """Lemma 6.5's distances as whole bits, by which the implementation prices a forgery."""
    from onesixth_impl.protocol import rules

    fields = case.fields(["constants", "epsilon", "length"])
    constants, epsilon = read_constants(fields["constants"]), fields["epsilon"].rational(0, 1)
    length = fields["length"].integer(1, 10_000)
    in_bits = rules.integer_rules(rules.Constants(**asdict(constants)), epsilon, length)

    def fewest_bits(other: Message) -> int:
        required = required_distance(Message((0, 0), "0"), other, epsilon, constants)
        return next(bits for bits in range(-length, length + 1) if bits >= required * length)

    others = {"same_token": Message((0, 0), "1"), "other_token": Message((0, 1), "0")}
    return first_difference(
        {name: fewest_bits(other) for name, other in others.items()},
        {name: getattr(in_bits, name) for name in others},
    )


def _run(trial: Trial) -> Failure | None:
    for length, epsilon in product((1, 10, 12, 50), ("1/12", "1/7")):
        trial.count("separations")
        sizes = {"constants": constants_document(PAPER), "epsilon": epsilon, "length": length}
        if difference := _compare_separations(Located(sizes, "case")):
            return Failure(sizes, difference)
    for constants in _VARIANTS:
        if failure := _STEPS.run(evolve(trial, constants=constants)):
            case = {"constants": constants_document(constants), "request": failure.case}
            return Failure(case, failure.difference)
    return None


def _rerun(case: Located, _constants: Constants) -> Difference | None:
    if case.peek("length"):
        return _compare_separations(case)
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
