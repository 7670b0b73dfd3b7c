"""The definition of a function that is already in memory, and the outer names that it reads."""

import __future__

import ast
import builtins
import dis
import linecache
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType

from onesixth.errors import InputError

_READS_NAMESPACES = (globals, locals, vars, eval, exec, __import__)
_NOT_CARRIED = {
    ast.Global: "has a global statement",
    ast.ClassDef: "defines a class",
    ast.Import: "has an import inside it",
    ast.ImportFrom: "has an import inside it",
}


def cannot_carry(what: str, why: str) -> InputError:
    return InputError(
        f"{what} cannot be carried to a worker process: it {why}. "
        "Change that, or put the code in a .py file and give that file's name"
    )


def live_definition(function: FunctionType) -> ast.FunctionDef | ast.Lambda:
    """A new tree, without the decorators and annotations, which have had their effect."""
    name, node = function.__code__.co_name, _found(function)
    if node is None:
        raise cannot_carry(name, "has no source that matches its code")
    if attributes := sorted(set(vars(function)) - {"__wrapped__"}):
        raise cannot_carry(name, f"has the attribute {attributes[0]}")
    for each in ast.walk(node):
        if why := _NOT_CARRIED.get(type(each)):
            raise cannot_carry(name, why)
        if isinstance(each, ast.Nonlocal) and set(each.names) & set(function.__code__.co_freevars):
            raise cannot_carry(name, "assigns a variable of the function around it")
        if isinstance(each, ast.arg):
            each.annotation = None
        elif isinstance(each, ast.FunctionDef):
            each.returns = None
    text = ast.unparse(node)
    for code in _codes(function.__code__):
        if any("__" in each and each not in text for each in code.co_names):
            raise cannot_carry(name, "uses a private name of its class")
    if isinstance(node, ast.FunctionDef):
        node.decorator_list = []
    return node


def outer_value(function: FunctionType, name: str) -> object:
    """What the function would find under that name if it were called now."""
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    with suppress(KeyError, ValueError):
        visible = {**vars(builtins), **function.__globals__}
        value = cells[name].cell_contents if name in cells else visible[name]
        if not any(value is each for each in _READS_NAMESPACES):
            return value
    raise cannot_carry(function.__code__.co_name, f"reads {name}, which has no value to carry")


def outer_names(code: CodeType) -> set[str]:
    operations = (each for inner in _codes(code) for each in dis.get_instructions(inner))
    return {*code.co_freevars, *(op.argval for op in operations if op.opname == "LOAD_GLOBAL")}


def inner_names(code: CodeType) -> set[str]:
    return {name for inner in _codes(code) for name in (*inner.co_varnames, *inner.co_cellvars)}


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _found(function: FunctionType) -> ast.FunctionDef | ast.Lambda | None:
    """Only in a text that compiles to the function's very code."""
    code = function.__code__
    flags = code.co_flags & __future__.annotations.compiler_flag | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    for _ in range(2):
        with suppress(SyntaxError):
            tree = ast.parse("".join(linecache.getlines(code.co_filename, function.__globals__)))
            # IPython compiles each statement of a cell alone, which can give other bytecode.
            units = (tree, *(ast.Module([statement], []) for statement in tree.body))
            compiled = (compile(unit, "", "exec", flags, dont_inherit=True) for unit in units)
            if any(code in _codes(each) for each in compiled):
                return _node_of(code, tree)
        linecache.checkcache(code.co_filename)
    return None


def _node_of(code: CodeType, tree: ast.Module) -> ast.FunctionDef | ast.Lambda | None:
    places = [p for p in code.co_positions() if None not in p and (p[2], p[3]) != (0, 0)]
    lambdas = []
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name:
            first = node.decorator_list[0].lineno if node.decorator_list else node.lineno
            if first == code.co_firstlineno:
                return node
        elif isinstance(node, ast.Lambda) and node.lineno == code.co_firstlineno:
            body = node.body
            start, end = (body.lineno, body.col_offset), (body.end_lineno, body.end_col_offset)
            if all(start <= (p[0], p[2]) and (p[1], p[3]) <= end for p in places):
                lambdas.append(node)
    # An outer lambda comes first, and holds the places of the inner ones too.
    is_known = code.co_name == "<lambda>" and (places or len(lambdas) == 1)
    return lambdas[-1] if lambdas and is_known else None
