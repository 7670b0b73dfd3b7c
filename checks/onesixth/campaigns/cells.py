"""One point of a campaign's grid, and what running it yields."""

import hashlib
import json
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Final, TypeAlias

from attrs import field, frozen

from onesixth.files.writing import Document, jsonable

SIMULATION: Final = "simulation"
HUNT: Final = "hunt"

RIGHT: Final = "right"
WRONG: Final = "wrong"
UNKNOWN: Final = "unknown"


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(jsonable(value), sort_keys=True).encode()).hexdigest()


@frozen
class Loaded:
    """A setting that came from a file. It travels with the cell, and its content identifies it."""

    name: str = field(eq=False)
    value: Any = field(eq=False)
    fingerprint: str


Settings: TypeAlias = Mapping[str, Any]


def arguments(settings: Settings) -> dict[str, Any]:
    return {name: s.value if isinstance(s, Loaded) else s for name, s in settings.items()}


@frozen(slots=False)
class Cell:
    kind: str
    settings: Settings
    """One value from each axis."""

    @cached_property
    def key(self) -> str:
        """The same for the same work, however it was typed and whatever its files are called."""
        settings = self.settings.items()
        return digest([self.kind, {n: getattr(s, "fingerprint", s) for n, s in settings}])

    @property
    def shown_settings(self) -> Document:
        return {name: s.name if isinstance(s, Loaded) else s for name, s in self.settings.items()}


@frozen
class CellResult:
    verdict: str
    """`right` or `wrong` for a simulation, a claim's verdict for a hunt, or else `unknown`."""
    scope: str
    figures: Mapping[str, object] = field(factory=dict)
    witnesses: tuple[Document, ...] = ()


@frozen
class Campaign:
    source: str
    cells: tuple[Cell, ...]
    timeout: float
    """Seconds for each cell. It is no part of the fingerprint, so that it can be raised."""

    @property
    def fingerprint(self) -> str:
        return digest(sorted(cell.key for cell in self.cells))
