"""What a replay found, in a form that the terminal and the report both show."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from attrs import field, frozen


@frozen
class Table:
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


class CurvePoint(NamedTuple):
    round: int
    potential: Fraction
    """Ψ after that round."""
    bound: Fraction
    """Ψ_0 plus the bounds of Lemma 6.12 so far."""


@frozen(kw_only=True)
class Story:
    """What `replay` found."""

    claim: str
    """The id of the claim that the witness is against, or `trace`."""
    reading: str
    """`printed` or `repaired`."""
    reproduced: bool
    """Whether the spec gives the outcome and every figure that the file records."""
    summary: str
    """What happened and what failed, in a few sentences."""
    tables: tuple[Table, ...] = ()
    """The details, each with a `title`, `columns` and `rows` of text."""
    mismatches: tuple[str, ...] = ()
    """Why it was not reproduced."""
    figures: Mapping[str, object] = field(factory=dict)
    """The values that were recomputed, by name."""
    curve: tuple[CurvePoint, ...] = ()
    """For a run: each `round`, the `potential` Ψ after it, and the `bound` that it should meet."""
