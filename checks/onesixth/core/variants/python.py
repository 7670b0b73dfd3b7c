"""A variant whose rules are Python code. It travels wherever the constants do."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from attrs import field, frozen

from onesixth.core.variants.guards import Guarded
from onesixth.files.variant import StampedConstants
from onesixth_spec.constants import Constants, clamp


@frozen(eq=False)
class VariantCode:
    """A variant's file, once it has been run."""

    path: Path
    """As the user gave it."""
    sources: Mapping[str, str]
    """The text that was run, of that file and of each file beside it that it imports."""
    rules: Mapping[str, Guarded]
    reload: Callable[[], "VariantCode"]
    """How another process comes by the same code, since these functions cannot be pickled."""

    def __reduce__(self) -> tuple[Callable[[], "VariantCode"], tuple[Any, ...]]:
        return self.reload, ()


@frozen(kw_only=True)
class PythonVariant(StampedConstants):
    """Constants, and replacements for rules of the spec.

    The three probabilities take effect through this record, and the other rules inside `applied`.
    """

    code: VariantCode = field(eq=False, repr=False)

    @property
    def path(self) -> Path:
        return self.code.path

    @property
    def digest(self) -> str:
        return self.stamp.digest

    @property
    def replaced(self) -> tuple[str, ...]:
        return self.stamp.replaced

    @property
    def changes_protocol(self) -> bool:
        """Whether the parties may act differently, and not only the potential."""
        return not set(self.replaced) <= {"val", "rho"}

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
