"""Why a fact may be given to Z3 about evaluated code. Each fact is recorded with its ground."""

from enum import Enum


class Ground(Enum):
    """The value of a trusted ground is the sentence that `trusts` shows for it."""

    EVALUATOR = "The evaluator turns Python source into formulas that mean what CPython computes."
    STRINGS = (
        "The solver's strings are finite strings of bits, with Python's length, slices and counts. "
        "What holds for the empty one, and is kept by one more bit, holds for all."
    )
