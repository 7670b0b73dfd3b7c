"""`mutate`: which mutants of the spec and the implementation the comparisons catch."""

import tomllib
from collections.abc import Callable, Iterable
from functools import partial
from importlib.resources import files

from onesixth.errors import InputError, quoted, suggestion
from onesixth.mutation.killing import fate_of, outcomes
from onesixth.mutation.mutants import Mutant, Source, sampled
from onesixth.mutation.report import Fate, MutantResult, MutationReport
from onesixth.mutation.targets import PROTOCOL_LOGIC, TARGETS, MutationTarget

Reasons = dict[tuple[str, str], str]


def listed_mutants(kind: str) -> Reasons:
    """The reason for each (function, change) that is listed as `equivalent` or as a `survivor`."""
    listing = tomllib.loads(files(__package__).joinpath("survivors.toml").read_text("utf-8"))
    return {
        (entry["function"], change): entry["reason"]
        for entry in listing.get(kind, [])
        for change in entry["changes"]
    }


def _chosen_targets(names: list[str]) -> list[MutationTarget]:
    def is_named(target: MutationTarget, name: str) -> bool:
        short = name.removeprefix("onesixth_")
        in_package = target in PROTOCOL_LOGIC and target.name.startswith(f"{short}.")
        return short == target.name or target.module == f"onesixth_{short}" or in_package

    for name in names:
        if not any(is_named(target, name) for target in TARGETS):
            known = (target.name for target in TARGETS)
            raise InputError(f"{quoted(name)} is not mutated; {suggestion(name, known)}")
    named = [target for target in TARGETS if any(is_named(target, name) for name in names)]
    return named or list(PROTOCOL_LOGIC)


def _key(mutant: Mutant) -> tuple[str, str]:
    return mutant.place, mutant.change


def mutate(
    modules: str | Iterable[str] = (),
    *,
    sample: int | None = None,
    seed: int = 0,
    equivalents: bool = False,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> MutationReport:
    """Try each mutant of the named modules, or a `sample` of them that the seed picks.

    Mutants listed as equivalent are run only with `equivalents`, which checks the list.
    """
    targets = _chosen_targets([modules] if isinstance(modules, str) else list(modules))
    homes = {mutant: target for target in targets for mutant in Source(target).mutants}
    equivalent, known = listed_mutants("equivalent"), listed_mutants("survivor")

    chosen = sampled(homes, sample, seed)
    to_run = [m for m in homes if m in chosen and (equivalents or _key(m) not in equivalent)]
    tasks = [partial(fate_of, homes[mutant], mutant) for mutant in to_run]
    fates = dict(zip(to_run, outcomes(tasks, jobs, progress), strict=True))

    def result(mutant: Mutant) -> MutantResult:
        fate, check = fates.get(mutant, (Fate.SURVIVED, None))
        if (reason := equivalent.get(_key(mutant))) is None:
            return MutantResult(mutant, fate, check, known.get(_key(mutant)))
        # A mutant that only loses speed may well run out of time.
        if fate in (Fate.SURVIVED, Fate.TIMED_OUT):
            return MutantResult(mutant, Fate.EQUIVALENT, None, reason)
        return MutantResult(mutant, fate, check, reason, wrongly_listed=True)

    prefixes = tuple(f"{target.module}." for target in targets)
    gone = (equivalent | known).keys() - map(_key, homes)
    stale = sorted(f"{place}: {change}" for place, change in gone if place.startswith(prefixes))
    results = tuple(result(mutant) for mutant in homes if mutant in chosen)
    return MutationReport(results, len(homes), seed, tuple(stale))
