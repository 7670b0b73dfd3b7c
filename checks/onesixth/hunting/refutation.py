"""From a failed proof to a witness: a run of real bits that replays on the spec."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from attrs import evolve

from onesixth.core.variants.applying import applied
from onesixth.errors import HarnessError
from onesixth.evidence.claim import Finding, Verdict
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth.hunting.aims import FAR_APART, STANDARD_SIZES
from onesixth.hunting.beam_search import WIDTH, beam_trials
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.hunting.guided_search import WORK, GuidedSearch
from onesixth.hunting.hint import Hint
from onesixth.hunting.lemma_judge import LemmaJudge
from onesixth.hunting.plans import plans
from onesixth.hunting.realisation import Plan, UnrealisedError, realise
from onesixth.hunting.rule_faults import describe_fault, describe_hint
from onesixth.hunting.runs import SearchBudget, TrialRound
from onesixth.hunting.shortening import shortened
from onesixth.hunting.target import HuntTarget
from onesixth.rounds.story import mending_repairs, replay
from onesixth_spec.readings import Repair

_MOST_VIOLATIONS, _MOST_PLANS = 6, 3
"""A search gives up after so many violations, and plans for each, fail in real bits."""
_GUIDED, _SHORTENED = "a guided search on the spec", ", and shortened; it may not be the shortest"
_BEAM = f"a beam search of width {WIDTH} with the real decoder"


def refuted_by(target: HuntTarget, plan: Plan, cases: int, note: str) -> Finding:
    """The finding for a plan, once its witness file has replayed."""
    witness, playback = realise(target, plan)
    if not (story := replay(Located(jsonable(witness), "witness"))).reproduced:
        raise HarnessError(f"the witness found does not replay: {'; '.join(story.mismatches)}")
    found = evolve(target, n0=witness["n0"], epsilon=witness["epsilon"])
    scope = found.scope(f"round {witness['round']}")
    mended_by = next(iter(mending_repairs(playback)), None)
    return Finding(Verdict.REFUTED, scope, cases, (), (witness,), (note,), mended_by=mended_by)


def refute(target: HuntTarget, hints: Iterable[Hint], *, exact_size: bool = False) -> Finding:
    """`refuted` with one witness, or else `unknown` with the state at which the proof failed.

    Hints are taken one at a time, as they are needed. The witness may have any n0, ε and length,
    unless `exact_size` holds it to the target's, which is then the scope of an `unknown`.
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
    if not exact_size and (finding := _with_shared_label(target)):
        return finding
    violations = search.violations(hints, sizes)
    pairs = ([shortened(trial, judge, keep_size=exact_size), trial] for trial in violations)
    trials = islice(chain.from_iterable(pairs), 2 * _MOST_VIOLATIONS)
    finding = _first_in_bits(target, trials, judge, search.budget, _GUIDED, _SHORTENED)
    if finding.witnesses or exact_size:
        return finding
    where = () if finding.spec_fault else _where_the_proof_fails(search)
    return evolve(finding, scope="nothing established", notes=(*where, *finding.notes))


def refute_by_beam(target: HuntTarget) -> Finding:
    """`refuted` or `unknown`, by the beam search. The variant's rules must be in force."""
    judge, budget = LemmaJudge([target.claim], target.reading), SearchBudget(WORK)

    def violations() -> Iterator[TrialRound]:
        for trial in beam_trials(target, budget):
            budget.judged += 1
            if judge(trial):
                yield trial

    trials = islice(violations(), _MOST_VIOLATIONS)
    return _first_in_bits(target, trials, judge, budget, _BEAM, "; it may not be shortest")


def _first_in_bits(
    target: HuntTarget,
    trials: Iterable[TrialRound],
    judge: LemmaJudge,
    budget: SearchBudget,
    method: str,
    caveat: str,
) -> Finding:
    """A witness from the first of these violations that real bits can make, or why there is none.
    `method` names the search, and `caveat` says how short its witnesses are."""
    problems = []
    for trial in trials:
        for plan in islice(plans(target, trial, judge), _MOST_PLANS):
            try:
                finding = refuted_by(target, plan, budget.judged, f"found by {method}{caveat}")
            except UnrealisedError as error:
                problems.append(str(error))
            else:
                faults = [describe_fault(budget.fault)] if budget.fault else []
                return evolve(finding, notes=(*finding.notes, *faults))
        problems.append("a run breaks the claim by its distances, but on no code that was tried")
    unknown = Finding(Verdict.UNKNOWN, target.scope(), budget.judged)
    if budget.fault:
        fault = describe_fault(budget.fault)
        return evolve(unknown, notes=(fault,), details={"spec_fault": fault}, spec_fault=fault)
    problems.append(f"{method} found nothing in {budget.judged:,} rounds, which rules nothing out")
    return evolve(unknown, notes=(problems[0],))


def _with_shared_label(target: HuntTarget) -> Finding | None:
    """The paper's ρ is never negative on an injective code, which is all that the guided search
    uses. So as printed, Lemma 6.11(1) needs the beam search's other codes."""
    if target.claim != "lemma-6.11.1" or target.reading.has(Repair.CLEAN_QUESTIONS):
        return None
    if impossible_ecc(target.constants, FAR_APART.epsilon):
        return None
    target = evolve(target, n0=FAR_APART.n0, epsilon=FAR_APART.epsilon, rounds=2 * FAR_APART.n0)
    # Rules that fail are left to the guided search, which says where.
    with suppress(Exception):
        if (finding := refute_by_beam(target)).witnesses:
            return finding
    return None


def _where_the_proof_fails(search: GuidedSearch) -> Iterator[str]:
    for hint in search.hints[:1]:
        why = f" ({hint.reason})" if hint.reason else ""
        yield f"the proof fails{why} at: {describe_hint(hint)}"
        if hint in search.reached and hint.round is not None:
            yield "a run reaches that state, but does not break the claim there"
        elif hint.round is not None:
            yield "no run to that state was found"
