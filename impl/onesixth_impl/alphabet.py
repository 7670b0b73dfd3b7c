"""The small integers that kernels use for edges, instructions, roles and cases."""

from typing import Final

# Edges and instructions are 0, 1, REWIND and STAY. A message's δ is 0, 1, REWIND or QUESTION.
REWIND: Final = 2
STAY: Final = 3
QUESTION: Final = 3
EDGES: Final = "01<."
DELTAS: Final = "01<?"

ALICE: Final = 0
BOB: Final = 1
IMPOSTOR: Final = 2
"""Bob with another input, whom an adversary simulates."""
ROLES: Final = ("alice", "bob")

UPDATE: Final = 0
UNDECODED: Final = 1
ADOPT: Final = 2
ANSWER: Final = 3
UNREADABLE: Final = 4
CASES: Final = ("1", "2.1", "2.2", "2.3", "3")

NOTHING: Final = -1
"""No node, no row, or CDec's ⊥."""

# The columns of an array `near`, which has a row for each codeword close to a received word.
FIRST: Final = 0
SECOND: Final = 1
DELTA: Final = 2
DISTANCE: Final = 3
