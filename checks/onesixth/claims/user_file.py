"""Python files of users' own claims. Loading one runs it."""

from pathlib import Path

from onesixth.claims.own import collecting
from onesixth.errors import InputError
from onesixth.evidence.claim import Claim
from onesixth.runtime.user_code import load_file


def load_claims(path: Path) -> tuple[Claim, ...]:
    """The claims that the file states or imports, in order."""
    with collecting(str(path)) as stated:
        module = load_file(path).module
    named = [value for value in vars(module).values() if isinstance(value, Claim)]
    claims = tuple(dict.fromkeys([*stated, *named]))
    if not claims:
        raise InputError(f"{path}: states no claims; put @step_claim or @code_claim on a function")
    return claims
