"""The implementation agrees with the spec: one claim for each comparison that `diff` runs."""

from functools import partial

from onesixth.conformance.adapters.sides import refuse_changed_rules
from onesixth.conformance.comparison import Comparison, Trial, run_comparison
from onesixth.conformance.disagreement import describe, disagreement_witness
from onesixth.conformance.registry import COMPARISONS, claim_id
from onesixth.evidence.claim import Claim, Finding, Request, Verdict, held

_DEEP_SIZE = 10


def _check(comparison: Comparison, request: Request) -> Finding:
    from onesixth.runtime.compilation import compile_off_the_clock

    refuse_changed_rules(request.constants)
    compile_off_the_clock()
    size = _DEEP_SIZE if request.deep else 1
    trial = Trial(seed=request.seed, size=size, constants=request.constants)
    outcome = run_comparison(comparison, trial)
    scope, details = comparison.scope, {"coverage": outcome.coverage}
    if failure := outcome.failure:
        witness = disagreement_witness(comparison.name, failure, request.constants)
        note = describe(failure.difference, "the implementation")
        return Finding(Verdict.REFUTED, scope, outcome.cases, (), (witness,), (note,), details)
    if outcome.unreached:
        notes = tuple(f"never reached: {label}" for label in outcome.unreached)
        return Finding(Verdict.VACUOUS, scope, outcome.cases, notes=notes, details=details)
    return held(Verdict.SAMPLED, scope, outcome.cases, details=details)


CLAIMS = tuple(
    Claim(
        id=claim_id(comparison.name),
        title=f"Spec and implementation agree on {comparison.name} ({comparison.definition})",
        hypothesis="the spec and the implementation are given the same input",
        conclusion="their results are the same",
        check=partial(_check, comparison),
        expected=Verdict.SAMPLED,
        follows_variant=comparison.follows_variant,
        effort=comparison.effort,
        # These two decode the same words.
        shares="decoding" if comparison.name in ("list", "decode") else "",
    )
    for comparison in COMPARISONS.values()
)
