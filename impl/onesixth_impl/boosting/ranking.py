"""A sorted sequence with logarithmic insertion and look-up by rank: an AVL tree with sizes."""

from collections.abc import Callable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Ranking(Generic[Item]):
    """Never empty, and never changed: `placed` returns a new one that shares most of this one."""

    __slots__ = ("height", "item", "left", "right", "size")

    def __init__(
        self, item: Item, left: "Ranking[Item] | None" = None, right: "Ranking[Item] | None" = None
    ) -> None:
        self.item, self.left, self.right = item, left, right
        self.height: int = 1 + max(_height(left), _height(right))
        self.size: int = 1 + (left.size if left else 0) + (right.size if right else 0)

    def at(self, rank: int) -> Item:
        before = self.left.size if self.left else 0
        if rank < before and self.left:
            return self.left.at(rank)
        if rank > before and self.right:
            return self.right.at(rank - before - 1)
        return self.item

    def placed(self, item: Item, side_of: Callable[[Item], int]) -> "Ranking[Item]":
        """With `item` before those for which `side_of` is negative, after those for which it is
        positive, and in place of one for which it is 0."""
        side, left, right = side_of(self.item), self.left, self.right
        if side == 0:
            return Ranking(item, left, right)
        if side < 0:
            left = left.placed(item, side_of) if left else Ranking(item)
        else:
            right = right.placed(item, side_of) if right else Ranking(item)
        return _balanced(self.item, left, right)


def _height(ranking: Ranking[Item] | None) -> int:
    return ranking.height if ranking else 0


def _balanced(item: Item, left: Ranking[Item] | None, right: Ranking[Item] | None) -> Ranking[Item]:
    if left and left.height > _height(right) + 1:
        inner = left.right
        if inner and inner.height > _height(left.left):
            lower = Ranking(left.item, left.left, inner.left)
            return Ranking(inner.item, lower, Ranking(item, inner.right, right))
        return Ranking(left.item, left.left, Ranking(item, inner, right))
    if right and right.height > _height(left) + 1:
        inner = right.left
        if inner and inner.height > _height(right.right):
            upper = Ranking(right.item, inner.right, right.right)
            return Ranking(inner.item, Ranking(item, left, inner.left), upper)
        return Ranking(right.item, Ranking(item, left, inner), right.right)
    return Ranking(item, left, right)
