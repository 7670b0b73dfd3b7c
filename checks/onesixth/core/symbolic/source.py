"""Finds the syntax tree of a function, and makes sure that it is the code that Python runs."""

import ast
import linecache
import sys
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from types import CodeType, FunctionType
from typing import TypeAlias

from onesixth.core.symbolic.failures import unsupported

Definition: TypeAlias = ast.FunctionDef | ast.Lambda
Comprehension: TypeAlias = ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
_NAME_FIELDS = ("id", "arg", "attr", "name", "asname", "rest", "module")


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _rename_private_names(tree: ast.Module) -> None:
    """Inside `class Rules`, Python reads `__limit` as `_Rules__limit`."""
    classes = [node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    owners = {node: cls.name for cls in classes for each in cls.body for node in ast.walk(each)}
    for node, owner in owners.items():
        for field in () if isinstance(node, ast.keyword) else _NAME_FIELDS:
            if not isinstance(name := getattr(node, field, None), str):
                continue
            is_private = name.startswith("__") and not name.endswith("__") and "." not in name
            if is_private and owner.lstrip("_"):
                setattr(node, field, f"_{owner.lstrip('_')}{name}")


def _drop_unevaluated_annotations(tree: ast.Module) -> None:
    """Those of functions. What remains is evaluated when its `def` runs."""
    imports = [node for node in tree.body if isinstance(node, ast.ImportFrom)]
    features = {each.name for node in imports if node.module == "__future__" for each in node.names}
    if "annotations" in features or sys.version_info >= (3, 14):
        for node in ast.walk(tree):
            if isinstance(node, ast.arg):
                node.annotation = None
            elif isinstance(node, ast.FunctionDef):
                node.returns = None


@lru_cache(maxsize=64)
def _read(text: str, file: str) -> tuple[list[Definition], list[CodeType]]:
    tree = ast.parse(text)
    _rename_private_names(tree)
    _drop_unevaluated_annotations(tree)
    definitions = [n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef | ast.Lambda)]
    return definitions, list(_codes(compile(text, file, "exec", dont_inherit=True)))


def _defines(node: Definition, code: CodeType, lambdas: list[CodeType]) -> bool:
    if isinstance(node, ast.FunctionDef):
        first = min([node.lineno, *(each.lineno for each in node.decorator_list)])
        return node.name.endswith(code.co_name) and first == code.co_firstlineno
    if ("<lambda>", node.lineno) != (code.co_name, code.co_firstlineno):
        return False
    body = node.body
    start, end = (body.lineno, body.col_offset), (body.end_lineno, body.end_col_offset)
    places = [p for p in code.co_positions() if None not in p and (p[2], p[3]) != (0, 0)]
    # Python can be told to keep no columns, and then two lambdas on a line look alike.
    if not places:
        return sum(each.co_firstlineno == node.lineno for each in lambdas) == 1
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
        lambdas = [each for each in codes if each.co_name == "<lambda>"]
        if code in codes and (found := [n for n in definitions if _defines(n, code, lambdas)]):
            return found[-1]
        linecache.checkcache(code.co_filename)
    hint = "define it in a .py file, and load that again after a change"
    raise unsupported(f"{function.__qualname__}, whose running source cannot be found,", hint)


def in_scope(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """The nodes and all below them, without entering the body of an inner function."""
    pending = list(nodes)[::-1]
    while pending:
        yield (node := pending.pop())
        skipped: list[ast.AST] = [node.target] if isinstance(node, ast.comprehension) else []
        if isinstance(node, _SCOPES):
            skipped = [*node.body] if isinstance(node.body, list) else [node.body]
        pending += reversed([each for each in ast.iter_child_nodes(node) if each not in skipped])


def body_of(node: Definition) -> list[ast.AST]:
    return [*node.body] if isinstance(node, ast.FunctionDef) else [node.body]


@cache
def assigned_names(*nodes: ast.AST) -> frozenset[str]:
    names = set()
    for node in in_scope(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name.partition(".")[0])
        elif name := getattr(node, "name", None) or getattr(node, "rest", None):
            names.add(name)  # Of a function, a class, a pattern or a caught exception.
    return frozenset(names)


@cache
def mentioned_names(*nodes: ast.AST) -> frozenset[str]:
    return frozenset(n.id for node in nodes for n in ast.walk(node) if isinstance(n, ast.Name))


@cache
def comprehension_names(definition: Definition, node: Comprehension) -> frozenset[str] | None:
    """Those that it assigns. `None` if it sets one with := that is also used outside it."""
    inside = set(ast.walk(node))
    named = {each.target.id for each in inside if isinstance(each, ast.NamedExpr)}
    outside = (each for each in ast.walk(definition) if each not in inside) if named else ()
    if any(isinstance(each, ast.Name) and each.id in named for each in outside):
        return None
    return assigned_names(*(clause.target for clause in node.generators)) | named


@cache
def names_set_from(node: Comprehension, depth: int) -> frozenset[str]:
    """Those that a comprehension assigns in the clause at `depth`, or after it."""
    clauses = node.generators[depth:]
    results = (each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr))
    return assigned_names(*(clause.target for clause in clauses), *clauses, *results)


def parameter_names(node: Definition) -> set[str]:
    return {each.arg for each in ast.iter_child_nodes(node.args) if isinstance(each, ast.arg)}


@cache
def local_names(node: Definition) -> frozenset[str]:
    return frozenset(parameter_names(node) | assigned_names(*body_of(node)))


@cache
def outward_declaration(node: Definition) -> ast.stmt | None:
    """A `global` or `nonlocal`, which counts even on a path that does not reach it."""
    nodes = in_scope(body_of(node))
    return next((each for each in nodes if isinstance(each, ast.Global | ast.Nonlocal)), None)


@cache
def is_generator(node: Definition) -> bool:
    return any(isinstance(n, ast.Yield | ast.YieldFrom) for n in in_scope(body_of(node)))
