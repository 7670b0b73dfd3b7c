"""Hunts for counterexamples to Lemmas 6.10, 6.11 and 6.12."""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from os import PathLike

from attrs import evolve, frozen

from onesixth.errors import HarnessError, InputError, quoted
from onesixth.evidence.claim import Finding, Verdict
from onesixth.evidence.names import find_id, find_reading
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even
from onesixth.files.variant import describe_constants
from onesixth.files.writing import Document, jsonable
from onesixth.hunting.beam_search import WIDTH, BeamSearch
from onesixth.hunting.bounded_search import BoundedSearch, HuntTarget, SolverGaveUpError
from onesixth.hunting.codebooks import HADAMARD
from onesixth.hunting.realisation import Plan, UnrealisedError, realise
from onesixth.rounds.statements import STATEMENTS
from onesixth.rounds.story import POTENTIAL_REPAIRS, mending_repairs, replay
from onesixth.rounds.witness_file import MOST_N0, MOST_ROUNDS
from onesixth.runtime.workers import NoAnswerError, Worker
from onesixth.smt.history import always_decodes
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.protocol import Case, message_count
from onesixth_spec.readings import PRINTED, REPAIRED, Repair

METHODS = ("auto", "z3", "beam")
_QUICK_Z3_ROUNDS, _MOST_Z3_ROUNDS, _MOST_Z3_N0 = 5, 20, 64


@frozen
class HuntResult:
    claim: str
    reading: str
    verdict: Verdict
    """`refuted`, `exhausted`, `vacuous` or `unknown`."""
    scope: str
    witnesses: tuple[Document, ...]
    notes: tuple[str, ...]


def hunt(
    claim: str = "lemma-6.12",
    *,
    reading: str | None = None,
    repairs: Iterable[str] = (),
    variant: Constants | str | PathLike[str] | None = None,
    n0: int = 4,
    rounds: int = 8,
    epsilon: Fraction | float | str = Fraction(1, 200),
    classes: bool = False,
    method: str = "auto",
    timeout: float | None = 600,
    seed: int = 0,
) -> HuntResult:
    """Look for the earliest round that breaks a claim, and for the fewest flips that get there.

    The reading is `printed` by default, and `repaired` for a variant. `repairs` are added to it.
    With `classes`, the repair that mends each witness is added in turn, and the hunt goes on.
    `timeout` is in seconds for each of those searches.
    """
    claim_id = find_id(claim, STATEMENTS, "cannot be hunted")
    if not 1 <= rounds <= MOST_ROUNDS:
        raise InputError(f"rounds must be from 1 to {MOST_ROUNDS}, not {quoted(rounds)}")
    if timeout is not None and not timeout > 0:
        raise InputError(f"timeout must be more than 0 seconds, not {timeout}")
    constants = None if variant is None else variant_constants(variant)
    named = [repairs] if isinstance(repairs, str) else repairs
    added = [Repair(Located(name, "repair").choice(POTENTIAL_REPAIRS)) for name in named]
    target = HuntTarget(
        claim=claim_id,
        reading=find_reading(reading or (REPAIRED if constants else PRINTED)).with_repairs(*added),
        constants=constants or PAPER,
        n0=checked_even(n0, "n0", MOST_N0),
        rounds=rounds,
        epsilon=checked_epsilon(epsilon),
        seed=seed,
    )
    method = Located(method, "method").choice(METHODS)
    with Worker() as worker:
        findings = [_isolated(worker, target, method, timeout)]
        while classes and (mending := findings[-1].details.get("mended_by")):
            assert isinstance(mending, Repair)
            target = evolve(target, reading=target.reading.with_repairs(mending))
            findings.append(_isolated(worker, target, method, timeout))
    first, later = findings[0], findings[1:]
    notes = [*first.notes, *(f"{f.verdict}: {f.scope}" for f in later)]
    witnesses = tuple(witness for finding in findings for witness in finding.witnesses)
    return HuntResult(
        claim_id, target.reading.name, first.verdict, first.scope, witnesses, tuple(notes)
    )


def _isolated(worker: Worker, target: HuntTarget, method: str, timeout: float | None) -> Finding:
    try:
        return worker.call(partial(search, target, method), timeout)
    except NoAnswerError as error:
        return Finding(Verdict.UNKNOWN, f"{_scope(target)}: {error}")


def _scope(target: HuntTarget) -> str:
    extra = sorted(target.reading.repairs - find_reading(target.reading.name).repairs)
    parts = [f"n0 = {target.n0}", f"ε = {target.epsilon}", f"rounds 1 to {target.rounds}"]
    parts += [describe_constants(target.constants)] * (target.constants != PAPER)
    return ", ".join(parts + [f"repair {repair}" for repair in extra])


