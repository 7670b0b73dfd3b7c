"""Every claim that the harness knows, and the names under which people ask for them."""

import re
from collections.abc import Callable, Iterable
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import NoReturn

from attrs import evolve

from onesixth.claims import catalog
from onesixth.claims.own.loading import load_claims
from onesixth.errors import HarnessError, InputError, quoted, suggestion
from onesixth.evidence.claim import Claim, Request
from onesixth.evidence.names import matching_ids, normal_id
from onesixth.runtime.workers import Worker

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
    """The built-in claims, and after them those of the user's own files, which are run here."""
    return _with_own_claims(claim_files, load_claims)


def described_claims(claim_files: Iterable[Path], timeout: float) -> tuple[Claim, ...]:
    """The same, but the user's claims lack their code: each file runs where it can be stopped."""
    with Worker() as worker:
        return _with_own_claims(claim_files, partial(worker.load, _without_code, timeout=timeout))


def _with_own_claims(
    claim_files: Iterable[Path], load: Callable[[Path], tuple[Claim, ...]]
) -> tuple[Claim, ...]:
    claims = built_in_claims()
    for path in claim_files:
        for claim in load(path):
            if any(normal_id(claim.id) == normal_id(known.id) for known in claims):
                raise InputError(f"{path}: the claim id {claim.id!r} is taken; choose another")
            claims += (claim,)
    return claims


def _without_code(path: Path) -> tuple[Claim, ...]:
    return tuple(evolve(claim, check=_not_loaded, judge=None) for claim in load_claims(path))


def _not_loaded(_request: Request) -> NoReturn:
    raise HarnessError("a user's claim is checked only in a process that has loaded its file")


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
