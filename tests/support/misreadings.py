"""Switches that each make the evaluator misread one kind of program, for the length of a test.

Each takes pytest's `monkeypatch`, so it acts on this process alone.
"""

from functools import lru_cache

from onesixth.core.symbolic import (
    admission,
    aggregates,
    assignments,
    caches,
    operators,
    source,
    statements,
)
from onesixth.core.symbolic.context import Context


def _extend_lists_its_generator_first(monkeypatch):
    monkeypatch.setattr(assignments, "_portions", lambda _context, items: [items])


def _a_cache_may_hold_a_generator(monkeypatch):
    monkeypatch.setattr(Context, "leaves_generator", lambda _context, _since: False)


def _a_cache_tells_equal_keys_apart(monkeypatch):
    monkeypatch.setattr(caches, "may_be_twins", lambda _first, _second: False)


def _hooks_of_classes_are_ignored(monkeypatch):
    monkeypatch.setattr(admission, "_hook_of", lambda _cls: None)


def _private_names_are_not_renamed(monkeypatch):
    monkeypatch.setattr(source, "_rename_private_names", lambda _tree: None)
    # Trees that were read before must not be used, and these must not be kept.
    monkeypatch.setattr(source, "_read", lru_cache(source._read.__wrapped__))


def _inner_annotations_are_skipped(monkeypatch):
    monkeypatch.setattr(statements, "evaluate_annotations", lambda _frame, _node: None)


def _candidates_are_never_sorted(monkeypatch):
    monkeypatch.setattr(aggregates, "has_one_each", aggregates.is_sample)


def _an_intersection_keeps_its_left_items(monkeypatch):
    monkeypatch.setattr(operators, "_common_item", lambda _context, _first, _second, item: item)


MISREADINGS = {
    "extend-guarantee": _extend_lists_its_generator_first,
    "cached-generator": _a_cache_may_hold_a_generator,
    "cached-equal-keys": _a_cache_tells_equal_keys_apart,
    "dataclass-setattr": _hooks_of_classes_are_ignored,
    "private-name-proved": _private_names_are_not_renamed,
    "inner-annotation": _inner_annotations_are_skipped,
    "sorted-candidates": _candidates_are_never_sorted,
    "set-intersection": _an_intersection_keeps_its_left_items,
}
