"""The value of a formula on one concrete code, with each quantifier decided by trying every value.

It runs the very formulas that the proofs unfold, so that they can be compared with the spec.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import accumulate, product
from typing import Any, TypeAlias

import z3
from attrs import field, frozen

from onesixth.core.kernel import Formula
from onesixth.core.model import layered as vocabulary
from onesixth.core.model.notions import NOTIONS, Notion, Quantified, epsilon
from onesixth_spec.layered import LayeredCode, Path, Word

Values: TypeAlias = dict[int, Any]
"""The value of each constant, under Z3's id for it."""
Compiled: TypeAlias = Callable[["World", Values], Any]

_EPSILON = epsilon.get_id()


@frozen
class PathUnion:
    """Some rooted paths, in the form that the vocabulary has them."""

    paths: tuple[Path, ...]
    """Each is continued to the full depth."""
    lengths: tuple[int, ...]

    def with_path(self, path: Path, length: int) -> "PathUnion":
        return PathUnion((*self.paths, path), (*self.lengths, length))

    @property
    def arguments(self) -> tuple[object, ...]:
        return self.paths, self.lengths, len(self.paths)


@frozen(eq=False)
class World:
    """The first `depth` layers of a code. A path is a string, and any other sequence a tuple."""

    code: LayeredCode[Any]
    depth: int
    epsilon: Fraction
    paths: Sequence[Path] = field()
    """What "every path" ranges over. One of each set of paths that behave alike is enough."""
    known: dict[object, Any] = field(factory=dict, init=False, repr=False)

    @paths.default
    def _all_paths(self) -> Sequence[Path]:
        return list(self.code.graph.paths(self.depth))

    def value(self, notion: Notion, *arguments: object) -> Any:
        """A notion's value, for the arguments that a call of it would take."""
        return _as_function(notion)(self, *arguments)

    def close_paths(self, word: Word) -> list[tuple[Path, int]]:
        """Each close path that has an edge, as a full path and the length that counts."""
        continued = {path[:end]: path for end in range(1, self.depth + 1) for path in self.paths}
        ends = ((path, len(start)) for start, path in continued.items())
        return [(path, end) for path, end in ends if _is_close(self, path, word, end)]

    def edges_of(self, union: PathUnion) -> frozenset[tuple[int, Any, str]]:
        return frozenset(
            (layer, self.value(vocabulary.vertex, path, layer), path[layer])
            for path, length in zip(union.paths, union.lengths, strict=True)
            for layer in range(length)
        )

    def prefix_trees(self, word: Any) -> list[PathUnion]:
        """One union for each tree. They grow path by path, as any part of one is one too."""
        trees = {frozenset[Any](): PathUnion((), ())}
        for close in reversed(self.close_paths(word)):
            for larger in [tree.with_path(*close) for tree in trees.values()]:
                edges = self.edges_of(larger)
                if edges not in trees and _is_tree(self, *larger.arguments, word, self.depth):
                    trees[edges] = larger
        return list(trees.values())

    def vertices(self) -> list[Any]:
        """Those of all layers together."""
        graph = self.code.graph

        def walk(path: Path) -> Iterable[Any]:
            return accumulate(
                range(self.depth), lambda at, i: graph.move(i, at, path[i]), initial=graph.root
            )

        return list(dict.fromkeys(vertex for path in self.paths for vertex in walk(path)))

    def tried(self, notion: Quantified, count: int) -> list[Sequence[object]]:
        """The values that a quantifier tries, if it is about a union of `count` paths."""
        domains: dict[Any, Callable[[], Iterable[object]]] = {
            z3.IntSort(): lambda: range(-1, max(self.depth, count) + 1),
            vocabulary.VERTEX: self.vertices,
            vocabulary.PATH: lambda: self.paths,
            vocabulary.WORD: lambda: product(range(self.code.size), repeat=self.depth),
            vocabulary.paths.sort(): lambda: product(self.paths, repeat=count),
        }
        if notion.definition is vocabulary.sensitive.definition:
            words = domains[vocabulary.WORD]()
            return [(word, *tree.arguments) for word in words for tree in self.prefix_trees(word)]
        return list(product(*(domains[each.sort()]() for each in notion.bound)))


def evaluator(formula: Formula, *constants: Formula) -> Callable[..., Any]:
    """A function from a `World`, and a value for each of `constants`, to the formula's value."""
    compiled, names = _compiled(formula), [_EPSILON, *(each.get_id() for each in constants)]
    return lambda world, *values: compiled(
        world, dict(zip(names, (world.epsilon, *values), strict=True))
    )


@cache
def _as_function(notion: Notion) -> Callable[..., Any]:
    return evaluator(notion(*notion.written), *notion.written)


