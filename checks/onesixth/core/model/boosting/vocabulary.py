"""The names for all that happens in a run of Protocol 2, and the sizes that fix the protocol.

Runs are numbered: `BOOSTED_RUN` fixes every coin and every move of the adversary. What is proved
of it holds for every run, whatever the inner scheme did. The names also have values after the last
iteration, as if the run went on. No statement speaks of those.
"""

from collections.abc import Callable
from typing import Any

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, assume
from onesixth.core.model.boosting.transcripts import (
    BOOL,
    INNER,
    INT,
    N0,
    REAL,
    ProtocolNode,
    size_of,
)
from onesixth.core.symbolic.terms import larger
from onesixth_spec.noiseless import Role

BOOSTED_RUN, ITERATION = z3.Ints("boosted_run iteration")
CHUNK, BETA, SEARCH_LENGTH = z3.Ints("chunk beta search_length")
RHO, EPSILON = z3.Reals("rho epsilon")

SIZES = assume(
    "n0, ℓ and β are positive, and tree intersection takes an even number of bits",
    z3.And(N0 >= 1, CHUNK >= 1, BETA >= 1, SEARCH_LENGTH >= 0, SEARCH_LENGTH % 2 == 0),
)
SCALE = assume("ρ > 0 and 0 < ε < 1/4", z3.And(RHO > 0, EPSILON > 0, 4 * EPSILON < 1))


def of_run(name: str, *sorts: Any) -> Callable[..., Formula]:
    """A function about which nothing is known yet. It may differ from run to run."""
    function = z3.Function(name, INT, *sorts)
    return lambda *arguments: function(BOOSTED_RUN, *arguments)


def node_of_run(name: str, *sorts: Any) -> Callable[..., ProtocolNode]:
    length, number = (of_run(f"{name}_{part}", *sorts, INT) for part in ("length", "number"))
    return lambda *arguments: ProtocolNode(length(*arguments), number(*arguments))


corruption = of_run("corruption", INT, REAL)
"""δ_i."""
noiseless = of_run("noiseless", INT, INNER)
"""The transcript of an iteration's inner protocol, had there been no noise."""


@frozen(eq=False)
class PartyNames:
    """One party's part. Each function takes an iteration first."""

    holds: Callable[..., Formula]
    """Whether a node is in its tree, before the iteration."""
    has: Callable[..., Formula]
    """Whether a node is a key of its weights."""
    weight: Callable[..., Formula]
    total: Callable[..., Formula]
    """The sum of its weights."""
    heard: Callable[..., Formula]
    """The transcript that the inner scheme gives it."""
    confidence: Callable[..., Formula]
    finishes: Callable[..., Formula]
    """Whether its search ends within so many first bits of an inner transcript."""
    finds: Callable[..., ProtocolNode]
    """The path with which that search ends."""
    searches_with: Callable[..., Formula]
    """Whether the bit that its search wants sent next is 1, while that has not ended."""


NAMES = {
    role: PartyNames(
        of_run(f"{role}_holds", INT, INT, INT, BOOL),
        of_run(f"{role}_has", INT, INT, INT, BOOL),
        of_run(f"{role}_weight", INT, INT, INT, REAL),
        of_run(f"{role}_total", INT, REAL),
        of_run(f"{role}_heard", INT, INNER),
        of_run(f"{role}_confidence", INT, REAL),
        of_run(f"{role}_finishes", INT, INNER, INT, BOOL),
        node_of_run(f"{role}_finds", INT, INNER, INT),
        of_run(f"{role}_searches_with", INT, INNER, INT, BOOL),
    )
    for role in Role
}


def all_that_was_heard(role: Role) -> tuple[Formula, Formula, Formula]:
    """The arguments of `finishes` and `finds` for the party's transcript in `ITERATION`."""
    word = NAMES[role].heard(ITERATION)
    return ITERATION, word, larger(size_of(word), 0)


def finished(role: Role) -> Formula:
    """The party's search ends within the transcript that the inner scheme gives it."""
    return NAMES[role].finishes(*all_that_was_heard(role))


def found(role: Role) -> ProtocolNode:
    """The path with which that search ends."""
    return NAMES[role].finds(*all_that_was_heard(role))


INNER_RANGES = assume(
    "the inner scheme's confidences lie in [0, 1], and δ_i ≥ 0",
    z3.And(
        corruption(ITERATION) >= 0,
        *(NAMES[role].confidence(ITERATION) >= 0 for role in Role),
        *(NAMES[role].confidence(ITERATION) <= 1 for role in Role),
    ),
    [BOOSTED_RUN, ITERATION],
)
