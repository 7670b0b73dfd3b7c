"""The annotations of an inner `def`. Python evaluates them, so they can raise an exception."""

import ast
import operator
from functools import partial
from types import EllipsisType, GenericAlias, UnionType

from onesixth.core.symbolic.expressions import evaluate
from onesixth.core.symbolic.failures import as_python_does, unsupported
from onesixth.core.symbolic.frames import Frame
from onesixth.core.symbolic.values import Value, is_plain

_TYPES = (type, GenericAlias, UnionType, EllipsisType)


def evaluate_annotations(frame: Frame, node: ast.FunctionDef) -> None:
    declared = node.args
    named = (*declared.args, *declared.posonlyargs, declared.vararg, *declared.kwonlyargs)
    parameters = (each.annotation for each in (*named, declared.kwarg) if each)
    for annotation in filter(None, (*parameters, node.returns)):
        _annotation(frame, annotation)


def _annotation(frame: Frame, node: ast.expr) -> Value:
    """Python itself builds types such as `list[int] | None`."""
    match node:
        case ast.Subscript(first, second) | ast.BinOp(first, ast.BitOr(), second):
            parts = _annotation(frame, first), _annotation(frame, second)
            frame.context.place = frame.file, node.lineno
            if not _is_type(parts):
                raise unsupported(f"the annotation `{ast.unparse(node)[:40]}`", "put it in quotes")
            build = operator.getitem if isinstance(node, ast.Subscript) else operator.or_
            return as_python_does(build, *parts)
        case ast.Tuple(items) | ast.List(items):
            kind = tuple if isinstance(node, ast.Tuple) else list
            return kind(map(partial(_annotation, frame), items))
    return evaluate(frame, node)


def _is_type(value: Value) -> bool:
    """Or something else that is known, and may stand in one."""
    if isinstance(value, tuple | list):
        return all(map(_is_type, value))
    is_from_typing = type(value).__module__ == "typing"
    return is_from_typing or isinstance(value, _TYPES) or is_plain(value)
