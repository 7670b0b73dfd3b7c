"""The outer code: polynomials of low degree over GF(2^m), evaluated at 1, α, α², …"""

from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from onesixth_impl.compiling import kernel

Symbols: TypeAlias = NDArray[np.int32]
"""Elements of the field. A polynomial lists its constant term first."""

ERASED = -1

MODULI = {
    6: 0x43,
    7: 0x83,
    8: 0x11D,
    9: 0x211,
    10: 0x409,
    11: 0x805,
    12: 0x1053,
    13: 0x201B,
    14: 0x402B,
    15: 0x8003,
    16: 0x1002D,
}
"""The least primitive polynomial of each degree m. α is the element x."""


class ReedSolomon(NamedTuple):
    length: int
    dimension: int
    order: int
    """2^m − 1, the order of α."""
    exp: Symbols
    log: Symbols
    """The logarithm of 0 is so large that any sum with it indexes the zeros that end `exp`."""
    scratch: Symbols
    """Four rows for the decoder's polynomials, since kernels allocate nothing."""


@cache
def field_tables(field_bits: int) -> tuple[Symbols, Symbols]:
    order = (1 << field_bits) - 1
    powers = [1]
    for _ in range(order - 1):
        doubled = powers[-1] << 1
        powers.append(doubled ^ MODULI[field_bits] if doubled > order else doubled)
    exp = np.zeros(4 * order + 1, np.int32)
    exp[: 2 * order] = powers + powers
    log = np.full(order + 1, 2 * order, np.int32)
    log[powers] = np.arange(order)
    return exp, log


def reed_solomon(field_bits: int, length: int, dimension: int) -> ReedSolomon:
    if field_bits not in MODULI or not 1 <= dimension <= length < 1 << field_bits:
        raise ValueError(f"no [{length}, {dimension}] Reed–Solomon code over GF(2^{field_bits})")
    scratch = np.zeros((4, length + dimension + 1), np.int32)
    return ReedSolomon(length, dimension, (1 << field_bits) - 1, *field_tables(field_bits), scratch)


@kernel
def encode_outer(code: ReedSolomon, message: Symbols, codeword: Symbols) -> None:
    """Writes the values of the polynomial `message` to `codeword`."""
    exp, order = code.exp, code.order
    for point in range(code.length):
        codeword[point] = message[0]
    for degree in range(1, code.dimension):
        if message[degree]:
            power = int(code.log[message[degree]])
            for point in range(code.length):
                codeword[point] ^= _at(exp, power)
                power += degree
                if power >= order:
                    power -= order


@kernel
def _at(table: Symbols, index: int) -> int:
    """An unsigned index spares the inner loops Numba's test for a negative one."""
    return int(table[np.uint32(index)])


@kernel
def _misses(code: ReedSolomon, degree: int, point: int, value: int) -> tuple[int, int]:
    """P(x) − y·Q(x) at x = α^point for both pairs. Term by term is faster than Horner."""
    exp, log, rows = code.exp, code.log, code.scratch
    low_p = low_q = high_p = high_q = power = 0
    for index in range(degree + 1):
        low_p ^= _at(exp, _at(log, rows[0, index]) + power)
        low_q ^= _at(exp, _at(log, rows[1, index]) + power)
        high_p ^= _at(exp, _at(log, rows[2, index]) + power)
        high_q ^= _at(exp, _at(log, rows[3, index]) + power)
        power += point
        if power >= code.order:
            power -= code.order
    return low_p ^ exp[log[value] + log[low_q]], high_p ^ exp[log[value] + log[high_q]]


@kernel
def _eliminate(
    code: ReedSolomon, pivot: Symbols, other: Symbols, degree: int, log_ratio: int, point: int
) -> None:
    """Adds a multiple of `pivot` to `other`, then multiplies `pivot` by x − α^point."""
    exp, log = code.exp, code.log
    lower = 0
    for index in range(degree + 1):
        coefficient = int(pivot[index])
        logarithm = _at(log, coefficient)
        other[index] ^= _at(exp, logarithm + log_ratio)
        pivot[index] = lower ^ _at(exp, logarithm + point)
        lower = coefficient
    pivot[degree + 1] = lower


@kernel
def _divide(code: ReedSolomon, top: Symbols, bottom: Symbols, degree: int, out: Symbols) -> None:
    """The quotient of `top`, of degree below `degree` + k, by `bottom`, of degree `degree`."""
    exp, log = code.exp, code.log
    inverse = code.order - log[bottom[degree]]
    for index in range(code.dimension - 1, -1, -1):
        leading = int(top[degree + index])
        for higher in range(1, min(code.dimension - index, degree + 1)):
            leading ^= exp[log[out[index + higher]] + log[bottom[degree - higher]]]
        out[index] = exp[log[leading] + inverse]


@kernel
def decode_outer(code: ReedSolomon, received: Symbols, message: Symbols, codeword: Symbols) -> bool:
    """Whether some codeword has 2·errors + erasures ≤ n − k. If so, writes it and its message.

    Welch–Berlekamp, one point at a time. Two pairs (P, Q), here `low` and `high`, generate all
    those with P(x) = y·Q(x) at the points so far. A pair weighs max(deg P, deg Q + k − 1). Once
    those points outnumber twice their errors by k, P/Q of `high` is the message. Trying it each
    time that the count doubles ends most words long before the quadratic cost is paid.
    """
    exp, log, order = code.exp, code.log, code.order
    shift = code.dimension - 1
    present = 0
    for point in range(code.length):
        present += received[point] != ERASED
    if present <= shift:
        return False

    low_p, low_q = code.scratch[0], code.scratch[1]
    high_p, high_q = code.scratch[2], code.scratch[3]
    for index in range(present + code.dimension + 1):
        low_p[index] = low_q[index] = high_p[index] = high_q[index] = 0
    low_p[0] = high_q[0] = 1
    low_weight, high_weight = 0, shift
    used, next_try = 0, code.dimension
    for point in range(code.length):
        if received[point] == ERASED:
            continue
        low_miss, high_miss = _misses(code, max(low_weight, high_weight), point, received[point])
        if low_miss and (not high_miss or low_weight <= high_weight):
            log_ratio = int(log[exp[log[high_miss] + order - log[low_miss]]])
            _eliminate(code, low_p, high_p, low_weight, log_ratio, point)
            _eliminate(code, low_q, high_q, max(low_weight - shift, 0), log_ratio, point)
            low_weight += 1
        else:
            log_ratio = int(log[exp[log[low_miss] + order - log[high_miss]]])
            _eliminate(code, high_p, low_p, high_weight, log_ratio, point)
            _eliminate(code, high_q, low_q, high_weight - shift, log_ratio, point)
            high_weight += 1

        used += 1
        if used == min(next_try, present):
            next_try *= 2
            if high_weight < low_weight:
                _divide(code, high_p, high_q, high_weight - shift, message)
                encode_outer(code, message, codeword)
                agreeing = 0
                for index in range(code.length):
                    agreeing += received[index] == codeword[index]
                if 2 * agreeing - present > shift:
                    return True
    return False
