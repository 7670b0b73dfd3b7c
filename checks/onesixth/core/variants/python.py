"""A variant whose rules are Python code. It travels wherever the constants do."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import AbstractContextManager
from contextvars import ContextVar
from fractions import Fraction
from pathlib import Path
from typing import Any

from attrs import field, frozen

from onesixth.core.variants.memory import NO_MEMORY, MemoryShape
from onesixth.errors import InputError, quoted
from onesixth_spec.constants import Constants, clamp


@frozen
class Stamp:
    """What a stored file says of a Python variant: enough to know its code, and none of it."""

    file: str = field(eq=False)
    """Only a reminder. It is never opened."""
    digest: str
    replaced: tuple[str, ...]

    def missing(self) -> InputError:
        return InputError(
            f"made under the Python variant {quoted(self.file)}, whose code is not stored; "
            "name that file with --variant, to a command that follows Python variants"
        )


@frozen(kw_only=True)
class StampedConstants(Constants):
    """The constants of a Python variant. Without its code they can be shown, and not run."""

    stamp: Stamp


@frozen
class VariantCode:
    """A variant's file, once it has been run."""

    identity: Hashable
    """Equal only for loads whose rules behave alike, since those share their proofs."""
    path: Path = field(eq=False)
    """As the user gave it."""
    sources: Mapping[str, str] = field(eq=False)
    """The text that was loaded, of that file and of its neighbours. A certificate shows it."""
    rules: Mapping[str, Callable[..., Any]] = field(eq=False)
    memory: object = field(eq=False)
    """Its `MEMORY`."""
    memory_shape: MemoryShape = field(eq=False)
    running: Callable[[], AbstractContextManager[None]] = field(eq=False)
    """Is entered while the variant is applied, to say where any fault of it lies."""
    reload: Callable[[], "VariantCode"] = field(eq=False)
    """How another process comes by the same code, since these functions cannot be pickled."""

    def __reduce__(self) -> tuple[Callable[[], "VariantCode"], tuple[Any, ...]]:
        return self.reload, ()


@frozen(kw_only=True)
class PythonVariant(StampedConstants):
    """Constants, and replacements for rules of the spec.

    The three probabilities take effect through this record, and the other rules inside `applied`.
    """

    code: VariantCode = field(repr=False)

    @property
    def path(self) -> Path:
        return self.code.path

    @property
    def digest(self) -> str:
        return self.stamp.digest

    @property
    def replaced(self) -> tuple[str, ...]:
        return self.stamp.replaced

    def first_memory(self) -> object:
        return self.code.memory

    def update_probability(self, distance: Fraction) -> Fraction:
        rule = self.code.rules.get("update_probability")
        if rule is None:
            return Constants.update_probability(self, distance)
        return clamp(rule(distance))

    def adopt_probability(self, distance: Fraction) -> Fraction:
        rule = self.code.rules.get("adopt_probability")
        if rule is None:
            return Constants.adopt_probability(self, distance)
        return clamp(rule(distance))

    def answer_probability(self, distance: Fraction) -> Fraction:
        rule = self.code.rules.get("answer_probability")
        if rule is None:
            return Constants.answer_probability(self, distance)
        return clamp(rule(distance))


def memory_shape(constants: Constants) -> MemoryShape:
    return constants.code.memory_shape if isinstance(constants, PythonVariant) else NO_MEMORY


def own_rule(constants: Constants, name: str) -> Callable[..., Any] | None:
    """The variant's function of that name, if it has one."""
    return constants.code.rules.get(name) if isinstance(constants, PythonVariant) else None


variant_in_force = ContextVar[PythonVariant | None]("variant", default=None)
"""Set by `applied`. A stored file with this variant's stamp can be run meanwhile."""
