"""Axioms that have not yet moved to the core."""

from collections.abc import Iterable, Sequence

from onesixth.core import theorems
from onesixth.core.kernel import Formula, Theorem


def axiom(
    sentence: str, formula: Formula, over: Sequence[Formula] = (), because: Iterable[Theorem] = ()
) -> Theorem:
    return theorems.derived(formula, (*because, theorems.axiom(sentence, formula, over)))
