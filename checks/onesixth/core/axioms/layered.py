"""That the definitions in `core.model.layered` are those of the spec's functions that enumerate.

Each sentence goes with the defining equations that it speaks of. So a proof trusts it exactly when
the proof unfolds one of them.
"""

from attrs import evolve

from onesixth.core.kernel import Definition
from onesixth.core.theorems import axiom, derived


def _sentence(subject: str, functions: str) -> str:
    return (
        f"The formulas for {subject} mean what {functions} do, whose source is not read. Each "
        "check compares the two on drawn cases of depth 4 and more."
    )


LISTS = _sentence("L_i and CDec", "`list_by_paths` and `decode_by_paths`")
TREES = _sentence(
    "prefix trees, agreement, sensitivity and L (to which they add the root)",
    "the functions of the spec's `prefix_trees`",
)


def mirroring(sentence: str, definition: Definition) -> Definition:
    """The same definition, whose equation is also trusted to hold of a function of the spec."""
    equation = definition.equation
    trusted = axiom(sentence, equation.formula, definition.parameters)
    return evolve(definition, equation=derived(equation.formula, (equation, trusted)))
