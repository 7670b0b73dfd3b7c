"""What a replay found, in a form that the terminal and the report both show."""

from collections.abc import Mapping
from fractions import Fraction

from attrs import field, frozen


@frozen
class Table:
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@frozen(kw_only=True)
class Story:
    claim: str
    reading: str
    reproduced: bool
    """Whether the spec gives the outcome and every figure that the file records."""
    summary: str
    tables: tuple[Table, ...] = ()
    mismatches: tuple[str, ...] = ()
    """Why it was not reproduced."""
    figures: Mapping[str, object] = field(factory=dict)
    curve: tuple[tuple[int, Fraction, Fraction], ...] = ()
    """For a run: each round, Ψ after it, and Ψ_0 plus the bounds of Lemma 6.12 so far."""
