"""Making a failing case smaller, so that a reader sees only what causes the failure."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Case = TypeVar("Case")
Fault = TypeVar("Fault")


def shrink(
    case: Case,
    fault: Fault,
    smaller: Callable[[Case], Iterable[Case]],
    fault_of: Callable[[Case], Fault | None],
) -> tuple[Case, Fault]:
    """Move to the first smaller case that still fails, until there is none.

    `fault_of` gives `None` for a case that passes. Following `smaller` must come to an end.
    """
    while True:
        for candidate in smaller(case):
            if (found := fault_of(candidate)) is not None:
                case, fault = candidate, found
                break
        else:
            return case, fault


def cuts(length: int) -> Iterator[slice]:
    """Stretches to leave out of a sequence: long ones first, and the last of each size first."""
    halvings = {length >> shift for shift in range(length.bit_length())}
    for size in sorted(halvings | {4, 3, 2, 1}, reverse=True):
        # Long stretches are tried at a few places only, which keeps a long case's shrinking quick.
        for end in range(length, size - 1, -size if size > 4 else -1):
            yield slice(end - size, end)
