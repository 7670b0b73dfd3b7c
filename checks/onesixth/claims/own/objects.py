"""Claims that are given as objects, as in a notebook, and not by name and file."""

from contextlib import suppress
from pathlib import Path

from onesixth.claims.own.stating import own_property, step_property
from onesixth.claims.own.steps import StepProperty
from onesixth.claims.registry import built_in_claims
from onesixth.errors import InputError
from onesixth.evidence.claim import Claim
from onesixth.files.arguments import claim_name, claim_paths, one_or_several
from onesixth.runtime.carrying import carried_file


def names_and_files(claims: object, claim_files: object) -> tuple[list[str], tuple[Path, ...]]:
    """Users' claims among `claims` get one more file, which states them and their lemmas."""
    given = list(one_or_several(claims))
    names = [each.id if isinstance(each, Claim) else claim_name(each) for each in given]
    own = [*dict.fromkeys(c for c in given if isinstance(c, Claim) and is_own_object(c))]
    files = claim_paths(claim_files)
    return names, (*files, _file_of(own)) if own else files


def is_own_object(claim: object) -> bool:
    return isinstance(claim, Claim) and claim not in built_in_claims()


def _file_of(claims: list[Claim]) -> Path:
    stated = {}
    for claim in claims:
        if (own := own_property(claim)) is None:
            raise InputError(f"{claim.id}: this copy has no code; give what the decorator returned")
        if claim.id in stated:
            raise InputError(f"two of the claims have the id {claim.id!r}; give each its own")
        stated[claim.id] = own.statement_again
    users: list[StepProperty] = list(filter(None, map(step_property, claims)))
    while users:
        # A lemma that is not in the user's globals may be among the claims. Loading will tell.
        with suppress(InputError):
            for lemma in users.pop().uses():
                if lemma.own.claim_id not in stated:
                    stated[lemma.own.claim_id] = lemma.own.statement_again
                    users.append(lemma)
    return carried_file("claims", {f"claim_{n}": call for n, call in enumerate(stated.values(), 1)})
