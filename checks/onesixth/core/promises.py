"""The constants in the statements about whole runs. Listing the claims needs these, and not Z3."""

from enum import StrEnum
from fractions import Fraction

from attrs import frozen


class CodeKind(StrEnum):
    """What is assumed of the layered code."""

    INJECTIVE = "injective"
    """No two edges of a layer share a label."""
    SENSITIVE = "sensitive"
    """Definition 5.6."""


@frozen
class Promise:
    """On this kind of code, Protocol 3 is (1/6, loss·ε, 2·exp(−ε·n0/spread))-scaling."""

    code: CodeKind
    loss: int
    spread: int


PROMISES = {
    "theorem-6.6": Promise(CodeKind.SENSITIVE, loss=1224, spread=800),
    "theorem-6.6-sharp": Promise(CodeKind.SENSITIVE, loss=54, spread=4),
    "theorem-6.6-injective": Promise(CodeKind.INJECTIVE, loss=12, spread=4),
}

RISE_CLAIMS = {
    CodeKind.SENSITIVE: "lemma-6.12-credited",
    CodeKind.INJECTIVE: "lemma-6.12-injective",
}
CREDITS = {CodeKind.SENSITIVE: Fraction(2), CodeKind.INJECTIVE: Fraction(1, 2)}
"""What V may lose in a round that is charged. The paper's proof has 10."""
GAP = Fraction(3, 2)
"""How far apart the coin's two sides may leave V. The paper's proof has 40."""
