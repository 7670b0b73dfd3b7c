"""`mutate --proofs`: whether the proofs notice a fault in the code that they are about.

A mutant may well keep a proof, since many a change leaves a lemma true. It must never keep the
proof of a lemma that a run of it breaks.
"""

import linecache
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial

from onesixth.core.model.inequalities import STATEMENTS
from onesixth.core.solver import UnprovedError
from onesixth.errors import HarnessError, InputError, quoted
from onesixth.hunting.guided_search import GuidedSearch
from onesixth.hunting.hint import Hint
from onesixth.hunting.lemma_judge import LemmaJudge
from onesixth.hunting.rule_faults import describe_error, describe_fault, describe_round
from onesixth.mutation.killing import functions_in, outcomes
from onesixth.mutation.mutants import Mutant, Source, nested_code, sampled
from onesixth.mutation.proof_report import ProofMutationReport, ProofResult
from onesixth.mutation.targets import PROVED_MODULES, MutationTarget
from onesixth.proofs.round_lemmas import lemma as proof_of
from onesixth.proofs.variant_proofs import forget
from onesixth.runtime.forking import in_fork, limit_cpu_time
from onesixth.runtime.workers import NoAnswerError
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import REPAIRED

LEMMAS = tuple(STATEMENTS)

_DRIFT = "lemma-6.12"
"""It calls on all of the rules, so its proof is the likeliest to be lost."""
_CPU_SECONDS = 240
_SEARCH_WORK = 400_000
_SIZES = tuple(Hint(n0=n0, epsilon=Fraction(1, 200)) for n0 in (2, 4, 6))


def _install(target: MutationTarget, mutant: Mutant | None) -> None:
    """Swap the module's functions for the mutant's, with source that the evaluator can read."""
    source = Source(target)
    text, file = source.text(mutant), f"{source.path} (mutated)"
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    module = compile(text, file, "exec", dont_inherit=True)
    codes = {code.co_qualname: code for code in nested_code(module)}
    for function in functions_in(source.path):
        if "<" not in (name := function.__code__.co_qualname):
            function.__code__ = codes[name]
    forget()


def _why_unproved(lemma: str) -> str | None:
    try:
        proof_of(lemma, PAPER, REPAIRED)
    except UnprovedError as error:
        return str(error)
    return None


def _broken_by_runs(seed: int) -> dict[str, str]:
    """For each lemma, a run that breaks it. The runs are random, so they owe nothing to the
    proofs. Rules that fail count against Lemma 6.12."""
    broken: dict[str, str] = {}
    judge = LemmaJudge(LEMMAS, REPAIRED)
    search = GuidedSearch(PAPER, judge, seed=seed)
    search.budget.limit = _SEARCH_WORK
    try:
        for trial in search.random_violations(_SIZES):
            for lemma in judge.claims:
                if LemmaJudge([lemma], REPAIRED)(trial):
                    broken[lemma] = describe_round(trial.run, trial.word)
            judge.claims = [lemma for lemma in LEMMAS if lemma not in broken]
            if not judge.claims:
                break
    except Exception as error:
        broken.setdefault(_DRIFT, f"the rules fail: {describe_error(error)}")
    if fault := search.budget.fault:
        broken.setdefault(_DRIFT, describe_fault(fault))
    return broken


def _with_mutant(target: MutationTarget, mutant: Mutant, seed: int) -> ProofResult:
    """Every broken lemma's proof is tried. The others are tried until a proof has been lost."""
    limit_cpu_time(_CPU_SECONDS)
    _install(target, mutant)
    broken, kept = _broken_by_runs(seed), []
    lost: dict[str, str] = {}
    for lemma in sorted(LEMMAS, key=lambda lemma: (lemma not in broken, lemma != _DRIFT)):
        if lost and lemma not in broken:
            break
        if (reason := _why_unproved(lemma)) is None:
            kept.append(lemma)
        else:
            lost[lemma] = reason
    return ProofResult(mutant, broken, lost, tuple(kept))


def proof_result(target: MutationTarget, mutant: Mutant, seed: int) -> ProofResult:
    """This forks, so the caller's own spec stays as it is."""
    try:
        return in_fork(partial(_with_mutant, target, mutant, seed))
    except NoAnswerError as error:
        return ProofResult(mutant, problem=str(error))


def _problem_with_no_mutant() -> str | None:
    for target in PROVED_MODULES:
        _install(target, None)
    reasons = ((lemma, _why_unproved(lemma)) for lemma in LEMMAS)
    return next((f"{lemma}: {reason}" for lemma, reason in reasons if reason is not None), None)


def _require_proofs() -> None:
    """Otherwise every mutant would seem to lose one."""
    if problem := in_fork(_problem_with_no_mutant):
        raise HarnessError(f"a proof fails even with no mutant: {problem}")


def _chosen_targets(names: list[str]) -> list[MutationTarget]:
    chosen: list[MutationTarget] = []
    for name in names or ["spec"]:
        short = name.removeprefix("onesixth_")
        if not (named := [t for t in PROVED_MODULES if short in (t.name, "spec")]):
            choices = ", ".join(target.name for target in PROVED_MODULES)
            raise InputError(f"{quoted(name)} is not mutated against the proofs; use {choices}")
        chosen += named
    return list(dict.fromkeys(chosen))


def mutate_proofs(
    modules: Iterable[str] = (),
    *,
    sample: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> ProofMutationReport:
    """Try the repaired lemmas' proofs on each mutant, or on a `sample` that the seed picks."""
    homes = {m: target for target in _chosen_targets(list(modules)) for m in Source(target).mutants}
    chosen = sampled(homes, sample, seed)
    mutants = [mutant for mutant in homes if mutant in chosen]
    tasks: list[Callable[[], ProofResult | None]] = [_require_proofs]
    tasks += [partial(proof_result, homes[mutant], mutant, seed) for mutant in mutants]
    results = tuple(filter(None, outcomes(tasks, jobs, progress)))
    return ProofMutationReport(results, LEMMAS, len(homes), seed)
