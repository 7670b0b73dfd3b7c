"""The `variant` argument of the API, and the files that it names."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from onesixth.core.variants.python import PythonVariant, StampedConstants
from onesixth.errors import InputError, quoted
from onesixth.files.arguments import checked_path
from onesixth.files.documents import read_toml
from onesixth.files.variant import checked_constants, read_constants_table
from onesixth.runtime.carrying import carried_file
from onesixth.runtime.time_limit import time_limit
from onesixth.runtime.workers import Worker
from onesixth.variants.definitions import NAMES
from onesixth.variants.loading import load_python_variant
from onesixth_spec.constants import PAPER, Constants

_Change: TypeAlias = Constants | Callable[..., object]
VariantChoice: TypeAlias = (
    _Change | Sequence[_Change] | Mapping[str, object] | str | PathLike[str] | None
)


@time_limit()
def load_variant(path: str | PathLike[str]) -> Constants:
    """Read a variant's file, to pass it as `variant` to several calls.

    Args:
        path: A TOML file of changed constants, or a Python file of changed rules. A name that
            ends in `.py` is taken for Python, and that file is run.
    """
    if _is_python(checked_path(path, "variant")):
        return load_python_variant(Path(path))
    return read_constants_table(read_toml(path))


def variant_constants(
    variant: VariantChoice, *, python: bool = False, timeout: float | None = None
) -> Constants:
    """The constants for a `variant` argument. A record gets the same checks as a file.

    Changed rules are refused unless the caller says with `python` that it follows them, which it
    does by working inside `applied`. `timeout` limits the seconds that loading a file may take.
    """
    if variant is None:
        return PAPER
    if callable(variant) or isinstance(variant, list | tuple | Mapping):
        variant = carried_file("rules", _by_name(variant), NAMES)
    if isinstance(variant, str | PathLike):
        if timeout is not None and timeout > 0 and _is_python(variant):
            # Only another process can always be stopped, so the file is tried there first.
            with Worker() as worker:
                worker.load(_load_and_discard, Path(variant), timeout)
        variant = load_variant(variant)
    if not isinstance(variant, Constants):
        raise InputError(
            f"variant must be a file's name, a Constants or rules, not {quoted(variant)}"
        )
    if not isinstance(variant, StampedConstants):
        return checked_constants(variant, "variant")
    if not isinstance(variant, PythonVariant):
        raise variant.stamp.missing()
    if not python:
        raise cannot_follow(variant, "this command")
    return variant


def _by_name(changes: object) -> dict[str, object]:
    """What a variant's file would define, in one order however it was given."""
    if isinstance(changes, Mapping):
        pairs = list(changes.items())
    else:
        listed = changes if isinstance(changes, list | tuple) else [changes]
        pairs = [(_name_of(each), each) for each in listed]
    names = [name for name, _ in pairs]
    for name in names:
        if name not in NAMES:
            raise InputError(
                f"variant: {quoted(name)} is none of {', '.join(NAMES)}; "
                'say what it replaces, as in {"otimes": function}'
            )
        if names.count(name) > 1:
            raise InputError(f"variant: {name} is given twice")
    if not pairs:
        raise InputError("variant: is empty; give a rule, or leave the variant out")
    return dict(sorted(pairs, key=lambda pair: NAMES.index(pair[0])))


def _name_of(change: object) -> object:
    return "CONSTANTS" if isinstance(change, Constants) else getattr(change, "__name__", change)


def cannot_follow(variant: PythonVariant, who: str, remedy: str = "") -> InputError:
    """The refusal of whatever has the paper's rules built in."""
    remedy = remedy or "check, hunt, replay, run, solve, report, vectors and diff --against can"
    return InputError(
        f"{variant.path}: {who} cannot follow a Python variant (this one replaces "
        f"{', '.join(variant.replaced)}), only changed constants; {remedy}"
    )


def while_running(constants: Constants, claim_files: Iterable[Path] = ()) -> str:
    """The end of a message about work that gave no answer: the user's files that it ran."""
    files = [*claim_files, *([constants.path] if isinstance(constants, PythonVariant) else [])]
    return f", while running {', '.join(map(str, files))}" if files else ""


def _is_python(path: str | PathLike[str]) -> bool:
    return str(path).lower().endswith(".py")


def _load_and_discard(path: Path) -> None:
    load_variant(path)
