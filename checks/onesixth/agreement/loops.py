"""The real values of the unknowns that the evaluator makes for loops of unknown length."""

import ast
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from onesixth.agreement.programs import RESULTS, NoMeaningError, Program, Recipe
from onesixth.core.model.setting import Setting
from onesixth.core.symbolic.frames import Closure, Frame, is_missing
from onesixth.core.symbolic.source import assigned_names, mentioned_names
from onesixth.core.symbolic.values import Value

_MOST_PASSES = 10**4


def loop_recipes(setting: Setting, program: Program) -> dict[str, Callable[[], Recipe]]:
    """What makes the recipe for each such unknown, by name. It reads the evaluator's records."""
    evaluator = setting.evaluator
    makers: dict[str, Callable[[], Recipe]] = {}
    aggregates = evaluator._built_ins[sum].__self__  # type: ignore[attr-defined]
    for universal in aggregates._quantifiers._made:
        name = str(universal.holds)
        total = f"count_{int(name.rpartition('_')[2]) + 1}"
        makers[name] = partial(_of_exceptions, program, universal, 1, lambda found: not found)
        makers[f"{name}_exception"] = partial(_of_exceptions, program, universal, 1, sum)
        makers[total] = partial(_of_exceptions, program, universal, None, len)
    for inputs, attempt in evaluator._remembered.values():
        if isinstance(inputs, tuple) and isinstance(inputs[0], ast.For):
            for name, value in attempt.value.items() if isinstance(attempt.value, dict) else ():
                unknown = getattr(value, "node", value)
                maker = partial(_after_start, name, *inputs)
                makers[str(unknown)] = makers[f"{unknown}_on_the_way"] = maker
    return makers


def _of_exceptions(
    program: Program, universal: Value, most: int | None, summary: Callable[[list[int]], Any]
) -> Recipe:
    """The `summary` of the first indices at which the body of an `all`, or the like, is false."""
    passes = program.varied(universal.index, universal.body)

    def found(results: list[Any], last: int) -> Any:
        indices = range(min(last + 1, _MOST_PASSES))
        return summary(list(islice((at for at in indices if not passes(results, at)), most)))

    return found, [RESULTS, universal.last]


def _after_start(
    name: str, loop: ast.For, start: Value, first: Value, outer: Value, *inputs: Value
) -> Recipe:
    """A variable once CPython has run the loop's own body over the real start."""
    names = sorted(mentioned_names(*loop.body) - assigned_names(loop.target))
    known, unknown = _scope(names, outer)
    unknown |= {n: value for n, value in zip(names, inputs, strict=True) if not is_missing(value)}
    over_items = ast.For(loop.target, ast.Name("<items>", ast.Load()), loop.body, [], None)
    run = _runner(ast.copy_location(over_items, loop), known)

    def value(items: Any, number: int | None, variables: dict[str, Any]) -> Any:
        items = items if number is None else enumerate(items, number)
        return run({**variables, "<items>": items})[name]

    return value, [start, first, unknown]


def written_function(function: Closure) -> Recipe:
    """An inner `def` or a `lambda` that a loop calls."""
    node = function.definition
    name = getattr(node, "name", "<lambda>")
    known, unknown = _scope(sorted(mentioned_names(node) - {name}), function.outer)
    if isinstance(node, ast.Lambda):
        named = ast.Assign([ast.Name(name, ast.Store())], node, None)
        run = _runner(ast.copy_location(named, node), known)
    else:
        run = _runner(node, known)
    return lambda variables: run(variables).get(name), [unknown]


def _scope(names: Iterable[str], outer: Value) -> tuple[dict[str, Any], dict[str, Value]]:
    """The globals around some code, and the variables of the calls around it."""
    unknown: dict[str, Value] = {}
    while isinstance(outer, Frame):
        unknown = {n: outer.current(n) for n in names if n in outer.local_names} | unknown
        outer = outer.outer
    return dict(outer), {name: value for name, value in unknown.items() if not is_missing(value)}


def _runner(
    statement: ast.stmt, known: dict[str, Any]
) -> Callable[[dict[str, Any]], dict[str, Any]]:
    """A function from the variables before a statement to those after it."""
    try:
        code = compile(ast.fix_missing_locations(ast.Module([statement], [])), "<loop>", "exec")
    except SyntaxError:
        raise NoMeaningError(f"the loop at line {statement.lineno} cannot run alone") from None

    def run(variables: dict[str, Any]) -> dict[str, Any]:
        variables = known | variables
        # It may fail on a path that the real round does not take, where any values will do.
        with suppress(Exception):
            exec(code, variables)
        return variables

    return run
