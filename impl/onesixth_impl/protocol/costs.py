"""Rough costs of a run, to choose its decoder and to refuse sizes that are out of reach."""

import os
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from onesixth_impl.layered.chain import ANCHOR
from onesixth_impl.layered.codes import INTERNED, MATCH, TABULATED
from onesixth_impl.transcripts.trie import NODE

MOST_SECONDS = 3600
MOST_ROUNDS = 1 << 30
"""Up to here, deficits and distances fit in 64 bits."""

# Nanoseconds, measured on one core of the machine in docs/results.md.
_SYMBOL = 60
_MATCH = 25
_ANCHOR_TRIED = 13
_TABLE_CELL = 2
_PYTHON_LABEL = 1500


class Cost(NamedTuple):
    nanoseconds: int
    """For each message."""
    memory: int


def decoding_cost(kind: int, n0: int, dropped: int, epsilon: Fraction, dense: bool) -> Cost:
    """For both parties, each of which decodes two symbols a message."""
    matches = 1 << dropped
    time = _SYMBOL + _MATCH * matches
    memory = 8 * n0 * NODE.itemsize
    if kind == TABULATED:
        time += _PYTHON_LABEL * (4 << n0)
        memory += (8 << n0) * (64 + 2 * MATCH.itemsize)
    else:
        memory += 2 * matches * MATCH.itemsize
    if dense:
        return Cost(4 * (time + _TABLE_CELL * (2 << n0)), memory + 64 * (1 << n0))
    anchors = (2 * n0 + 1) * matches
    # With a small enough ε, the folded anchors alone list every match.
    if kind != INTERNED and (2 * n0 + 5) * epsilon >= 1:
        time += _ANCHOR_TRIED * anchors * matches
    return Cost(4 * time, memory + 4 * anchors * ANCHOR.itemsize)


def _usable_memory() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
    except (AttributeError, OSError, ValueError):
        return 4 << 30


def cheapest(costs: dict[str, Cost]) -> str:
    return min(costs, key=lambda name: (costs[name].memory > _usable_memory(), costs[name]))


def refuse_excess(cost: Cost, rounds: int, remedy: str) -> None:
    if cost.memory > _usable_memory():
        raise ValueError(
            f"this run would need about {Decimal(cost.memory) / 10**9:.2g} GB, "
            f"over half of this machine's memory; {remedy}"
        )
    seconds = Decimal(cost.nanoseconds * rounds) / 10**9
    if seconds > MOST_SECONDS:
        raise ValueError(f"this run would take about {seconds / 3600:.2g} hours; {remedy}")
    if rounds > MOST_ROUNDS:
        raise ValueError(f"a run may have at most 2^30 messages, not {rounds}; {remedy}")
