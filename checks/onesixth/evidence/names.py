"""The names under which people ask for claims and readings."""

import re
from collections.abc import Collection

from onesixth.errors import InputError, quoted
from onesixth.files.located import Located
from onesixth_spec.readings import PRINTED, REPAIRED, Reading


def normal_id(name: str) -> str:
    name = re.sub(r"\s*\((\d+)\)$", r".\1", name.strip().lower())
    return re.sub(r"[\s_-]+|(?<=[a-z])(?=\d)", "-", name)


def matching_ids(name: str, ids: Collection[str]) -> list[str]:
    """The id typed as `lemma-6.12`, `Lemma 6.12` or `6.12`; or the parts of `lemma-6.11`."""
    typed = normal_id(name)

    def spellings(claim_id: str) -> list[str]:
        full = normal_id(claim_id)
        return [full, re.sub(r"^(lemma|theorem|corollary)-", "", full)]

    def is_part(claim_id: str) -> bool:
        return any(each.startswith((typed + ".", typed + "-")) for each in spellings(claim_id))

    return [each for each in ids if typed in spellings(each)] or list(filter(is_part, ids))


def find_id(name: str, ids: Collection[str], refusal: str) -> str:
    """The one of `ids` that is meant. `refusal` says what is wrong with any other name."""
    found = matching_ids(name, ids)
    if not found:
        raise InputError(f"{quoted(name)} {refusal}; the choices are {', '.join(ids)}")
    if len(found) > 1:
        raise InputError(f"{quoted(name)} has parts; name one, such as {found[0]}")
    return found[0]


def find_reading(name: str | Reading) -> Reading:
    if isinstance(name, Reading):
        return name
    readings = {reading.name: reading for reading in (PRINTED, REPAIRED)}
    return readings[Located(name, "reading").choice(readings)]
