"""Each claim's theorem, with the only hypotheses that its statement may keep."""

from collections.abc import Callable

from attrs import frozen

from onesixth.core.kernel import Theorem
from onesixth.proofs.boosting.failures import SMALL_RISKS, failure_lemma
from onesixth.proofs.boosting.iterations import DISTRIBUTION, iteration_lemma
from onesixth.proofs.boosting.memories import confidences_are_in_range, outputs_are_consistent
from onesixth.proofs.boosting.runs import boosted_runs
from onesixth.proofs.boosting.scaling import protocol_scales
from onesixth.proofs.boosting.vocabulary import INNER_RANGES, SCALE, SIZES
from onesixth.proofs.boosting.votes import vote_lemma


@frozen(eq=False)
class StatedTheorem:
    theorem: Theorem
    hypotheses: tuple[Theorem, ...]


def _consistency() -> StatedTheorem:
    return StatedTheorem(outputs_are_consistent(boosted_runs()), (SIZES,))


def _confidence() -> StatedTheorem:
    return StatedTheorem(confidences_are_in_range(boosted_runs()), (SIZES, INNER_RANGES))


def _votes() -> StatedTheorem:
    lemma = vote_lemma(boosted_runs())
    return StatedTheorem(lemma.theorem, (SIZES, SCALE, INNER_RANGES, lemma.paper_sizes))


def _one_iteration() -> StatedTheorem:
    lemma = iteration_lemma(boosted_runs())
    return StatedTheorem(lemma.theorem, (SIZES, SCALE, DISTRIBUTION, lemma.inner_scheme_scales))


def _few_failures() -> StatedTheorem:
    lemma = failure_lemma(boosted_runs())
    more = SMALL_RISKS, lemma.coins_are_failures
    return StatedTheorem(lemma.theorem, (*_one_iteration().hypotheses, *more))


def _scaling() -> StatedTheorem:
    hypotheses = (*_votes().hypotheses, *_few_failures().hypotheses)
    return StatedTheorem(protocol_scales(boosted_runs()), hypotheses)


STATED: dict[str, Callable[[], StatedTheorem]] = {
    "theorem-4.3-consistency": _consistency,
    "theorem-4.3-confidence": _confidence,
    "theorem-4.3-votes": _votes,
    "theorem-4.3-scaling": _scaling,
    "lemma-4.4": _one_iteration,
    "lemma-4.5": _few_failures,
}
