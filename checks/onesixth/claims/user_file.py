"""Python files of users' own claims. Loading one runs it."""

import sys
from pathlib import Path
from types import ModuleType

from onesixth.claims.model import Claim
from onesixth.claims.own import collecting
from onesixth.claims.user_code import blaming
from onesixth.errors import InputError
from onesixth.files.text import read_text

MAX_BYTES = 4 * 2**20


def load_claims(path: Path) -> tuple[Claim, ...]:
    """The claims that the file states or imports, in order."""
    source, file = read_text(path, MAX_BYTES), str(path)
    module = ModuleType(f"onesixth_claims_{path.stem}")
    module.__file__ = file
    # As for a script: dataclasses look their module up, and neighbouring files can be imported.
    sys.modules[module.__name__] = module
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    with blaming(file), collecting(file) as stated:
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    named = [value for value in vars(module).values() if isinstance(value, Claim)]
    claims = tuple(dict.fromkeys([*stated, *named]))
    if not claims:
        raise InputError(f"{path}: states no claims; put @step_claim or @code_claim on a function")
    return claims
