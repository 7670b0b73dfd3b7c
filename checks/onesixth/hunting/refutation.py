"""From a failed proof to a witness: a run of real bits that replays on the spec."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from attrs import evolve

from onesixth.core.variants.applying import applied
from onesixth.errors import HarnessError
from onesixth.evidence.claim import Finding, Verdict
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth.hunting.aims import FAR_APART, STANDARD_SIZES
from onesixth.hunting.beam_search import BEAM_NOTE, BeamSearch
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.guided_search import GuidedSearch
from onesixth.hunting.hint import Hint
from onesixth.hunting.lemma_judge import LemmaJudge
from onesixth.hunting.plans import plans
from onesixth.hunting.realisation import Plan, UnrealisedError, realise
from onesixth.hunting.rule_faults import describe_fault, describe_hint
from onesixth.hunting.runs import TrialRound
from onesixth.hunting.shortening import shortened
from onesixth.hunting.target import HuntTarget
from onesixth.rounds.story import mending_repairs, replay
from onesixth_spec.readings import Repair

_MOST_VIOLATIONS, _MOST_PLANS = 6, 3
"""How many are tried in bits, before the search gives up."""
_HOW = "found by a guided search on the spec, and shortened; it may not be the shortest"


def refuted_by(target: HuntTarget, plan: Plan, cases: int, note: str) -> Finding:
    """The finding for a plan, once its witness file has replayed."""
    witness, playback = realise(plan, target.seed)
    if not (story := replay(Located(jsonable(witness), "witness"))).reproduced:
        raise HarnessError(f"the witness found does not replay: {'; '.join(story.mismatches)}")
    found = evolve(target, n0=plan.scenario.n0, epsilon=plan.scenario.epsilon)
    scope = found.scope(f"round {witness['round']}")
    details = {"mended_by": next(iter(mending_repairs(playback)), None)}
    return Finding(Verdict.REFUTED, scope, cases, (), (witness,), (note,), details)


def refute(target: HuntTarget, hints: Iterable[Hint], *, exact_size: bool = False) -> Finding:
    """`refuted` with one witness, or else `unknown` with the state at which the proof failed.

    Hints are taken one at a time, as they are needed. The witness may have any n0, ε and length,
    unless `exact_size` holds it to the target's.
    """
    with applied(target.constants):
        return _refute(target, hints, exact_size)


def _refute(target: HuntTarget, hints: Iterable[Hint], exact_size: bool) -> Finding:
    judge = LemmaJudge([target.claim], target.reading)
    search = GuidedSearch(
        target.constants,
        judge,
        seed=target.seed,
        most_rounds=target.rounds if exact_size else None,
        exact_size=exact_size,
    )
    sizes = [Hint(n0=target.n0, epsilon=target.epsilon)]
    sizes += [size for size in STANDARD_SIZES if not exact_size and size not in sizes]
    problems: list[str] = []

    def in_bits(trial: TrialRound) -> Finding | None:
        for plan in islice(plans(target, trial, judge), _MOST_PLANS):
            try:
                return refuted_by(target, plan, search.budget.judged, _HOW)
            except UnrealisedError as error:
                problems.append(str(error))
        return None

    if not exact_size and (finding := _with_shared_label(target)):
        return finding
    for trial in islice(search.violations(hints, sizes), _MOST_VIOLATIONS):
        short = shortened(trial, judge, keep_size=exact_size)
        if finding := in_bits(short) or in_bits(trial):
            faults = [describe_fault(fault) for fault in [search.budget.fault] if fault]
            return evolve(finding, notes=(*finding.notes, *faults))
        problems.append("a run breaks the claim by its distances, but on no code that was tried")
    return _nothing_found(search, problems[:1])


def _with_shared_label(target: HuntTarget) -> Finding | None:
    """The paper's ρ is never negative on an injective code, which is all that the guided search
    uses. So as printed, Lemma 6.11(1) needs the beam search's other codes."""
    if target.claim != "lemma-6.11.1" or target.reading.has(Repair.CLEAN_QUESTIONS):
        return None
    if impossible_ecc(target.constants, FAR_APART.epsilon):
        return None
    target = evolve(target, n0=FAR_APART.n0, epsilon=FAR_APART.epsilon, rounds=2 * FAR_APART.n0)
    beam = BeamSearch(target)
    # Rules that fail are left to the guided search, which says where.
    with suppress(Exception):
        if plan := beam.run():
            return refuted_by(target, plan, beam.judged, BEAM_NOTE)
    return None


def _nothing_found(search: GuidedSearch, problems: list[str]) -> Finding:
    judged = search.budget.judged
    unknown = Finding(Verdict.UNKNOWN, "nothing established", judged)
    if search.budget.fault:
        fault = describe_fault(search.budget.fault)
        return evolve(unknown, notes=(fault,), details={"spec_fault": fault})
    notes = []
    for hint in search.hints[:1]:
        why = f" ({hint.reason})" if hint.reason else ""
        notes.append(f"the proof fails{why} at: {describe_hint(hint)}")
        if hint.round is not None:
            reached = "a run reaches that state, but does not break the claim there"
            notes.append(reached if hint in search.reached else "no run to that state was found")
    notes += problems or [
        f"a guided search on the spec found nothing in {judged:,} rounds, which rules nothing out"
    ]
    return evolve(unknown, notes=tuple(notes))
