"""The `variant` argument of the API and of the commands."""

from os import PathLike

from onesixth.files.documents import read_toml
from onesixth.files.located import Located
from onesixth.files.variant import constants_document, read_constants
from onesixth_spec.constants import PAPER, Constants


def load_variant(path: str | PathLike[str]) -> Constants:
    """The paper's constants, changed as a TOML file says."""
    return read_constants(read_toml(path))


def variant_constants(variant: Constants | str | PathLike[str] | None) -> Constants:
    """The constants for an API's `variant` argument. A record gets the same checks as a file."""
    if isinstance(variant, Constants):
        return read_constants(Located(constants_document(variant), "variant"))
    return PAPER if variant is None else load_variant(variant)
