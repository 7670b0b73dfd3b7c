"""What a program can rely on, in the form of `tests/checks/stored/released-surface.json`."""

import inspect
from typing import get_args

from typer.main import get_command

from onesixth.cli.app import build_app


def parameters(function):
    """The names that can be given by position, in order; all names; and those that are required."""
    found = inspect.signature(function).parameters.values()
    named = [p for p in found if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    # Options that several functions share are declared as `**options: Unpack[SomeTypedDict]`.
    unpacked = [get_args(p.annotation) for p in found if p.kind is p.VAR_KEYWORD]
    options = [name for held in unpacked for each in held for name in each.__annotations__]
    return {
        "positional": [p.name for p in named if p.kind is not p.KEYWORD_ONLY],
        "names": [p.name for p in named] + options,
        "required": [p.name for p in named if p.default is p.empty],
    }


def members(cls):
    inherited = {
        name for base in cls.__mro__ if "onesixth" not in base.__module__ for name in vars(base)
    }
    declared = {
        name for base in cls.__mro__ for name in (*vars(base), *inspect.get_annotations(base))
    }
    return sorted(name for name in declared - inherited if not name.startswith("_"))


def commands():
    def described(command):
        options = [p for p in command.params if p.param_type_name == "option"]
        return {
            "flags": sorted(flag for p in options for flag in (*p.opts, *p.secondary_opts)),
            "arguments": len(command.params) - len(options),
            "required": sum(p.required for p in command.params),
        }

    return {name: described(each) for name, each in get_command(build_app()).commands.items()}
