"""A variant as files have it: changed constants, and the stamp of any changed rules."""

from fractions import Fraction
from typing import Any

from attrs import evolve

from onesixth.core.variants.python import Stamp, StampedConstants, variant_in_force
from onesixth.errors import InputError, quoted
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
STAMP_SECTION = "python"
"""A release from before Python variants refuses this key, and so cannot misread such a file."""
_HOME = {key: section for section, keys in SECTIONS.items() for key in keys}
_DISTANCES = ("update_radius", "question_radius", "same_token", "other_token")

MAX_MAGNITUDE = 10**6
MAX_DENOMINATOR = 10**30


def read_constants(node: Located) -> Constants:
    """A stored file's variant, to be run. If it changes rules, its code must be in force."""
    recorded, in_force = read_recorded_constants(node), variant_in_force.get()
    if not isinstance(recorded, StampedConstants):
        return recorded
    if in_force is None:
        node.fail(str(recorded.stamp.missing()))
    if in_force.stamp != recorded.stamp:
        node.fail(
            f"made under {quoted(recorded.stamp.file)} with digest {recorded.stamp.digest[:12]}, "
            f"and {quoted(in_force.stamp.file)} has {in_force.stamp.digest[:12]}; "
            "give that variant as it was then, with the files that it imports"
        )
    return evolve(in_force, **_values(recorded))


def read_recorded_constants(node: Located) -> Constants:
    """A stored file's variant, to be shown or compared. It needs no code."""
    if (stamped := node.peek(STAMP_SECTION)) is None:
        return read_constants_table(node)
    fields = stamped.fields(["file", "digest", "replaces"])
    replaced = tuple(name.text() for name in fields["replaces"].items())
    stamp = Stamp(fields["file"].text(), fields["digest"].text("0123456789abcdef"), replaced)
    rest = {k: each.value for k, each in node.entries().items() if each.path != stamped.path}
    return StampedConstants(**_values(read_constants_table(evolve(node, value=rest))), stamp=stamp)


def read_constants_table(node: Located) -> Constants:
    """The paper's constants, changed as the sections of a TOML variant say."""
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


def checked_constants(constants: Constants, source: str) -> Constants:
    """A user's record, with the same checks as a file."""
    changed = (
        name
        for name, method in vars(Constants).items()
        if callable(method) and name[0] != "_" and getattr(type(constants), name) is not method
    )
    if name := next(changed, None):
        raise InputError(
            f"{source}: overrides {name}, and only the numbers of a Constants are read; "
            "define a changed probability as a function in a Python variant's file"
        )
    return read_constants_table(Located(constants_document(constants), source))


def _refuse_misplaced(table: Located, section: str | None) -> None:
    for key, value in table.entries().items():
        home = _HOME.get(normal_name(key), section)
        if home != section:
            value.fail(f"belongs in the section [{home}]; move it there")


def _values(constants: Constants) -> dict[str, Any]:
    return {key: getattr(constants, key) for key in _HOME}


def constants_document(constants: Constants) -> dict[str, dict[str, Any]]:
    """Every constant, in the shape of a variant file, and the stamp of any changed rules."""
    document = {
        section: {key: getattr(constants, key) for key in keys}
        for section, keys in SECTIONS.items()
    }
    if isinstance(constants, StampedConstants):
        stamp = constants.stamp
        document[STAMP_SECTION] = {
            "file": stamp.file,
            "digest": stamp.digest,
            "replaces": list(stamp.replaced),
        }
    return document


def describe_constants(constants: Constants) -> str:
    changed = [key for key in _HOME if getattr(constants, key) != getattr(PAPER, key)]
    listed = ", ".join(f"{key} = {getattr(constants, key)}" for key in changed)
    if isinstance(constants, StampedConstants):
        own = f"its own {', '.join(constants.stamp.replaced)}"
        return f"the variant {constants.stamp.file} ({'; '.join(filter(None, [own, listed]))})"
    return f"the variant {listed}" if changed else "the paper's constants"
