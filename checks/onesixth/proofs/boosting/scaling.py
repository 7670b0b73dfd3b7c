"""The scaling part of Theorem 4.3: a run breaks its clause only if many iterations fail."""

from functools import cache

from onesixth.core.kernel import Theorem
from onesixth.core.model.boosting.runs import BoostedRuns
from onesixth.core.statements import boosting as statements
from onesixth.proofs.boosting.failures import few_iterations_fail
from onesixth.proofs.boosting.memories import confidences_are_in_range, outputs_are_consistent
from onesixth.proofs.boosting.steps import compare_masses, prove_claim
from onesixth.proofs.boosting.votes import true_leaf_wins


@cache
def protocol_scales(runs: BoostedRuns) -> Theorem:
    risks = statements.risks_of(runs)
    within = compare_masses(
        "broken-runs-have-many-failures",
        [(risks.clause_is_broken,), (risks.many_fail,)],
        lambda broken, many_fail: broken <= many_fail,
        by=[true_leaf_wins(runs)],
    )
    always = outputs_are_consistent(runs), confidences_are_in_range(runs)
    facts = [within, few_iterations_fail(runs), *always]
    return prove_claim("protocol-2-scales", statements.scaling(), facts)
