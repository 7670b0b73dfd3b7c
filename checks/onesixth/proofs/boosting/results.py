"""Each claim of Section 4 with its statement and its proof."""

from collections.abc import Callable

from attrs import frozen

from onesixth.core.kernel import Theorem
from onesixth.core.model.boosting.runs import BoostedRuns
from onesixth.core.statement import Statement
from onesixth.core.statements import boosting as statements
from onesixth.proofs.boosting.failures import few_iterations_fail
from onesixth.proofs.boosting.iterations import iteration_seldom_fails
from onesixth.proofs.boosting.memories import confidences_are_in_range, outputs_are_consistent
from onesixth.proofs.boosting.scaling import protocol_scales
from onesixth.proofs.boosting.votes import true_leaf_wins


@frozen
class BoostingResult:
    state: Callable[[], Statement]
    prove: Callable[[BoostedRuns], Theorem]


RESULTS = {
    "theorem-4.3-consistency": BoostingResult(statements.consistency, outputs_are_consistent),
    "theorem-4.3-confidence": BoostingResult(statements.confidence, confidences_are_in_range),
    "theorem-4.3-votes": BoostingResult(statements.votes, true_leaf_wins),
    "theorem-4.3-scaling": BoostingResult(statements.scaling, protocol_scales),
    "lemma-4.4": BoostingResult(statements.lemma_4_4, iteration_seldom_fails),
    "lemma-4.5": BoostingResult(statements.lemma_4_5, few_iterations_fail),
}
