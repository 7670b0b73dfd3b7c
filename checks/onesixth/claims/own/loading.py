"""Python files of users' own claims. Loading one runs it."""

from pathlib import Path

from onesixth.claims.own.stating import require_ordered_lemmas, step_property
from onesixth.core.variants.applying import applied
from onesixth.errors import InputError
from onesixth.evidence.claim import Claim
from onesixth.runtime.user_code import load_file
from onesixth_spec.constants import PAPER


def load_claims(path: Path) -> tuple[Claim, ...]:
    """The claims that the file states or imports, in order."""
    with applied(PAPER):
        loaded = load_file(path)
    values = (*loaded.stated, *vars(loaded.module).values())
    claims = tuple(dict.fromkeys(value for value in values if isinstance(value, Claim)))
    if not claims:
        raise InputError(f"{path}: states no claims; put @step_claim or @code_claim on a function")
    for stated in filter(None, map(step_property, claims)):
        require_ordered_lemmas(stated)
    return claims
