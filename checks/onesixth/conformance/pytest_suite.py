"""The conformance suite as a test in a user's own pytest file."""

from collections.abc import Callable
from os import PathLike

import pytest

from onesixth.conformance.adapters.process import DEFAULT_TIMEOUT
from onesixth.conformance.diffing import diff
from onesixth.conformance.registry import ADAPTER_COMPARISONS
from onesixth_spec.constants import Constants


def conformance_tests(
    adapter: object,
    *,
    seed: int = 0,
    size: int = 1,
    witness_folder: str | PathLike[str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    variant: Constants | str | PathLike[str] | None = None,
) -> Callable[[str], None]:
    """A pytest test for each comparison, to be assigned to a name that starts with `test_`.

    A comparison whose ops the adapter lacks is skipped.

    Args:
        adapter: A shell command, a list of arguments, or an object or module with a function for
            each op.
        seed: The seed of the generated cases.
        size: Multiplies the number of generated cases.
        witness_folder: Where disagreements are saved. Those already there are tried first.
        timeout: The seconds to wait for each reply from a command.
        variant: Changed constants or rules for the spec to follow, as a file or a `Constants`.
    """
    if adapter is None:
        raise TypeError("conformance_tests needs an adapter, not None")

    @pytest.mark.parametrize("op", list(ADAPTER_COMPARISONS))
    def test(op: str) -> None:
        report = diff(
            op,
            against=adapter,
            variant=variant,
            seed=seed,
            size=size,
            witness_folder=witness_folder,
            timeout=timeout,
        )
        if report.lacking:
            ops = " and ".join(ADAPTER_COMPARISONS[op].ops)
            pytest.skip(f"{report.against} does not have the op {ops}")
        (outcome,) = report.outcomes
        if not outcome.agrees:
            lines = [f"{op} ({outcome.definition})", *report.problem(outcome)]
            pytest.fail("\n".join(lines), pytrace=False)

    return test
