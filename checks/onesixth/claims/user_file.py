"""Python files of users' own claims. Loading one runs it."""

from pathlib import Path

from onesixth.claims.own import collecting
from onesixth.core.variants.applying import applied
from onesixth.errors import InputError
from onesixth.evidence.claim import Claim
from onesixth.runtime.user_code import open_file, run_file
from onesixth_spec.constants import PAPER


def load_claims(path: Path) -> tuple[Claim, ...]:
    """The claims that the file states or imports, in order."""
    loaded = open_file(path)
    with applied(PAPER), collecting(loaded) as collection:
        run_file(loaded)
    named = [value for value in vars(loaded.module).values() if isinstance(value, Claim)]
    claims = tuple(dict.fromkeys([*collection.claims, *named]))
    if not claims:
        raise InputError(f"{path}: states no claims; put @step_claim or @code_claim on a function")
    return claims
