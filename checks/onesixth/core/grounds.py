"""Why a fact may be given to Z3 about evaluated code. Each fact is recorded with its ground."""

from enum import Enum


class Ground(Enum):
    """The value of a trusted ground is the sentence that `trusts` shows for it."""

    CONTRACT = "It is proved: by `core.contracts`, or with the invariant."
    DEFINITION = "It defines a new function by recursion on the bits of a string."
    EVALUATOR = "The evaluator turns Python source into formulas that mean what CPython computes."
    STRINGS = (
        "The solver's strings are finite strings of bits, with Python's length, slices and counts. "
        "What holds for the empty one, and is kept by one more bit, holds for all."
    )
    PROTOCOL = (
        "Each bit of the noiseless protocol is a function of the transcript so far. Alice and Bob "
        "are made by `Party` with one n0, and `Instance.truth` is left at its default."
    )
    WORDS = (
        "A received word is at distance α from the codeword sent, and `uncorrupted` at distance 0. "
        "Its distances lie in [0, 1] and obey the triangle inequality, with codewords as far apart "
        "as the verdict assumes. `candidates` lists each token whose question is within the radius."
    )
    DECODER = (
        "CDec is a function of the word, and gives ⊥ or a transcript of at most n0 bits. A word "
        "that decodes to v, followed by C(v, ••), decodes to v or to ⊥."
    )
    INJECTIVE_CODE = (
        "With an injective code, a label tells its edge and both ends of that edge, and CDec gives "
        "⊥ or the head of the edge that carries the word's last symbol."
    )

    @property
    def is_trusted(self) -> bool:
        return self not in (Ground.CONTRACT, Ground.DEFINITION)
