"""A conformance harness for Gupta and Zhang's interactive coding scheme (arXiv 2207.01144).

The names here are the public API. They load on first use, so importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from onesixth.claims.code_cases import CodeCase as CodeCase
    from onesixth.claims.model import Verdict as Verdict
    from onesixth.claims.own import code_claim as code_claim
    from onesixth.claims.own import step_claim as step_claim
    from onesixth.claims.runner import CheckReport as CheckReport
    from onesixth.claims.runner import check as check
    from onesixth.claims.steps import Step as Step
    from onesixth.errors import HarnessError as HarnessError
    from onesixth.errors import InputError as InputError
    from onesixth.files.variant import load_variant as load_variant
    from onesixth.solving.sensitivity import Sensitivity as Sensitivity
    from onesixth.solving.sensitivity import check_sensitivity as check_sensitivity
    from onesixth.solving.hunt import HuntResult as HuntResult
    from onesixth.solving.hunt import hunt as hunt
    from onesixth.witnesses.replay import replay as replay
    from onesixth.witnesses.story import Story as Story
    from onesixth_spec.constants import Constants as Constants

_HOMES = {
    "CheckReport": "onesixth.claims.runner",
    "CodeCase": "onesixth.claims.code_cases",
    "Constants": "onesixth_spec.constants",
    "HarnessError": "onesixth.errors",
    "HuntResult": "onesixth.solving.hunt",
    "InputError": "onesixth.errors",
    "Sensitivity": "onesixth.solving.sensitivity",
    "Step": "onesixth.claims.steps",
    "Story": "onesixth.witnesses.story",
    "Verdict": "onesixth.claims.model",
    "check": "onesixth.claims.runner",
    "check_sensitivity": "onesixth.solving.sensitivity",
    "code_claim": "onesixth.claims.own",
    "hunt": "onesixth.solving.hunt",
    "load_variant": "onesixth.files.variant",
    "replay": "onesixth.witnesses.replay",
    "step_claim": "onesixth.claims.own",
}

__all__ = list(_HOMES)


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'onesixth' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