def impossible_ecc(constants: Constants, epsilon: Fraction) -> str:
    """Why no binary code has the variant's distances at this ε, if that is so."""
    if constants.same_token > HADAMARD.same_token:
        return "no four binary words are more than 2/3 apart from each other (the Plotkin bound)"
    if constants.other_token - epsilon > HADAMARD.other_token:
        return "only a few binary words can be more than 1/2 apart (the Plotkin bound)"
    return ""


def search(target: HuntTarget, method: str = "auto") -> Finding:
    """One search, in this process."""
    target = evolve(target, rounds=min(target.rounds, message_count(target.n0, target.epsilon)))
    scope, closest = _scope(target), target.closest_distances
    if reason := impossible_ecc(target.constants, target.epsilon):
        return Finding(Verdict.VACUOUS, scope, notes=(reason,))
    if closest.same_token > HADAMARD.same_token or closest.other_token > HADAMARD.other_token:
        reason = (
            "these radii make a party mishear even clean words, which the search does not model"
        )
        return Finding(Verdict.UNKNOWN, scope, notes=(reason,))
    try:
        return {"auto": _search_in_turn, "z3": _search_with_z3, "beam": _search_beam}[method](
            target
        )
    except SolverGaveUpError as error:
        return Finding(Verdict.UNKNOWN, scope, notes=(f"Z3 gave up: {error}",))
    except UnrealisedError as error:
        # The model knows a word's distance to two codewords only. That decides its case when the
        # radii do not overlap, so then a model without real bits is a fault of the harness.
        if target.constants == PAPER:
            raise
        return Finding(Verdict.UNKNOWN, scope, notes=(str(error),))


def _search_in_turn(target: HuntTarget) -> Finding:
    """Z3 wherever it can finish. Before a slow Z3 search, the quick ways to find a witness."""
    small = target.rounds <= _MOST_Z3_ROUNDS and target.n0 <= _MOST_Z3_N0
    if small and (target.rounds <= _QUICK_Z3_ROUNDS or always_decodes(target.n0, target.epsilon)):
        return _search_with_z3(target)
    if target.n0 <= _MOST_Z3_N0:
        opening = _search_with_z3(evolve(target, rounds=_QUICK_Z3_ROUNDS))
        if opening.verdict is Verdict.REFUTED:
            return opening
    beam = _search_beam(target)
    return _search_with_z3(target) if small and beam.verdict is not Verdict.REFUTED else beam


def _search_with_z3(target: HuntTarget) -> Finding:
    searcher = BoundedSearch(target)
    if plan := searcher.run():
        fewest = "the fewest" if searcher.least_corruption else "perhaps not the fewest"
        note = (
            f"no earlier round breaks it, and the witness flips {fewest} bits that reach this one"
        )
        return _refutation(target, plan, searcher.queries, note)
    scope = f"{_scope(target)}: every protocol, coin and corruption, on an injective code"
    if missed := [case.value for case in Case if case not in searcher.reached]:
        note = (
            f"no violation, but no round in scope meets the hypothesis in Case {', '.join(missed)}"
        )
        # Only Lemma 6.12 speaks of every case. The others hold wherever their hypothesis is met.
        if target.claim == "lemma-6.12" or not searcher.reached:
            return Finding(Verdict.VACUOUS, scope, notes=(note,))
    reached = ", ".join(case.value for case in Case if case in searcher.reached)
    note = f"the hypothesis is met within this scope in Cases {reached}"
    return Finding(Verdict.EXHAUSTED, scope, searcher.queries, notes=(note,))


def _search_beam(target: HuntTarget) -> Finding:
    searcher = BeamSearch(target)
    method = f"a beam search of width {WIDTH} with the real decoder"
    if plan := searcher.run():
        return _refutation(
            target, plan, searcher.judged, f"found by {method}; it may not be shortest"
        )
    note = f"{method} found nothing in {searcher.judged} rounds, which rules nothing out"
    return Finding(Verdict.UNKNOWN, _scope(target), searcher.judged, notes=(note,))


def _refutation(target: HuntTarget, plan: Plan, cases: int, note: str) -> Finding:
    witness, playback = realise(plan, target.seed)
    if not (story := replay(Located(jsonable(witness), "witness"))).reproduced:
        raise HarnessError(f"the witness found does not replay: {'; '.join(story.mismatches)}")
    scope = _scope(target).replace(f"rounds 1 to {target.rounds}", f"round {witness['round']}")
    details = {"mended_by": next(iter(mending_repairs(playback)), None)}
    return Finding(Verdict.REFUTED, scope, cases, (), (witness,), (note,), details)
