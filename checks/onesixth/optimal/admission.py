"""Which Python variants fit the reduced model.

The model forgets the history, the round, the inputs' bits and the size of a weight. Trying a `step`
on some states cannot show that it ignores these, so its source must not be able to reach them. It
can then only choose among the reactions of the paper's `step`, and change its memory.
"""

import ast
import builtins
from collections.abc import Iterator
from typing import Final

from attrs import fields_dict

from onesixth.core.variants.python import PythonVariant
from onesixth.errors import InputError
from onesixth_spec.noiseless import Party
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import PartyState, Reaction, Setup
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import Message

_FOLLOWED: Final = {
    *("step", "MEMORY", "update_probability", "adopt_probability", "answer_probability"),
    *("val", "rho", "potential", "invariant"),
}

_RECORDS: Final = (Setup, Party, PartyState, Guess, Reaction, Message, ReceivedNear)
_READABLE: Final = ("case", "heard", "distance", "state", "asked", "memory", "role", "n0")
_HIDDEN: Final = {
    *(name for record in _RECORDS for name in dir(record)),
    *("format", "format_map"),
} - {*_READABLE, "constants", "epsilon"}
_FIXED: Final = {name for record in _RECORDS for name in fields_dict(record)} - {"state", "memory"}
_FORGOTTEN: Final = {
    "weight": "the size of a weight",
    **dict.fromkeys(("history", "updates"), "the history and the round"),
    **dict.fromkeys(("transcript", "instruction", "delta"), "which bit is which"),
    **dict.fromkeys(("next_bit", "says", "is_consistent"), "the inputs"),
}

_LIBRARIES: Final = ("fractions", "math", "enum", "typing", "__future__")
_IMPORTS: Final = {
    *("attrs.evolve", "attrs.frozen", "dataclasses.dataclass", "onesixth.Constants"),
    *(f"onesixth_spec.protocol.{name}" for name in ("step", "Case")),
    *(f"onesixth_spec.distribution.{name}" for name in ("certainly", "toss")),
    *("onesixth_spec.noiseless.Role", "onesixth_spec.received.ReceivedNear"),
}
_BUILTINS: Final = {
    *("abs", "all", "any", "bool", "divmod", "enumerate", "int", "len", "list", "max", "min"),
    *("next", "range", "reversed", "round", "sum", "tuple", "zip"),
}


def refuse_if_outside_model(variant: PythonVariant) -> None:
    if others := [name for name in variant.replaced if name not in _FOLLOWED]:
        raise InputError(
            f"{variant.path}: solve cannot follow a variant that replaces {', '.join(others)}, "
            "since it reduces guesses and weights by the paper's operations; use check, hunt or run"
        )
    if "step" not in variant.replaced:
        return
    file, text = next(iter(variant.code.sources.items()))
    for line, problem in _problems(ast.parse(text)):
        raise InputError(
            f"{file}, line {line}: solve cannot follow a step that {problem}. It follows one that "
            f"wraps the paper's and reads only {', '.join(_READABLE)} and the constants"
        )


def _problems(tree: ast.Module) -> Iterator[tuple[int, str]]:
    statements = _reached_from_step(tree)
    nodes = [node for statement in statements for node in _evaluated(statement)]
    used = {"step", *(node.id for node in nodes if isinstance(node, ast.Name))}
    defined = {name for statement in tree.body for name in _defined_by(statement)}
    local = {node.arg for node in nodes if isinstance(node, ast.arg)}
    local |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    local |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    # One function's local does not hide a built-in that another function calls.
    called = {n.func.id for n in nodes if isinstance(n, ast.Call) and isinstance(n.func, ast.Name)}
    known = defined | _BUILTINS | (local - (called & set(dir(builtins))))
    if "step" not in defined:
        yield 1, "is not defined at the top level of this file"
    for node in nodes:
        if isinstance(node, ast.Attribute) and (node.attr in _HIDDEN or node.attr[0] == "_"):
            forgotten = _FORGOTTEN.get(node.attr, "what that may show")
            yield node.lineno, f"reads `{node.attr}`, as the model forgets {forgotten}"
    for node in nodes:
        if isinstance(node, ast.keyword) and (node.arg is None or node.arg in _FIXED):
            yield node.lineno, f"sets `{node.arg or '**'}` itself"
        elif isinstance(node, ast.Name) and node.id not in known:
            yield node.lineno, f"uses `{node.id}`"
        elif isinstance(node, ast.Global | ast.Nonlocal):
            yield node.lineno, "keeps a value outside its memory"
        elif isinstance(node, ast.MatchClass | ast.JoinedStr):
            yield node.lineno, "has a class pattern or an f-string, which can read any field"
        elif isinstance(node, ast.Import | ast.ImportFrom):
            for name, source in _imported(node):
                is_allowed = source in _IMPORTS or source.partition(".")[0] in _LIBRARIES
                if name == "*" or (name in used and not is_allowed):
                    yield node.lineno, f"uses `{source}`"
                elif source.endswith(".ReceivedNear"):
                    yield from _made_up_words(nodes, name)


def _made_up_words(nodes: list[ast.AST], name: str) -> Iterator[tuple[int, str]]:
    for node in nodes:
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == name and node.args:
            yield node.lineno, f"makes up a word other than {name}()"


def _reached_from_step(tree: ast.Module) -> list[ast.stmt]:
    """The definitions that `step` leads to, and each statement that is not a plain definition."""
    wanted: set[str] = {"step", "MEMORY"}
    while True:
        reached = [s for s in tree.body if not _defined_by(s) or _defined_by(s) & wanted]
        names = {n.id for s in reached for n in _evaluated(s) if isinstance(n, ast.Name)}
        if names <= wanted:
            return reached
        wanted |= names


def _evaluated(node: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk`, but without the annotations of types."""
    yield node
    annotations = (getattr(node, "annotation", None), getattr(node, "returns", None))
    for child in ast.iter_child_nodes(node):
        if child not in annotations:
            yield from _evaluated(child)


def _defined_by(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {name for name, _ in _imported(statement)} - {"*"}
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        names = [target.id for target in targets if isinstance(target, ast.Name)]
        return set(names) if len(names) == len(targets) else set()
    return set()


def _imported(node: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, str]]:
    """Each name that it binds, with the full name of what that stands for."""
    for alias in node.names:
        if isinstance(node, ast.Import):
            yield alias.asname or alias.name.partition(".")[0], alias.name
        else:
            yield alias.asname or alias.name, f"{node.module}.{alias.name}"
