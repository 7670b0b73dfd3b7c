"""Every comparison of the spec with the built-in implementation, or with an adapter.

The claim catalog loads this, so comparisons import Numba only when they run.
"""

from collections.abc import Callable
from functools import partial

from onesixth.conformance import fast_paths
from onesixth.conformance.adapters.sides import Implementation, built_in_side
from onesixth.conformance.comparison import Comparison
from onesixth.conformance.fast_paths import boosting, boosting_corners
from onesixth.conformance.ops import OPS, list_methods, variants
from onesixth.conformance.ops.comparison import op_comparison
from onesixth.conformance.own_ecc.comparison import ecc_comparisons
from onesixth.conformance.party.comparison import party_comparison
from onesixth_spec.constants import Constants

_implementation = partial(built_in_side, "impl")

_ALL: tuple[Comparison, ...] = (
    *(op_comparison(op, _implementation) for op in OPS.values()),
    party_comparison(_implementation, brief=True),
    *variants.COMPARISONS,
    *list_methods.COMPARISONS,
    *fast_paths.COMPARISONS,
    *boosting.COMPARISONS,
    *boosting_corners.COMPARISONS,
)
COMPARISONS = {comparison.name: comparison for comparison in _ALL}


def adapter_comparisons(side_for: Callable[[Constants], Implementation]) -> dict[str, Comparison]:
    """Those that the adapter protocol can express."""
    ops = (op_comparison(op, side_for) for op in OPS.values())
    return {c.name: c for c in (*ops, party_comparison(side_for), *ecc_comparisons(side_for))}


ADAPTER_COMPARISONS = adapter_comparisons(_implementation)
"""For their names, ops and replay, none of which depends on the adapter."""


def claim_id(name: str) -> str:
    return "impl-" + name.replace("_", "-")
