"""Every public name has a docstring of its own, which explains each parameter or field."""

import ast
import inspect
import re
import textwrap
from itertools import pairwise
from pkgutil import resolve_name

import attrs
import pytest

import onesixth
from support.manual import public_spec_names

NAMES = [
    *(f"onesixth:{name}" for name in onesixth.__all__ if name != "strategies"),
    *(f"onesixth.strategies:{name}" for name in onesixth.strategies.__all__),
    *sorted(public_spec_names()),
]


def own_docstring(thing):
    """Unlike `__doc__`, this is neither inherited nor generated."""
    return ast.get_docstring(definition(thing)) or ""


def definition(thing):
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def fields_with_docstrings(cls):
    return {
        field.target.id
        for base in cls.__mro__
        if base.__module__.startswith("onesixth")
        for field, after in pairwise(definition(base).body)
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr)
    }


def parameters(thing):
    if inspect.isfunction(thing):
        return list(inspect.signature(thing).parameters)
    if attrs.has(thing):
        names = [field.name for field in attrs.fields(thing)]
    elif hasattr(thing, "_fields"):
        names = thing._fields
    else:
        names = (
            parameters(thing.__init__)[1:]
            if inspect.isfunction(vars(thing).get("__init__"))
            else []
        )
    return [name for name in names if name not in fields_with_docstrings(thing)]


def methods(cls):
    """Properties too."""
    for base in cls.__mro__:
        for name, member in vars(base).items() if base.__module__.startswith("onesixth") else ():
            function = getattr(member, "fget", None) or getattr(member, "__func__", member)
            function = getattr(function, "func", function)
            if inspect.isfunction(function) and not name.startswith("_"):
                yield function


def unexplained(thing):
    text = own_docstring(thing)
    if not text:
        return ["its docstring"]
    public = (name for name in parameters(thing) if not name.startswith("_"))
    return [name for name in public if not re.search(rf"`{name}`|^\W*{name}:", text, re.M)]


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_explains_itself(name):
    thing = inspect.unwrap(resolve_name(name))
    if inspect.isclass(thing) or inspect.isfunction(thing):
        assert unexplained(thing) == []
        return
    module, _, constant = name.partition(":")
    source = inspect.getsource(resolve_name(module))
    assert re.search(rf'^{constant}\b.*\n"""', source, re.M), "its docstring"


@pytest.mark.parametrize("name", [name for name in NAMES if inspect.isclass(resolve_name(name))])
def test_the_methods_of_a_public_class_explain_themselves(name):
    gaps = {
        function.__qualname__: missing
        for function in methods(resolve_name(name))
        if (missing := [each for each in unexplained(function) if each not in ("self", "cls")])
    }
    assert gaps == {}


def test_a_missing_explanation_is_noticed():
    def partly(first, second):
        """Uses `first`, and mentions a second thing."""

    def silent():
        pass

    assert unexplained(partly) == ["second"]
    assert unexplained(silent) == ["its docstring"]
