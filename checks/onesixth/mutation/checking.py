"""The comparisons, made as cheap as they can be for running once for each mutant."""

from collections import Counter
from collections.abc import Callable
from functools import cache, partial

from onesixth.conformance.adapters.requests import Arguments, read_request
from onesixth.conformance.adapters.results import reply_difference
from onesixth.conformance.adapters.sides import built_in_side
from onesixth.conformance.comparison import Trial, run_comparison
from onesixth.conformance.ops import OPS
from onesixth.conformance.registry import COMPARISONS
from onesixth.conformance.vectors import op_vectors
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth.runtime.forking import in_fork

Check = Callable[[], bool]
"""Says whether a comparison passes."""


def _recorded(op: str) -> list[tuple[Arguments, object]]:
    """The op's fixed requests with their results. One of each kind comes first, to kill early."""
    seen: Counter[tuple[str, ...]] = Counter()
    ranked = []
    for vector in op_vectors(OPS[op]):
        seen[vector.labels] += 1
        _, arguments = read_request(Located(vector.request, "request"))
        ranked.append((seen[vector.labels], arguments, vector.result))
    return [(arguments, result) for _, arguments, result in sorted(ranked, key=lambda row: row[0])]


@cache
def _recorded_once(op: str) -> list[tuple[Arguments, object]]:
    return in_fork(partial(_recorded, op))


def check_named(name: str, mutated_side: str) -> Check:
    if name not in OPS:
        return lambda: run_comparison(COMPARISONS[name], Trial(shrink=False)).agrees
    # The side that is not mutated would give the same results each time, so they are recorded.
    answer, cases = built_in_side(mutated_side).ops[name], _recorded_once(name)
    return lambda: (
        not any(
            reply_difference(name, result, {"result": jsonable(answer(**arguments))})
            for arguments, result in cases
        )
    )
