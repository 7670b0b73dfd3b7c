"""Every comparison of the spec with the built-in implementation.

Loading it loads each module's `COMPARISONS`, so those modules import Numba and Hypothesis only
inside `run` and `rerun`.
"""

from importlib import import_module
from importlib.util import find_spec

from onesixth.conformance.comparison import Comparison

_MODULES = ("onesixth.conformance.fast_paths", "onesixth.conformance.boosting")


def claim_id(comparison: Comparison) -> str:
    return "impl-" + comparison.name.replace("_", "-")


def in_process_comparisons() -> tuple[Comparison, ...]:
    modules = (import_module(name) for name in _MODULES if find_spec(name))
    return tuple(comparison for module in modules for comparison in module.COMPARISONS)
