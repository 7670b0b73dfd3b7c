"""Calculations of the paper, each written once and then evaluated on fractions or proved by Z3.

A witness replays on these with no solver loaded. `core.statements.arithmetic` states them for all
numbers.
"""

from collections.abc import Sequence
from typing import Any

from attrs import frozen

BOOSTING_LOSS = 4
"""The scheme of Theorem 4.3 scales with 4ε in the place of Definition 4.2's ε."""
MAIN_LOSS = 1224
"""That of Theorem 6.6 scales with 1224ε."""


@frozen(eq=False)
class Deduction:
    """Its parts are booleans when its numbers are fractions, and terms when they are Z3's."""

    name: str
    given: Sequence[Any]
    then: Any


# The end of the proof of Theorem 4.3.


def vote_threshold(rho: Any, epsilon: Any, delta: Any, repaired: bool) -> Any:
    """The δ below which the proof concludes that both outputs are right."""
    return (1 - BOOSTING_LOSS * epsilon - (0 if repaired else delta / rho)) * rho


# The union bound in the proof of Theorem 5.7.


def exponents(n: Any, epsilon: Any, log_inputs: Any, log_outputs: Any, repaired: bool) -> list[Any]:
    """The logarithm of each line of the proof's last display."""
    base, terms = 3 + 2 * log_inputs, (1 + 1 / epsilon) * n - 1
    kept = epsilon if repaired else 0
    return [
        n * log_outputs + (base - epsilon * log_outputs) * terms,
        base * terms - (epsilon * n - epsilon) * log_outputs,
        base * terms - (1 + log_inputs) * 6 * (n - 1) / epsilon,
        base * terms - base * 2 * (n - 1) / epsilon,
        -base * ((1 - epsilon) * n - 2 + kept) / epsilon,
        -n / (4 * epsilon),
    ]


def last_display(
    n: Any, epsilon: Any, log_inputs: Any, log_outputs: Any, repaired: bool
) -> list[Deduction]:
    given = [epsilon > 0, 2 * epsilon < 1, (1 - epsilon) * n >= 2, log_inputs >= 0]
    given += [epsilon * epsilon * log_outputs > 6 * (1 + log_inputs)]
    # All that is needed of n being whole. The last step fails for a real n just over 2.
    given += [n >= 3, (n - 3) * (n - 4) >= 0]
    lines = exponents(n, epsilon, log_inputs, log_outputs, repaired)
    names = ("regroup", "alphabet", "common-base", "collect", "last-step")
    return [
        Deduction("ratio-under-a-quarter", given, 3 + 2 * log_inputs - epsilon * log_outputs <= -2),
        *(Deduction(name, given, lines[i] <= lines[i + 1]) for i, name in enumerate(names)),
    ]


# The end of the proof of Theorem 6.6.


def split(epsilon: Any, repaired: bool) -> Any:
    """The α below which the proof promises the right transcript."""
    return (1 - (MAIN_LOSS if repaired else 6 * MAIN_LOSS) * epsilon) / 6


def margin(n0: Any, epsilon: Any, alpha: Any) -> Any:
    """(K/2)·(1 − 6α − 1224ε)."""
    return n0 / epsilon / 2 * (1 - 6 * alpha - MAIN_LOSS * epsilon)


def thresholds(n0: Any, epsilon: Any, alpha: Any, repaired: bool) -> list[Any]:
    """What Φ_K − Φ_0 is compared with in lines 2, 3 and 4 of the last display."""
    rounds, surplus = n0 / epsilon, margin(n0, epsilon, alpha)
    rest = -rounds / 2 + 3 * rounds * epsilon + 3 * alpha * rounds + 600 * rounds * epsilon + 5
    return [n0 + 2 + surplus + rest, n0 + 2 + (surplus if repaired else -surplus) + rest, -n0]


def closing_steps(n0: Any, epsilon: Any, alpha: Any, repaired: bool) -> list[Deduction]:
    given = [n0 >= 2, epsilon > 0, 6 * epsilon < 1, alpha >= 0, alpha <= 1]
    second, third, fourth = thresholds(n0, epsilon, alpha, repaired)
    first_clause = 6 * alpha < 1 - MAIN_LOSS * epsilon
    return [
        Deduction("substitute-R", given, second <= third),
        Deduction("simplify", given, third <= fourth),
        Deduction("azuma", given, n0 * n0 / (2 * (n0 / epsilon) * 400) >= epsilon * n0 / 800),
        Deduction("split", [*given, first_clause], alpha < split(epsilon, repaired)),
    ]