def _entry(sequence: Sequence[Any], index: int) -> Any:
    if index < 0:
        raise IndexError("a definition reads a sequence before its start")
    return sequence[index]


_OPERATORS: dict[int, Callable[..., Any]] = {
    z3.Z3_OP_EQ: operator.eq,
    z3.Z3_OP_DISTINCT: operator.ne,
    z3.Z3_OP_LE: operator.le,
    z3.Z3_OP_LT: operator.lt,
    z3.Z3_OP_GE: operator.ge,
    z3.Z3_OP_GT: operator.gt,
    z3.Z3_OP_ADD: operator.add,
    z3.Z3_OP_SUB: operator.sub,
    z3.Z3_OP_MUL: operator.mul,
    z3.Z3_OP_SELECT: _entry,
}


def _compiled(term: Formula) -> Compiled:
    if z3.is_int_value(term) or z3.is_rational_value(term):
        number = term.as_long() if z3.is_int_value(term) else term.as_fraction()
        return lambda _world, _values: number
    parts, kind = [_compiled(child) for child in term.children()], term.decl().kind()
    match kind, parts:
        case z3.Z3_OP_UNINTERPRETED, _:
            return _application(term, parts)
        case z3.Z3_OP_TO_REAL, [inner]:
            return inner
        case z3.Z3_OP_NOT, [inner]:
            return lambda *at: not inner(*at)
        case z3.Z3_OP_AND, _:
            return reduce(lambda left, right: lambda *at: left(*at) and right(*at), parts)
        case z3.Z3_OP_OR, _:
            return reduce(lambda left, right: lambda *at: left(*at) or right(*at), parts)
        case z3.Z3_OP_IMPLIES, [given, then]:
            return lambda *at: not given(*at) or then(*at)
        case z3.Z3_OP_ITE, [condition, then, otherwise]:
            return lambda *at: then(*at) if condition(*at) else otherwise(*at)
        case _, [left, right] if kind in _OPERATORS:
            combine = _OPERATORS[kind]
            return lambda *at: combine(left(*at), right(*at))
    raise NotImplementedError(f"no value is defined for {term.decl()}")


def _application(term: Formula, parts: list[Compiled]) -> Compiled:
    if term.eq(vocabulary.root):
        return lambda world, _values: world.code.graph.root
    if not parts:
        name = term.get_id()
        return lambda _world, values: values[name]
    if term.decl().eq(vocabulary.move):
        return lambda world, values: world.code.graph.move(*[part(world, values) for part in parts])
    if term.decl().eq(vocabulary.label):
        return lambda world, values: world.code.label(*[part(world, values) for part in parts])
    notion = NOTIONS[term.decl().get_id()]
    return lambda world, values: _applied(world, notion, *[part(world, values) for part in parts])


def _applied(world: World, notion: Notion, *arguments: Any) -> Any:
    key = (notion, *arguments)
    if (value := world.known.get(key)) is None:
        if not notion.bound and (notion, arguments[0] - 1, *arguments[1:]) not in world.known:
            # Earlier values first, so that a long recursion does not exhaust Python's stack.
            for earlier in range(arguments[0]):
                _applied(world, notion, earlier, *arguments[1:])
        value = world.known[key] = _meaning(notion)(world, arguments)
    return value


@cache
def _meaning(notion: Notion) -> Callable[[World, Sequence[Any]], Any]:
    body = _compiled(notion.body)
    names = [each.get_id() for each in (*notion.parameters, *notion.bound)]

    numbers_of_paths = (vocabulary.m.get_id(), vocabulary.j.get_id())
    counts = [at for at, each in enumerate(notion.parameters) if each.get_id() in numbers_of_paths]

    def at(world: World, arguments: Sequence[Any]) -> Any:
        return body(world, dict(zip(names, arguments, strict=True)))

    def quantified(world: World, arguments: Sequence[Any]) -> bool:
        assert isinstance(notion, Quantified)
        count = max((arguments[place] for place in counts), default=0)
        if (key := ("tried", notion, count)) not in world.known:
            world.known[key] = world.tried(notion, count)
        truths = (at(world, (*arguments, *values)) for values in world.known[key])
        return all(truths) if notion.universal else any(truths)

    def tabulated(world: World, arguments: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(at(world, (*arguments, index)) for index in range(world.depth))

    if isinstance(notion, Quantified):
        return quantified
    return tabulated if notion.bound else at


_CLOSE = (vocabulary.p, vocabulary.w, vocabulary.i)
_TREE = (vocabulary.paths, vocabulary.lengths, vocabulary.m, vocabulary.w, vocabulary.n)
_is_close = evaluator(vocabulary.close(*_CLOSE), *_CLOSE)
_is_tree = evaluator(vocabulary.is_prefix_tree(*_TREE), *_TREE)
