"""The conformance suite as a test in a user's own pytest file."""

from collections.abc import Callable
from os import PathLike

import pytest

from onesixth.conformance.adapters.process import DEFAULT_TIMEOUT
from onesixth.conformance.diffing import diff
from onesixth.conformance.ops import OPS


def conformance_tests(
    adapter: object,
    *,
    seed: int = 0,
    size: int = 1,
    witness_folder: str | PathLike[str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Callable[[str], None]:
    """A test for each op, to be assigned to a name that starts with `test_`.

    `adapter` is what `diff` takes as `against`. Ops that it lacks are skipped.
    """
    if adapter is None:
        raise TypeError("conformance_tests needs an adapter, not None")

    @pytest.mark.parametrize("op", list(OPS))
    def test(op: str) -> None:
        report = diff(
            op,
            against=adapter,
            seed=seed,
            size=size,
            witness_folder=witness_folder,
            timeout=timeout,
        )
        if report.lacking:
            pytest.skip(f"{report.against} does not have the op {op}")
        (outcome,) = report.outcomes
        if not outcome.agrees:
            lines = [f"{op} ({outcome.definition})", *report.problem(outcome)]
            pytest.fail("\n".join(lines), pytrace=False)

    return test
