"""Running generated cases, and shrinking the first one that fails.

A case is read back as a witness would be before it is compared, so every failure replays.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeVar

from onesixth.conformance.comparison import Case, Difference, Failure, Trial
from onesixth.files.node import Node
from onesixth.files.writing import jsonable

Item = TypeVar("Item")

Compare: TypeAlias = Callable[[Node, Trial], Difference | None]
Simpler: TypeAlias = Callable[[Case], Iterable[Case]]


def as_node(value: object) -> Node:
    return Node(jsonable(value), "generated case")


def observed(look: Callable[[], object]) -> object:
    """What the implementation gives. A crash is an answer too, and never the spec's."""
    try:
        return look()
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def limited_items(node: Node, most: int) -> list[Node]:
    if len(items := node.items()) > most:
        node.fail(f"may have at most {most} items, not {len(items)}")
    return items


def shorter(items: list[Item]) -> Iterator[list[Item]]:
    """The list with a stretch left out: long stretches first, and from the end."""
    size = 1 << len(items).bit_length()
    while size := size // 2:
        for end in range(len(items), size - 1, -max(1, size // 2)):
            yield items[: end - size] + items[end:]


def shrunk(trial: Trial, failure: Failure, compare: Compare, simpler: Simpler) -> Failure:
    """A failure that nothing in `simpler` can simplify."""
    while trial.shrink:
        tried = ((case, compare(as_node(case), Trial())) for case in simpler(failure.case))
        smaller = next((Failure(case, found) for case, found in tried if found), None)
        if smaller is None:
            break
        failure = smaller
    return failure


def first_failure(
    trial: Trial, cases: Iterable[Case], compare: Compare, simpler: Simpler
) -> Failure | None:
    for case in cases:
        if difference := compare(as_node(case), trial):
            return shrunk(trial, Failure(case, difference), compare, simpler)
    return None
