"""`hunt`: a search for a counterexample to a lemma about one round, or to a user's step claim."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from os import PathLike

from attrs import evolve, frozen

from onesixth.claims.hunt_proof import holds_in_scope
from onesixth.claims.own.hunting import hunt_own_claim
from onesixth.claims.own.objects import is_own_object, names_and_files
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.errors import InputError, quoted
from onesixth.evidence.claim import Claim, Finding, Verdict
from onesixth.evidence.names import find_id, find_reading, matching_ids
from onesixth.evidence.showing import ShownAsTable
from onesixth.files.arguments import checked_timeout, one_or_several
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even
from onesixth.files.writing import Document
from onesixth.hunting.hunt import METHODS, search
from onesixth.hunting.target import HuntTarget
from onesixth.rounds.story import POTENTIAL_REPAIRS
from onesixth.rounds.witness_file import MOST_N0, MOST_ROUNDS
from onesixth.runtime.sources import reading_once
from onesixth.runtime.workers import NoAnswerError, Worker
from onesixth.variants.argument import VariantChoice, variant_constants, while_running
from onesixth_spec.readings import PRINTED, REPAIRED, Repair

_N0, _ROUNDS, _EPSILON = 4, 8, Fraction(1, 200)


@frozen
class HuntResult(ShownAsTable):
    """What `hunt` found."""

    claim: str
    """The claim's full id."""
    reading: str
    """`printed` or `repaired`."""
    verdict: Verdict
    """`refuted`, `exhausted`, `vacuous` or `unknown`; for a user's claim, `proved` too."""
    scope: str
    """What the verdict covers, or where the witness lies."""
    witnesses: tuple[Document, ...]
    """Counterexamples, which `replay` takes."""
    notes: tuple[str, ...]
    """How the witness was found, or why there is no answer."""
    trusts: tuple[str, ...] = ()
    """What the proof of a user's claim takes on trust, one sentence each."""

    def _rows(self) -> list[tuple[object, ...]]:
        row = self.claim, self.reading, self.verdict, len(self.witnesses), self.scope
        return [("claim", "reading", "verdict", "witnesses", "scope"), row]


@reading_once()
def hunt(
    claim: str | Claim = "lemma-6.12",
    *,
    reading: str | None = None,
    repairs: Iterable[str] = (),
    variant: VariantChoice = None,
    n0: int = _N0,
    rounds: int = _ROUNDS,
    epsilon: Fraction | float | str = _EPSILON,
    classes: bool = False,
    method: str = "auto",
    timeout: float | None = 600,
    seed: int = 0,
    claim_files: str | PathLike[str] | Iterable[str | PathLike[str]] = (),
) -> HuntResult:
    """Look for the earliest round that breaks a lemma, and for the fewest flips that get there.

    Args:
        claim: Lemma 6.10 or 6.12, a part of Lemma 6.11, or a step claim in one of `claim_files`.
            What `step_claim` returned will do too, and needs no file.
        reading: `printed` or `repaired`. The default is `printed` for the paper's own lemmas, and
            `repaired` for a variant or a user's claim.
        repairs: Names of repairs to add to the reading.
        variant: Changed constants or rules, or a TOML or Python file of them, as for `check`.
        n0: The length of the noiseless protocol.
        rounds: The last round to look at.
        epsilon: ε, between 0 and 1/6.
        classes: Add the repair that mends each witness, and hunt again.
        method: `z3` is exhaustive. `beam` and `guided` search long runs on the spec, and rule
            nothing out. `auto` chooses among them.
        timeout: Seconds for each search, or `None` for no limit.
        seed: Fixes every random choice.
        claim_files: Python files that state users' claims. Such a claim is decided for every size;
            `n0`, `rounds` and `epsilon` only say where to look for a counterexample first.
    """
    ((name,), files), timeout = names_and_files([claim], claim_files), checked_timeout(timeout)
    is_own = is_own_object(claim) or (bool(files) and not matching_ids(name, STATEMENTS))
    claim_id = name if is_own else find_id(name, STATEMENTS, "cannot be hunted")
    if not 1 <= (rounds := Located(rounds, "rounds").integer()) <= MOST_ROUNDS:
        raise InputError(f"rounds must be from 1 to {MOST_ROUNDS}, not {quoted(rounds)}")
    added = [
        Repair(Located(name, "repair").choice(POTENTIAL_REPAIRS))
        for name in one_or_several(repairs)
    ]
    usual = REPAIRED if is_own or variant is not None else PRINTED
    target = HuntTarget(
        claim=claim_id,
        reading=find_reading(reading or usual).with_repairs(*added),
        n0=checked_even(n0, "n0", MOST_N0),
        rounds=rounds,
        epsilon=checked_epsilon(epsilon),
        seed=Located(seed, "seed").integer(),
        constants=variant_constants(variant, python=True, timeout=timeout),
    )
    method = Located(method, "method").choice(METHODS)
    if is_own and (added or classes or method != "auto"):
        raise InputError("repairs, classes and method are for the paper's lemmas, not for a claim")

    running = while_running(target.constants, files if is_own else ())
    with Worker() as worker:

        def isolated(work: Callable[[], Finding], scope: str) -> Finding:
            try:
                return worker.call(work, timeout)
            except NoAnswerError as error:
                return Finding(Verdict.UNKNOWN, f"{scope}: {error}{running}")

        if is_own:
            has_size = (target.n0, rounds, target.epsilon) != (_N0, _ROUNDS, _EPSILON)
            work = partial(hunt_own_claim, target, files, size_first=has_size)
            findings = [isolated(work, "nothing established")]
            claim_id = str(findings[0].details.get("claim", claim_id))
        else:
            findings = [isolated(partial(search, target, method, holds_in_scope), target.scope())]
        while classes and (mending := findings[-1].mended_by):
            target = evolve(target, reading=target.reading.with_repairs(mending))
            findings.append(
                isolated(partial(search, target, method, holds_in_scope), target.scope())
            )
    first, later = findings[0], findings[1:]
    notes = [*first.notes, *(f"{f.verdict}: {f.scope}" for f in later)]
    witnesses = tuple(witness for finding in findings for witness in finding.witnesses)
    outcome = first.verdict, first.scope, witnesses, tuple(notes), first.trusts
    return HuntResult(claim_id, target.reading.name, *outcome)
