"""Tasks for a worker, in which Numba takes a known time to compile."""

import time

from numba import njit
from numba.extending import overload


def one():
    return 1


@overload(one)
def _compiled_one():
    time.sleep(3)
    return lambda: 1


def import_numba():
    """Receiving this function does it."""


def compile_for_three_seconds():
    return njit(lambda: one())()
