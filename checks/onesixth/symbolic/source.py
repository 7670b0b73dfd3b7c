"""Finds the syntax tree of a function, and makes sure that it is the code that Python runs."""

import ast
import linecache
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from types import CodeType, FunctionType
from typing import TypeAlias

from onesixth.symbolic.failures import unsupported

Definition: TypeAlias = ast.FunctionDef | ast.Lambda

_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ClassDef)
_COPYING_CALLS = {"all", "any", "dict", "len", "list", "max", "min", "sorted", "sum", "tuple"}


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


@lru_cache(maxsize=64)
def _read(text: str, file: str) -> tuple[list[Definition], list[CodeType]]:
    tree = ast.parse(text)
    definitions = [n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef | ast.Lambda)]
    return definitions, list(_codes(compile(text, file, "exec", dont_inherit=True)))


def _defines(node: Definition, code: CodeType) -> bool:
    if isinstance(node, ast.FunctionDef):
        first = min([node.lineno, *(each.lineno for each in node.decorator_list)])
        return (node.name, first) == (code.co_name, code.co_firstlineno)
    if ("<lambda>", node.lineno) != (code.co_name, code.co_firstlineno):
        return False
    body = node.body
    start, end = (body.lineno, body.col_offset), (body.end_lineno, body.end_col_offset)
    places = [p for p in code.co_positions() if None not in p and (p[2], p[3]) != (0, 0)]
    return all(start <= (p[0], p[2]) and (p[1], p[3]) <= end for p in places)


def definition_of(function: FunctionType) -> Definition:
    code = function.__code__
    for _ in range(2):
        text = "".join(linecache.getlines(code.co_filename, function.__globals__))
        try:
            definitions, codes = _read(text, code.co_filename)
        except SyntaxError:
            definitions, codes = [], []
        # Outer lambdas come first in the list, and they hold the places of the inner ones too.
        if code in codes and (found := [node for node in definitions if _defines(node, code)]):
            return found[-1]
        linecache.checkcache(code.co_filename)
    hint = "define it in a .py file, and load that again after a change"
    raise unsupported(f"{function.__qualname__}, whose running source cannot be found,", hint)


def in_scope(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """The nodes and all below them, without entering an inner function."""
    for node in nodes:
        yield node
        if not isinstance(node, _SCOPES):
            skipped = node.target if isinstance(node, ast.comprehension) else None
            yield from in_scope(c for c in ast.iter_child_nodes(node) if c is not skipped)


def body_of(node: Definition) -> list[ast.AST]:
    return [*node.body] if isinstance(node, ast.FunctionDef) else [node.body]


def assigned_names(nodes: Iterable[ast.AST]) -> set[str]:
    names = set()
    for node in in_scope(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef | ast.MatchAs) and node.name:
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name.partition(".")[0])
    return names


def mentioned_names(nodes: Iterable[ast.AST]) -> set[str]:
    return {n.id for node in nodes for n in ast.walk(node) if isinstance(n, ast.Name)}


@cache
def local_names(node: Definition) -> frozenset[str]:
    parameters = {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
    return frozenset(parameters | assigned_names(body_of(node)))


@cache
def captured_names(node: Definition) -> frozenset[str]:
    return frozenset(mentioned_names(body_of(node)) - local_names(node))


@cache
def is_generator(node: Definition) -> bool:
    return any(isinstance(n, ast.Yield | ast.YieldFrom) for n in in_scope(body_of(node)))


@cache
def is_unshared(node: Definition, name: str) -> bool:
    """Whether the list or dictionary under this local name is reached by no other name until the
    function returns. Changing it in place is then the same as assigning a changed copy."""
    if any(each.arg == name for each in ast.walk(node.args) if isinstance(each, ast.arg)):
        return False
    harmless: set[ast.AST] = set()
    for each in in_scope(body_of(node)):
        if isinstance(each, ast.Assign | ast.AnnAssign) and each.value and _is_new(each.value):
            targets = each.targets if isinstance(each, ast.Assign) else [each.target]
            harmless.update(targets if len(targets) == 1 else ())
        elif isinstance(each, ast.Return):
            harmless.update(in_scope([each]))
        elif isinstance(each, ast.Subscript):
            harmless.add(each.value)
        elif isinstance(each, ast.Compare):
            harmless.update((each.left, *each.comparators))
        elif isinstance(each, ast.Call) and isinstance(each.func, ast.Attribute):
            harmless.update([each.func.value] if each.func.attr in ("append", "get") else ())
        elif isinstance(each, ast.Call) and getattr(each.func, "id", "") in _COPYING_CALLS:
            harmless.update(each.args if len(each.args) == 1 else ())
    uses = (n for n in ast.walk(node) if isinstance(n, ast.Name) and n.id == name)
    return name in local_names(node) and all(use in harmless for use in uses)


def _is_new(node: ast.expr) -> bool:
    copies = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("dict", "list")
    return copies or isinstance(node, ast.List | ast.Dict | ast.ListComp | ast.DictComp)
