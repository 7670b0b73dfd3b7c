"""Faults that are planted in the spec's source, where the evaluator can read them."""

import inspect
from types import FunctionType


def functions_of(namespace):
    for name, value in namespace.items():
        if isinstance(value, type) and value.__module__ == namespace["__name__"]:
            members = {key: getattr(each, "fget", each) for key, each in vars(value).items()}
            yield from ((f"{name}.{key}", each) for key, each in members.items())
        else:
            yield name, value


def edit_spec(monkeypatch, folder, module, old, new):
    """Gives a module's functions the code of an edited copy of its source."""
    source, path = inspect.getsource(module), folder / "edited.py"
    assert source.count(old) == 1
    path.write_text(source.replace(old, new))
    edited = {"__name__": module.__name__}
    exec(compile(path.read_text(), path, "exec"), edited)
    originals = dict(functions_of(vars(module)))
    for name, each in functions_of(edited):
        if isinstance(each, FunctionType) and each.__code__.co_filename == str(path):
            monkeypatch.setattr(originals[name], "__code__", each.__code__)
