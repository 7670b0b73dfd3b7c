"""The graph of which proof uses which claim, laid out in columns from left to right."""

from collections.abc import Mapping
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

from attrs import define, field, frozen

from onesixth.evidence.claim import Verdict
from onesixth.reporting.check_file import Checked

_BOX_HEIGHT = 36
_FACTS_HEIGHT = 18
_LETTER_WIDTH = 7
_LEAST_LETTERS = 11
_PADDING = 14
_COLUMN_GAP = 44
_ROW_GAP = 12
_MARGIN = 2


@define(eq=False)
class ChainBox:
    """A claim. One with no label is a place where a long arrow passes through a column."""

    label: str = ""
    verdict: Verdict | None = None
    """`None` for a claim that was not checked in this run."""
    facts: str = ""
    """The numbers of the trusted facts that enter the chain at this claim."""
    users: list["ChainBox"] = field(factory=list)
    x: float = 0
    y: float = 0
    width: float = 0

    @property
    def height(self) -> float:
        return (_BOX_HEIGHT + _FACTS_HEIGHT * bool(self.facts)) if self.label else 0

    @property
    def middle(self) -> float:
        return self.y + (_BOX_HEIGHT / 2 if self.label else 0)


@frozen
class ProofChain:
    boxes: tuple[ChainBox, ...]
    arrows: tuple[str, ...]
    """An SVG path from each claim to one that it rests on."""
    facts: tuple[str, ...]
    """What is trusted, numbered from 1."""
    width: int
    height: int


def proof_chain(checked: Checked) -> ProofChain | None:
    """The chain in the repaired reading, or `None` if no verdict rests on another."""
    rows = {claim.id: claim.last for claim in checked.claims}
    uses = {row.id: row.rests_on for row in rows.values() if row.rests_on}
    if not uses:
        return None
    order = list(TopologicalSorter(uses).static_order())
    uses = _without_shortcuts(uses, order)
    trusts = {name: rows[name].trusts if name in rows else () for name in order}
    facts = tuple(dict.fromkeys(fact for name in reversed(order) for fact in trusts[name]))

    def box(name: str) -> ChainBox:
        inherited = {fact for used in uses[name] for fact in trusts[used]}
        numbers = sorted(facts.index(fact) + 1 for fact in set(trusts[name]) - inherited)
        entering = "trusts " + ", ".join(map(str, numbers)) if numbers else ""
        return ChainBox(name, rows[name].verdict if name in rows else None, entering)

    boxes = {name: box(name) for name in order}
    columns, routes = _in_columns(boxes, uses, order)
    _place(columns)
    placed = [each for column in columns for each in column]
    return ProofChain(
        tuple(boxes.values()),
        tuple(map(_path, routes)),
        facts,
        width=round(max(each.x + each.width for each in placed)) + _MARGIN,
        height=round(max(each.y + each.height for each in placed)) + _MARGIN,
    )


def _without_shortcuts(
    uses: Mapping[str, tuple[str, ...]], order: list[str]
) -> dict[str, tuple[str, ...]]:
    """Leave out each arrow that others imply. `order` has a claim after all that it uses."""
    beneath: dict[str, set[str]] = {}
    kept = {}
    for name in order:
        direct = dict.fromkeys(uses.get(name, ()))
        indirect = {lower for used in direct for lower in beneath[used]}
        beneath[name] = indirect.union(direct)
        kept[name] = tuple(used for used in direct if used not in indirect)
    return kept


def _in_columns(
    boxes: Mapping[str, ChainBox], uses: Mapping[str, tuple[str, ...]], order: list[str]
) -> tuple[list[list[ChainBox]], list[list[ChainBox]]]:
    """The columns, with each claim to the right of its users; and the boxes along each arrow."""
    depth = dict.fromkeys(order, 0)
    for name in reversed(order):
        for used in uses[name]:
            depth[used] = max(depth[used], depth[name] + 1)
    columns: list[list[ChainBox]] = [[] for _ in range(max(depth.values()) + 1)]
    for name in sorted(order):
        columns[depth[name]].append(boxes[name])
    # Arrows that lead to one claim pass through a column together.
    passes: dict[tuple[str, int], ChainBox] = {}
    routes = []
    for name in order:
        for used in uses[name]:
            route = [boxes[name]]
            for between in range(depth[name] + 1, depth[used]):
                if (used, between) not in passes:
                    passes[used, between] = ChainBox()
                    columns[between].append(passes[used, between])
                route.append(passes[used, between])
            routes.append([*route, boxes[used]])
            for user, following in pairwise(routes[-1]):
                following.users.append(user)
    return columns, routes


def _place(columns: list[list[ChainBox]]) -> None:
    """Put each box as nearly level with its users as the others in its column allow."""
    left: float = _MARGIN
    for column in columns:
        letters = max(_LEAST_LETTERS, *(max(len(b.label), len(b.facts)) for b in column))
        wanted = {b: fmean(u.middle for u in b.users) if b.users else 0 for b in column}
        bottom = float("-inf")
        for box in sorted(column, key=wanted.__getitem__):
            box.x, box.width = left, letters * _LETTER_WIDTH + _PADDING
            box.y = max(bottom + _ROW_GAP, wanted[box] - box.middle)
            bottom = box.y + box.height
        pushed_down = fmean(box.middle - wanted[box] for box in column)
        for box in column:
            box.y -= pushed_down
        left += column[0].width + _COLUMN_GAP
    top = min(box.y for column in columns for box in column)
    for column in columns:
        for box in column:
            box.y = round(box.y - top + _MARGIN)


def _path(route: list[ChainBox]) -> str:
    steps = [f"M{route[0].x + route[0].width:g} {route[0].middle:g}"]
    for user, used in pairwise(route):
        bend = used.x - _COLUMN_GAP / 2
        steps.append(
            f"C{bend:g} {user.middle:g} {bend:g} {used.middle:g} {used.x:g} {used.middle:g}"
        )
        if not used.label:
            steps.append(f"h{used.width:g}")
    return "".join(steps)
