"""Every comparison of the spec with the built-in implementation.

The claim catalog loads this, so comparisons import Numba and Hypothesis only when they run.
"""

from functools import partial

from onesixth.conformance import fast_paths
from onesixth.conformance.adapters.sides import built_in_side
from onesixth.conformance.comparison import Comparison
from onesixth.conformance.fast_paths import boosting, boosting_corners
from onesixth.conformance.ops import OPS, list_methods, variants
from onesixth.conformance.ops.comparison import op_comparison

_ALL: tuple[Comparison, ...] = (
    *(op_comparison(op, partial(built_in_side, "impl")) for op in OPS.values()),
    *variants.COMPARISONS,
    *list_methods.COMPARISONS,
    *fast_paths.COMPARISONS,
    *boosting.COMPARISONS,
    *boosting_corners.COMPARISONS,
)
COMPARISONS = {comparison.name: comparison for comparison in _ALL}


def claim_id(name: str) -> str:
    return "impl-" + name.replace("_", "-")
