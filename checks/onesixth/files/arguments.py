"""Arguments that several functions of the API take, each checked in one way."""

from collections.abc import Iterable
from numbers import Real
from os import PathLike
from pathlib import Path

from onesixth.errors import InputError, quoted
from onesixth.files.located import Located


def one_or_several(given: object) -> Iterable[object]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def checked_path(given: object, name: str) -> Path:
    if not isinstance(given, str | PathLike):
        raise InputError(f"{name}: expected the name of a file, not {quoted(given)}")
    return Path(given)


def claim_paths(given: object) -> tuple[Path, ...]:
    return tuple(checked_path(each, "claim_files") for each in one_or_several(given))


def claim_name(given: object) -> str:
    if not isinstance(given, str):
        raise InputError(
            f'name a claim by its id, such as "lemma-6.12", and not by a {type(given).__name__}; '
            "for one of your own, give what step_claim or code_claim returned"
        )
    return given


def checked_seed(given: object) -> int:
    return Located(given, "seed").integer(0, 2**63 - 1)


def checked_timeout(given: object) -> float | None:
    if given is None:
        return None
    if not isinstance(given, Real) or not float(given) > 0:
        raise InputError(f"timeout must be more than 0 seconds, not {quoted(given)}")
    return float(given)
