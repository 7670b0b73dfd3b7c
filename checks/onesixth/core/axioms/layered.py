"""That the definitions in `core.model.layered` are those of the spec.

Each sentence goes with the defining equations that it speaks of. So a proof trusts it exactly when
the proof unfolds one of them.
"""

from attrs import evolve

from onesixth.core.kernel import Definition
from onesixth.core.theorems import axiom, derived


def _sentence(subject: str) -> str:
    return (
        f"The formulas for {subject} mean what the spec's functions do. Each check compares the "
        "two on fixed concrete cases."
    )


DISTANCE = _sentence("Hamming distance, and for suffix distance under a positive bound,")
PATHS = _sentence("a path's vertices and its encoding")
LISTS = _sentence("the lists L_i and CDec")
TREES = _sentence("prefix trees, agreement, sensitivity and L (to which they add the root)")
SET_S = _sentence("the set S and its clauses")


def mirroring(sentence: str, definition: Definition) -> Definition:
    """The same definition, whose equation is also trusted to hold of a function of the spec."""
    equation = definition.equation
    trusted = axiom(sentence, equation.formula, definition.parameters)
    return evolve(definition, equation=derived(equation.formula, (equation, trusted)))
