"""Every mutant of a module, and the code that each compiles to. No file is ever changed."""

import ast
import builtins
import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from types import CodeType
from typing import Any

from attrs import frozen

from onesixth.errors import InputError
from onesixth.mutation.operators import is_logic, replacements
from onesixth.mutation.targets import MutationTarget

_NOT_RUN = ("annotation", "returns", "args", "decorator_list")


@frozen
class Mutant:
    module: str
    function: str
    change: str
    """Such as `a < b → a <= b`. With the function, it names the mutant however lines move."""
    line: int

    @property
    def place(self) -> str:
        return f"{self.module}.{self.function}"


def sampled(mutants: Iterable[Mutant], size: int | None, seed: int) -> set[Mutant]:
    """All of them, or those that the seed picks. An edit elsewhere does not change the pick."""
    if size is not None and size < 1:
        raise InputError(f"sample must be at least 1, not {size}")

    def rank(mutant: Mutant) -> bytes:
        return hashlib.sha256(repr((seed, mutant.place, mutant.change)).encode()).digest()

    return set(sorted(mutants, key=rank)[:size])


@frozen
class _Slot:
    """Where a node hangs in its tree."""

    parent: ast.AST
    field: str
    index: int | None

    @property
    def node(self) -> Any:
        held = getattr(self.parent, self.field)
        return held if self.index is None else held[self.index]

    def _put(self, node: ast.AST) -> None:
        if self.index is None:
            setattr(self.parent, self.field, node)
        else:
            getattr(self.parent, self.field)[self.index] = node

    @contextmanager
    def holding(self, replacement: ast.AST) -> Iterator[None]:
        original = self.node
        self._put(ast.copy_location(replacement, original))
        try:
            yield
        finally:
            self._put(original)

    def text(self, widely: bool) -> str:
        shown = self.parent if widely else self.node
        return ast.unparse(shown).strip().splitlines()[0]


def _slots(parent: ast.AST) -> Iterator[_Slot]:
    for field, value in ast.iter_fields(parent):
        if field in _NOT_RUN and not isinstance(parent, ast.Call):
            continue
        for index, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(child, ast.AST) and is_logic(child):
                yield _Slot(parent, field, index)
                yield from _slots(child)


def _functions(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, ast.FunctionDef]]:
    for node in body:
        if isinstance(node, ast.FunctionDef):
            yield prefix + node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from _functions(node.body, f"{prefix}{node.name}.")


def nested_code(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from nested_code(constant)


class Source:
    """One target's syntax tree."""

    def __init__(self, target: MutationTarget) -> None:
        spec = find_spec(target.module)
        assert spec
        assert spec.origin
        self.path = spec.origin
        self._tree = ast.parse(Path(self.path).read_text("utf-8"))
        self._changes = dict(self._each_change(target))

    @property
    def mutants(self) -> list[Mutant]:
        return list(self._changes)

    def _each_change(
        self, target: MutationTarget
    ) -> Iterator[tuple[Mutant, tuple[_Slot, ast.AST]]]:
        imported = (node.name for node in ast.walk(self._tree) if isinstance(node, ast.alias))
        names = frozenset([*imported, *dir(builtins)])
        for name, function in _functions(self._tree.body):
            if name in target.skipped or name.partition(".")[0] in target.skipped:
                continue
            seen: Counter[str] = Counter()
            for slot in list(_slots(function)):
                # A number or a name says little without what surrounds it.
                widely = isinstance(slot.node, ast.Constant | ast.Name)
                for replacement in replacements(slot.node, names):
                    before, line = slot.text(widely), slot.node.lineno
                    with slot.holding(replacement):
                        change = f"{before} → {slot.text(widely)}"
                    seen[change] += 1
                    change += f" (#{seen[change]})" * (seen[change] > 1)
                    yield Mutant(target.module, name, change, line), (slot, replacement)

    def text(self, mutant: Mutant | None) -> str:
        """The whole module with the one change, or with none."""
        if mutant is None:
            return ast.unparse(self._tree)
        slot, replacement = self._changes[mutant]
        with slot.holding(replacement):
            return ast.unparse(self._tree)

    def code(self, mutant: Mutant) -> CodeType:
        """The mutated function's code."""
        slot, replacement = self._changes[mutant]
        with slot.holding(replacement):
            module = compile(ast.fix_missing_locations(self._tree), self.path, "exec")
        return next(code for code in nested_code(module) if code.co_qualname == mutant.function)
