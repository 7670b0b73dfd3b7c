"""Whether a small layered code is sensitive (Definition 5.6), decided by Z3."""

from fractions import Fraction
from functools import partial
from typing import Any

import z3
from attrs import frozen

from onesixth.core.kernel import prove
from onesixth.core.model.arcs import Arc, tabulated
from onesixth.core.solver import Tuning, UnprovedError
from onesixth.core.statements.sensitivity import is_sensitive
from onesixth.core.verdict import rule_on
from onesixth.errors import HarnessError, InputError, quoted
from onesixth.evidence.claim import Verdict
from onesixth.files.numbers import exact
from onesixth.runtime.workers import NoAnswerError, Worker
from onesixth_spec.layered import LayeredCode, Path, Vertex, Word, suffix_distance
from onesixth_spec.prefix_trees import agreement, edges_of, is_tree


@frozen
class Sensitivity:
    """Whether a code is ε-sensitive, and if it is not, the word and prefix tree that show it."""

    verdict: Verdict
    """`proved`, `refuted` or `unknown`. The fields below describe a refutation."""
    word: Word = ()
    """The word with which a prefix tree agrees too much."""
    paths: tuple[Path, ...] = ()
    """The paths to the leaves of a prefix tree."""
    agreement: int = 0
    """The edges of that tree that match the word: more than (1 + ε)·depth."""


def check_sensitivity(
    code: LayeredCode[Vertex],
    *,
    depth: int,
    epsilon: Fraction | float | str,
    timeout: float = 60,
) -> Sensitivity:
    """Prove the first `depth` layers ε-sensitive, or find a word and a prefix tree against it.

    A refutation is confirmed on the spec.

    Args:
        code: A layered code of the spec, with at most 20,000 edges in those layers.
        depth: How many layers below the root count: the n of Definition 5.6.
        epsilon: The ε of that definition, strictly between 0 and 1.
        timeout: The seconds after which the verdict is `unknown`.
    """
    margin = exact(epsilon, "epsilon")
    if not 0 < margin < 1:
        raise InputError(f"epsilon must lie strictly between 0 and 1, not {quoted(margin)}")
    if not timeout > 0:
        raise InputError(f"timeout must be more than 0 seconds, not {quoted(timeout)}")
    layers = tabulated(code, depth)
    try:
        with Worker() as worker:
            found = worker.call(partial(solve, layers, margin), timeout)
    except NoAnswerError:
        return Sensitivity(Verdict.UNKNOWN)
    if found.verdict is Verdict.REFUTED and not is_violation(code, margin, found):
        raise HarnessError("Z3's word and prefix tree do not break sensitivity on the spec")
    return found


def is_violation(code: LayeredCode[Vertex], epsilon: Fraction, found: Sensitivity) -> bool:
    """Whether the paths form a prefix tree with too much agreement, by the spec."""
    word, edges = found.word, edges_of(code.graph, found.paths)
    return (
        all(suffix_distance(code.encode(p), word[: len(p)]) < 1 - epsilon for p in found.paths)
        and is_tree(code.graph, edges)
        and agreement(code, word, edges) == found.agreement > (1 + epsilon) * len(word)
    )


def solve(layers: list[list[Arc]], epsilon: Fraction) -> Sensitivity:
    """Prove the code sensitive, or read a word and a prefix tree off the counter-model."""
    statement = is_sensitive(layers, epsilon)
    try:
        theorem = prove(
            "is-sensitive", statement.conclusion, given=statement.given, effort=Tuning.UNLIMITED
        )
    except UnprovedError as error:
        model = error.failure.model
    else:
        return Sensitivity(rule_on(statement, theorem).verdict)
    if model is None:
        return Sensitivity(Verdict.UNKNOWN)

    def true_keys(variables: dict[Any, Any]) -> list[Any]:
        return [key for key, variable in variables.items() if z3.is_true(model.eval(variable))]

    word = tuple(true_keys(symbols)[0] for symbols in statement.said)
    return _refutation([true_keys(edges) for edges in statement.used], word)


def _refutation(tree: list[list[Arc]], word: Word) -> Sensitivity:
    reached, leaves, agreed = {0: ""}, [], 0
    for arcs, symbol in zip(tree, word, strict=True):
        leaves += [path for at, path in reached.items() if all(arc[0] != at for arc in arcs)]
        reached = {head: reached[tail] + edge for tail, edge, head, _ in arcs}
        agreed += sum(label == symbol for *_, label in arcs)
    return Sensitivity(Verdict.REFUTED, word, (*leaves, *reached.values()), agreed)
