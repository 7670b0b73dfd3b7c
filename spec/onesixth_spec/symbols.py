"""The alphabets of Section 6, and the messages made from them."""

from typing import Final, TypeAlias

from attrs import frozen

Transcript: TypeAlias = str
"""A string of `0` and `1`."""

Updates: TypeAlias = str
"""A string over `EDGES`: a path in the transcript graph."""

Token: TypeAlias = tuple[int, int]
"""Two consecutive labels of a layered code."""

REWIND: Final = "<"
STAY: Final = "."
QUESTION: Final = "?"

BITS: Final = ("0", "1")
EDGES: Final = ("0", "1", REWIND, STAY)
DELTAS: Final = ("0", "1", REWIND, QUESTION)


@frozen
class Message:
    """What one codeword of the ECC stands for."""

    token: Token
    """z: two symbols of the layered code, which name the guess that the message is about."""
    delta: str
    """δ: "?" for a question, or the instruction "0", "1" or "<"."""

    @property
    def is_question(self) -> bool:
        """Whether δ is ?."""
        return self.delta == QUESTION
