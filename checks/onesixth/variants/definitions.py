"""Which rules a variant's file replaces, and the slips that would leave a rule unchanged."""

import ast
import inspect
import sys
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from types import ModuleType

from attrs import fields_dict

from onesixth.core.variants.rules import RULES
from onesixth.errors import InputError, quoted
from onesixth.runtime.neighbours import LoadedFile
from onesixth.runtime.sources import imports_to_come
from onesixth_spec.constants import Constants

NAMES = (*RULES, "CONSTANTS", "MEMORY")
_ALSO_HELPERS = ("potential", "invariant")
"""A file may give these names to things of its own, which it reads and which fit no rule."""
_SPEC = "onesixth_spec"


def replacements(loaded: LoadedFile) -> dict[str, Callable[..., object]]:
    """The file's functions by the rule that each replaces. Importing the spec's replaces none."""
    file, defined = str(loaded.sources.path), vars(loaded.module)
    tree = ast.parse(loaded.sources.text)
    _refuse_idle_names(file, tree, loaded.module)
    found = {
        name: defined[name]
        for name, rule in RULES.items()
        if name in defined and defined[name] is not getattr(rule.home, name, rule)
    }
    lines = dict(_definitions(tree))
    for name, function in list(found.items()):
        try:
            _check_signature(
                name, function, f"{file}, line {lines[name]}" if name in lines else file
            )
        except InputError:
            is_own = name in _names_read(tree) or isinstance(function, ModuleType)
            if not (name in _ALSO_HELPERS and is_own):
                raise
            del found[name]
    if not found and not {"CONSTANTS", "MEMORY"} & set(defined):
        raise InputError(f"{file}: changes nothing; define one of {', '.join(NAMES)}")
    _refuse_late_imports(loaded, set(found))
    return found


def _definitions(tree: ast.Module) -> Iterator[tuple[str, int]]:
    """The names that the file's top level defines or assigns, with their lines."""
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            yield node.name, node.lineno
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from ((each.id, node.lineno) for each in targets if isinstance(each, ast.Name))


def _names_read(tree: ast.Module) -> set[str]:
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {node.id for node in names if isinstance(node.ctx, ast.Load)}


def _refuse_idle_names(file: str, tree: ast.Module, module: ModuleType) -> None:
    """A name that nothing reads, and that looks meant to change a rule, would change nothing."""
    read = _names_read(tree)
    for name, line in _definitions(tree):
        if name in read or name in NAMES or name.startswith("_"):
            continue
        if problem := _why_idle(name, vars(module).get(name)):
            raise InputError(f"{file}, line {line}: {name} has no effect; {problem}")


def _why_idle(name: str, value: object) -> str:
    if name.lower() in fields_dict(Constants):
        return f"write CONSTANTS = Constants({name.lower()}=...)"
    if isinstance(value, Constants) or name.upper() in ("CONSTANT", "CONSTANTS"):
        return "name it CONSTANTS"
    if name.upper() == "MEMORY" and not callable(value):
        return "name it MEMORY"
    if not callable(value):
        return ""
    spec = (module for key, module in sys.modules.copy().items() if key.startswith(f"{_SPEC}."))
    if any(inspect.isfunction(getattr(owner, name, None)) for owner in (Constants, *spec)):
        return f"a variant can replace only {', '.join(NAMES)}"
    close = get_close_matches(name.lower(), RULES, n=1)
    return f"did you mean {close[0]}? If not, begin its name with _" if close else ""


def _check_signature(name: str, function: object, place: str) -> None:
    wanted = RULES[name].parameters
    advice = f"define {name}({', '.join(wanted)})"
    if not callable(function):
        raise InputError(f"{place}: {name} is {quoted(function)}, not a function; {advice}")
    if inspect.iscoroutinefunction(function) or inspect.isgeneratorfunction(function):
        raise InputError(f"{place}: {name} must return its result, with no async or yield")
    try:
        signature = inspect.signature(function)
    except ValueError:
        return
    given = list(signature.parameters)[: len(wanted)]
    try:
        signature.bind(*wanted)
        fits = all(
            mine == theirs or mine not in wanted
            for mine, theirs in zip(given, wanted, strict=False)
        )
    except TypeError:
        fits = False
    if not fits:
        raise InputError(f"{place}: {name} takes ({', '.join(signature.parameters)}); {advice}")


def _refuse_late_imports(loaded: LoadedFile, replaced: set[str]) -> None:
    """Once the variant is applied, an import of a rule gives its replacement."""
    homes = {home.__name__ for name in replaced if (home := RULES[name].home)}
    not_run = {
        str(n.file): n.name for n in loaded.sources.neighbours if n.name not in loaded.helpers
    }
    for file, text in loaded.sources.texts.items():
        for line, name in imports_to_come(text, has_run=file not in not_run):
            top, last = name.partition(".")[0], name.rpartition(".")[2]
            if name in homes or (top == _SPEC and last in replaced):
                remedy = "move this import to the file's top"
                if file in not_run:
                    remedy = f"imports a replaced rule; import {not_run[file]} at the variant's top"
                raise InputError(f"{file}, line {line}: {remedy}")


def keep_papers_rules(loaded: LoadedFile) -> None:
    """Give the file copies of the spec's modules, so that `operations.otimes` stays the paper's."""
    copies: dict[str, ModuleType] = {}

    def copy_into(namespace: dict[str, object]) -> None:
        for key, value in namespace.items():
            if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == _SPEC:
                if value.__name__ not in copies:
                    copies[value.__name__] = copy = ModuleType(value.__name__)
                    vars(copy).update(vars(value))
                    copy_into(vars(copy))
                namespace[key] = copies[value.__name__]

    for namespace in loaded.namespaces:
        copy_into(namespace)
