"""Faults planted in the implementation's source, for one test."""

import inspect
import sys
import textwrap
from importlib import import_module
from pkgutil import resolve_name

from numba.extending import is_jitted

_USERS = ("lockstep", "decoders", "keyed_codes", "compiled_loop", "channels")


def plant(monkeypatch, path, old, new):
    """Replace `old` by `new` in a function such as `values.near_rows`, and run it uncompiled.

    The faulty function is no kernel, so Numba would refuse it sooner than cache it.
    """
    for name in _USERS:
        import_module(f"onesixth.conformance.fast_paths.{name}")
    owner_name, _, function_name = path.rpartition(".")
    owner = resolve_name(f"onesixth_impl.{owner_name}")
    module = inspect.getmodule(owner)
    original = getattr(owner, function_name)
    source = textwrap.dedent(inspect.getsource(original)).removeprefix("@kernel\n")
    assert source.count(old) == 1, f"{path} no longer has {old!r} exactly once"
    defined = {}
    exec(source.replace(old, new), vars(module), defined)
    faulty = defined[function_name]

    monkeypatch.setattr(owner, function_name, faulty)
    for user in [m for name, m in list(sys.modules.items()) if name.startswith("onesixth")]:
        for name, value in list(vars(user).items()):
            if is_jitted(value) and not value.__module__.startswith("onesixth_impl.ecc"):
                is_target = value.py_func.__code__ is original.__code__
                monkeypatch.setattr(user, name, faulty if is_target else value.py_func)
            elif value is original:
                monkeypatch.setattr(user, name, faulty)
