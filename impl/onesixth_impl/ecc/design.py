"""Choosing the shortest code for an alphabet and an ε, and the effort that its radius needs."""

from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from onesixth_impl.ecc.hadamard import Words
from onesixth_impl.ecc.reed_solomon import MODULI, ReedSolomon, Symbols, reed_solomon

LONGEST = 1 << 30
"""The most bits in a codeword: 128 MB."""


class Ecc(NamedTuple):
    outer: ReedSolomon
    field_bits: int
    label_bits: int
    largest_label: Words
    limbs: int
    """The values of uint64 in a label."""
    words: int
    """The values of uint64 in a codeword."""
    length: int
    """M, the bits in a codeword."""
    least_distance: int
    """Codewords of different tokens differ in at least this many bits."""
    radius: int
    """`decode` finds every question that is at most this many flips away."""
    thresholds: int
    """How many erasure thresholds that takes."""
    scratch: Symbols
    """Five rows of a symbol for each block. Threads must therefore not share one `Ecc`."""


def shortest_shape(token_bits: int, epsilon: Fraction) -> tuple[int, int, int]:
    """(m, n, k) of the shortest code with (k − 1)/2n ≤ ε. A tie goes to the smaller field."""
    shapes = []
    for field_bits in MODULI:
        dimension = -(-token_bits // field_bits)
        blocks = max(dimension, ceil((dimension - 1) / (2 * epsilon)))
        if blocks < 1 << field_bits and 3 * blocks << field_bits <= LONGEST:
            shapes.append((field_bits, blocks, dimension))
    if not shapes:
        raise ValueError(
            f"tokens of {token_bits} bits at epsilon {epsilon} need codewords of over 2^30 bits; "
            "raise epsilon, use a smaller alphabet, or use the messages channel"
        )
    return min(shapes, key=lambda shape: shape[1] << shape[0])


def design_ecc(
    alphabet_size: int,
    epsilon: Fraction,
    *,
    question_radius: Fraction = Fraction(1, 6),
    same_token: Fraction = Fraction(2, 3),
    other_token: Fraction = Fraction(1, 2),
) -> Ecc:
    """The code for tokens of two labels below `alphabet_size`.

    The options are a variant's constants. The codewords do not depend on them: a variant that
    this code or its decoder cannot serve is refused with a `ValueError`.
    """
    if alphabet_size < 1 or epsilon <= 0:
        raise ValueError("an ECC needs a positive alphabet size and a positive epsilon")
    label_bits = max(1, (alphabet_size - 1).bit_length())
    field_bits, blocks, dimension = shortest_shape(2 * label_bits, epsilon)
    length = 3 * blocks << field_bits
    least_distance = 3 * (blocks - dimension + 1) << field_bits - 1

    if same_token > Fraction(2, 3) or (other_token - epsilon) * length > least_distance:
        raise ValueError(
            f"the ECC's distances are 2/3 and {Fraction(least_distance, length)}, less than the "
            "variant's same_token or other_token asks; use the messages channel"
        )
    radius = max(-1, floor((question_radius - epsilon) * length))
    if 2 * radius >= least_distance:
        raise ValueError(
            f"question_radius {question_radius} is beyond the ECC's decoder, which is complete "
            f"below {Fraction(least_distance, 2 * length) + epsilon}; use the messages channel"
        )
    # z thresholds reach every distance below z/(2z + 1) of the least distance.
    thresholds = max(radius, 0) // (least_distance - 2 * radius) + 1

    limbs = -(-label_bits // 64)
    largest = [(alphabet_size - 1 >> 64 * limb) % 2**64 for limb in range(limbs)]
    return Ecc(
        outer=reed_solomon(field_bits, blocks, dimension),
        field_bits=field_bits,
        label_bits=label_bits,
        largest_label=np.array(largest, np.uint64),
        limbs=limbs,
        words=length // 64,
        length=length,
        least_distance=least_distance,
        radius=radius,
        thresholds=thresholds,
        scratch=np.zeros((5, blocks), np.int32),
    )
