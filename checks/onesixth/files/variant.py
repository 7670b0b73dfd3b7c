"""Variant files, which change constants of Protocol 3 or of its analysis."""

from fractions import Fraction

from onesixth.files.located import Located, normal_name
from onesixth_spec.constants import PAPER
from onesixth_spec.constants import Constants as Constants  # Public, through this module.

SECTIONS = {
    "protocol": (
        "update_radius",
        "update_slope",
        "question_radius",
        "adopt_base",
        "adopt_slope",
        "answer_slope",
    ),
    "ecc": ("same_token", "other_token"),
    "potential": ("question_value",),
    "bound": ("gain", "epsilon_cost", "corruption_cost"),
}
_HOME = {key: section for section, keys in SECTIONS.items() for key in keys}
_DISTANCES = ("update_radius", "question_radius", "same_token", "other_token")

MAX_MAGNITUDE = 10**6
MAX_DENOMINATOR = 10**30


def read_constants(node: Located) -> Constants:
    _refuse_misplaced(node, None)
    values: dict[str, Fraction] = {}
    for section, table in node.fields(optional=SECTIONS).items():
        _refuse_misplaced(table, section)
        for key, value in table.fields(optional=SECTIONS[section]).items():
            least, most = (0, 1) if key in _DISTANCES else (-MAX_MAGNITUDE, MAX_MAGNITUDE)
            values[key] = value.rational(least, most)
            if values[key].denominator > MAX_DENOMINATOR:
                value.fail("has a denominator over the limit of 10^30")
    return Constants(**values)


def _refuse_misplaced(table: Located, section: str | None) -> None:
    for key, value in table.entries().items():
        home = _HOME.get(normal_name(key), section)
        if home != section:
            value.fail(f"belongs in the section [{home}]; move it there")


def constants_document(constants: Constants) -> dict[str, dict[str, Fraction]]:
    """Every constant, in the shape of a variant file."""
    return {
        section: {key: getattr(constants, key) for key in keys}
        for section, keys in SECTIONS.items()
    }


def describe_constants(constants: Constants) -> str:
    changed = [key for key in _HOME if getattr(constants, key) != getattr(PAPER, key)]
    listed = ", ".join(f"{key} = {getattr(constants, key)}" for key in changed)
    return f"the variant {listed}" if changed else "the paper's constants"
