"""A conformance harness for Gupta and Zhang's interactive coding scheme (arXiv 2207.01144).

The names here are the public API. They load on first use, so importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from onesixth.claims.model import Verdict as Verdict
    from onesixth.claims.runner import CheckReport as CheckReport
    from onesixth.claims.runner import check as check
    from onesixth.errors import HarnessError as HarnessError
    from onesixth.errors import InputError as InputError
    from onesixth.files.variant import load_variant as load_variant
    from onesixth.witnesses.replay import replay as replay
    from onesixth.witnesses.story import Story as Story
    from onesixth_spec.constants import Constants as Constants

_HOMES = {
    "CheckReport": "onesixth.claims.runner",
    "Constants": "onesixth_spec.constants",
    "HarnessError": "onesixth.errors",
    "InputError": "onesixth.errors",
    "Story": "onesixth.witnesses.story",
    "Verdict": "onesixth.claims.model",
    "check": "onesixth.claims.runner",
    "load_variant": "onesixth.files.variant",
    "replay": "onesixth.witnesses.replay",
}

__all__ = list(_HOMES)


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'onesixth' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
