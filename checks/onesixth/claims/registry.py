"""Every claim that the harness knows, and the names under which people ask for them."""

import re
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from onesixth.claims import catalog
from onesixth.errors import InputError, quoted, suggestion
from onesixth.evidence.claim import Claim
from onesixth.evidence.names import matching_ids, normal_id

_NUMBER = re.compile(r"\d+(?:\.\d+)+")


def _paper_order(claim: Claim) -> tuple[bool, list[int]]:
    """Numbered claims as the paper has them. The sort is stable, so the rest keep their order."""
    number = _NUMBER.search(claim.id)
    return number is None, [int(part) for part in number[0].split(".")] if number else []


@cache
def built_in_claims() -> tuple[Claim, ...]:
    modules = (
        import_module(f"{catalog.__name__}.{m.name}") for m in iter_modules(catalog.__path__)
    )
    return tuple(sorted((claim for m in modules for claim in m.CLAIMS), key=_paper_order))


def all_claims(claim_files: Iterable[Path] = ()) -> tuple[Claim, ...]:
    """The built-in claims, and after them those of the user's own files."""
    claims = built_in_claims()
    for path in claim_files:
        from onesixth.claims.user_file import load_claims

        for claim in load_claims(path):
            if any(normal_id(claim.id) == normal_id(known.id) for known in claims):
                raise InputError(f"{path}: the claim id {claim.id!r} is taken; choose another")
            claims += (claim,)
    return claims


def select_claims(name: str, claims: Iterable[Claim]) -> list[Claim]:
    """The claim called `lemma-6.12`, `Lemma 6.12` or `6.12`; or the parts of `lemma-6.11`."""
    known = {claim.id: claim for claim in claims}
    if not (found := matching_ids(name, known)):
        hint = suggestion(normal_id(name), known)
        if not hint.endswith("?"):
            hint = "`onesixth check --list` names them all, and your own need --claims FILE.py"
        raise InputError(f"unknown claim {quoted(name)}; {hint}")
    return [known[claim_id] for claim_id in found]


def find_claim(name: str, claims: Iterable[Claim] | None = None) -> Claim:
    found = select_claims(name, built_in_claims() if claims is None else claims)
    if len(found) > 1:
        raise InputError(f"{quoted(name)} has parts; name one, such as {found[0].id}")
    return found[0]
