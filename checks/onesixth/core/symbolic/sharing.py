"""Which lists, sets and dictionaries a function may change in place.

If no other name can reach one, changing it is the same as assigning a changed copy.
"""

import ast
from collections.abc import Iterator
from functools import cache

from onesixth.core.symbolic.source import (
    Definition,
    body_of,
    in_scope,
    local_names,
    parameter_names,
)

CHANGING_METHODS = ("add", "append", "extend", "reverse", "sort", "update")
COPYING_CALLS = {"dict", "list", "set", "sorted"}
READING_CALLS = {"all", "any", "len", "max", "min", "sum", "tuple", *COPYING_CALLS}
_READING_METHODS = ("copy", "count", "get", "index", *CHANGING_METHODS)
_LITERALS = (ast.List, ast.Dict, ast.Set, ast.ListComp, ast.DictComp, ast.SetComp)


def _is_new(node: ast.expr) -> bool:
    match node:
        case ast.Call(ast.Name(name)):
            return name in COPYING_CALLS
        case ast.BinOp(op=ast.Add() | ast.Mult()):
            return _is_new(node.left) or _is_new(node.right)
    return isinstance(node, _LITERALS)


def _changed_by(node: ast.AST) -> ast.expr | None:
    match node:
        case ast.Expr(ast.Call(ast.Attribute(owner, method))) if method in CHANGING_METHODS:
            return owner
        case ast.AugAssign(ast.Name() as owner) | ast.Subscript(owner, _, ast.Store()):
            return owner
    return None


def _changes(node: ast.AST, name: str) -> bool:
    return any(getattr(_changed_by(each), "id", None) == name for each in in_scope([node]))


def _harmless_in(node: ast.AST, name: str) -> Iterator[ast.AST]:
    """The parts of a node that give no second way to their value."""
    match node:
        case ast.Assign([target], value) | ast.AnnAssign(target, _, value) if value:
            yield from [target] if _is_new(value) else ()
        case ast.AugAssign():
            yield node.target
        case ast.Return():
            yield from in_scope([node])
        case ast.Subscript() | ast.Starred():
            yield node.value
        case ast.Compare():
            yield from (node.left, *node.comparators)
        case ast.If(test) | ast.While(test) | ast.IfExp(test) | ast.UnaryOp(ast.Not(), test):
            yield test
        case ast.For() if not _changes(node, name):
            yield node.iter
        case ast.ListComp() | ast.SetComp() | ast.DictComp():
            yield from (clause.iter for clause in node.generators)
        case ast.Call(ast.Attribute(owner, method)) if method in _READING_METHODS:
            yield owner
        case ast.Call(ast.Name(function), [argument]) if function in READING_CALLS:
            yield argument


def _end_of_changes(node: ast.AST, name: str) -> tuple[int, int]:
    """The place in the text after which nothing that runs later changes the value."""
    ends = [(0, 0)]
    for each in in_scope(ast.iter_child_nodes(node)):
        is_branching = isinstance(each, ast.If | ast.Match)
        if isinstance(each, ast.stmt) and not is_branching and _changes(each, name):
            ends.append((each.end_lineno or 0, each.end_col_offset or 0))
    return max(ends)


@cache
def is_unshared(node: Definition, name: str) -> bool:
    """Whether the value under this local name is reached by no other until its last change."""
    if name in parameter_names(node) or name not in local_names(node):
        return False
    scope, end = list(in_scope(body_of(node))), _end_of_changes(node, name)
    harmless = {part for each in scope for part in _harmless_in(each, name)}
    # A pattern, an import or a `def` binds a name without an `ast.Name`.
    is_bound_otherwise = any(
        name in (getattr(each, field, None) for field in ("name", "asname", "rest"))
        for each in scope
    )
    uses = (each for each in ast.walk(node) if isinstance(each, ast.Name) and each.id == name)
    return not is_bound_otherwise and all(
        use in harmless or (use.lineno, use.col_offset) >= end for use in uses
    )
