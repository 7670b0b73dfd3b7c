"""Faults planted in the evaluator's source, for one test."""

import importlib
import inspect
from types import CodeType


def codes(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes(constant)


def plant(monkeypatch, name, old, new):
    module_name, _, qualified = name.partition(".")
    function = module = importlib.import_module(f"onesixth.core.symbolic.{module_name}")
    for part in qualified.split("."):
        function = getattr(function, part)
    right = inspect.getsource(function := inspect.unwrap(function))
    assert old in right
    text = inspect.getsource(module).replace(right, right.replace(old, new))
    faulty = next(c for c in codes(compile(text, "faulty", "exec")) if c.co_qualname == qualified)
    monkeypatch.setattr(function, "__code__", faulty)
