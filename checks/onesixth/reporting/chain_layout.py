"""Where the boxes and arrows of the proof chain go: in columns, from left to right."""

from collections.abc import Mapping
from itertools import combinations, pairwise
from statistics import fmean
from typing import TypeAlias

from attrs import define, field

from onesixth.evidence.claim import Verdict

MARGIN = 2

_BOX_HEIGHT = 36
_FACTS_HEIGHT = 18
_LETTER_WIDTH = 7.5
_LEAST_LETTERS = 11
_PADDING = 14
_COLUMN_GAP = 48
_ROW_GAP = 12
_SWEEPS = 8
_MOST_TO_UNTANGLE = 24
"""The work grows with the fourth power of the boxes in a column."""


@define(eq=False)
class ChainBox:
    """A claim. One with no label is a place where a long arrow passes through a column."""

    label: str = ""
    verdict: Verdict | None = None
    """`None` for a claim that was not checked in this run."""
    facts: str = ""
    """The numbers of the trusted facts that enter the chain at this claim."""
    users: list["ChainBox"] = field(factory=list)
    used: list["ChainBox"] = field(factory=list)
    x: float = 0
    y: float = 0
    width: float = 0

    @property
    def height(self) -> float:
        return (_BOX_HEIGHT + _FACTS_HEIGHT * bool(self.facts)) if self.label else 0

    @property
    def middle(self) -> float:
        return self.y + (_BOX_HEIGHT / 2 if self.label else 0)


Columns: TypeAlias = list[list[ChainBox]]


def lay_out(
    boxes: Mapping[str, ChainBox], uses: Mapping[str, tuple[str, ...]], top: float
) -> list[list[ChainBox]]:
    """Place the boxes from `top` down, and return the boxes along each arrow.

    `boxes` has each claim after all that it uses.
    """
    columns, routes = _in_columns(boxes, uses)
    _place(_untangled(columns), top)
    return routes


def _in_columns(
    boxes: Mapping[str, ChainBox], uses: Mapping[str, tuple[str, ...]]
) -> tuple[Columns, list[list[ChainBox]]]:
    depth = dict.fromkeys(boxes, 0)
    for name in reversed(list(boxes)):
        for used in uses[name]:
            depth[used] = max(depth[used], depth[name] + 1)
    # A claim that nothing uses stands next to what it uses, so that its arrows are short.
    for name in [name for name in boxes if not depth[name]]:
        depth[name] = min(depth[used] for used in uses[name]) - 1
    columns: Columns = [[] for _ in range(max(depth.values()) + 1)]
    for name in sorted(boxes):
        columns[depth[name]].append(boxes[name])
    # Arrows that lead to one claim pass through a column together.
    passes: dict[tuple[str, int], ChainBox] = {}
    routes = []
    for name in boxes:
        for used in uses[name]:
            route = [boxes[name]]
            for between in range(depth[name] + 1, depth[used]):
                if (used, between) not in passes:
                    passes[used, between] = ChainBox()
                    columns[between].append(passes[used, between])
                route.append(passes[used, between])
            routes.append([*route, boxes[used]])
            for user, following in pairwise(routes[-1]):
                if following not in user.used:
                    user.used.append(following)
                    following.users.append(user)
    return columns, routes


def _untangled(columns: Columns) -> Columns:
    """Move each box in turn to the place in its column where the fewest arrows cross."""

    def crossings(column: int) -> int:
        rank = {box: place for each in columns for place, box in enumerate(each)}
        return sum(
            rank[one] > rank[other]
            for upper, lower in combinations(columns[column], 2)
            for ends, others in ((upper.users, lower.users), (upper.used, lower.used))
            for one in ends
            for other in others
        )

    for _ in range(_SWEEPS):
        before = [list(column) for column in columns]
        for number, column in enumerate(columns):
            for box in list(column) if len(column) <= _MOST_TO_UNTANGLE else ():
                costs = []
                for place in range(len(column)):
                    column.remove(box)
                    column.insert(place, box)
                    costs.append(crossings(number))
                column.remove(box)
                column.insert(costs.index(min(costs)), box)
        if columns == before:
            break
    return columns


def _place(columns: Columns, top: float) -> None:
    """Stack each column, and slide it to where its boxes are most nearly level with their users."""
    left: float = MARGIN
    for column in columns:
        letters = max(_LEAST_LETTERS, *(max(len(b.label), len(b.facts)) for b in column))
        wanted = {box: fmean(user.middle for user in box.users) for box in column if box.users}
        bottom: float = 0
        for box in column:
            box.x, box.width, box.y = left, round(letters * _LETTER_WIDTH + _PADDING), bottom
            bottom += box.height + _ROW_GAP
        shift = fmean(wanted[box] - box.middle for box in wanted) if wanted else 0
        for box in column:
            box.y += shift
        left += column[0].width + _COLUMN_GAP
    highest = min(box.y for column in columns for box in column)
    for column in columns:
        for box in column:
            box.y = round(box.y - highest + top)


def svg_path(route: list[ChainBox]) -> str:
    steps = [f"M{route[0].x + route[0].width:g} {route[0].middle:g}"]
    for user, used in pairwise(route):
        bend = used.x - _COLUMN_GAP / 2
        steps.append(
            f"C{bend:g} {user.middle:g} {bend:g} {used.middle:g} {used.x:g} {used.middle:g}"
        )
        if not used.label:
            steps.append(f"h{used.width:g}")
    return "".join(steps)
