"""Running generated cases, and shrinking the first one that fails.

A case is read back as a witness would be before it is compared, so every failure replays.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeVar

from onesixth.conformance.comparison import ComparisonInput, Difference, Failure, Trial
from onesixth.evidence.shrinking import cuts, shrink
from onesixth.files.located import Located
from onesixth.files.writing import jsonable

Item = TypeVar("Item")

Compare: TypeAlias = Callable[[Located, Trial], Difference | None]
Simpler: TypeAlias = Callable[[ComparisonInput], Iterable[ComparisonInput]]


def as_node(value: object) -> Located:
    return Located(jsonable(value), "generated case")


def observed(look: Callable[[], object]) -> object:
    """What the implementation gives. A crash is an answer too, and never the spec's."""
    try:
        return look()
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def limited_items(node: Located, most: int) -> list[Located]:
    if len(items := node.items()) > most:
        node.fail(f"may have at most {most} items, not {len(items)}")
    return items


def shorter(items: list[Item]) -> Iterator[list[Item]]:
    """The list with a stretch left out: long stretches first, and from the end."""
    return (items[: cut.start] + items[cut.stop :] for cut in cuts(len(items)))


def shrunk(trial: Trial, failure: Failure, compare: Compare, simpler: Simpler) -> Failure:
    """A failure that nothing in `simpler` can simplify."""
    if not trial.shrink:
        return failure
    case, difference = shrink(
        failure.case, failure.difference, simpler, lambda case: compare(as_node(case), Trial())
    )
    return Failure(case, difference)


def first_failure(
    trial: Trial, cases: Iterable[ComparisonInput], compare: Compare, simpler: Simpler
) -> Failure | None:
    for case in cases:
        if difference := compare(as_node(case), trial):
            return shrunk(trial, Failure(case, difference), compare, simpler)
    return None
