"""The proofs about one variant, which its claims share."""

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property, lru_cache
from typing import TypeVar

from onesixth.core.kernel import Formula, Theorem, prove
from onesixth.core.memory import ProofMemory
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.transition import InvariantPart, Transition
from onesixth.core.promises import CodeKind
from onesixth.core.rounds import Runs
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.statements.round_lemmas import any_round_of
from onesixth.core.variants.python import own_rule
from onesixth.proofs.invariant import OWN_PART, PARTS, TIMED_PARTS
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading, Repair

_Result = TypeVar("_Result")


class VariantProofs:
    def __init__(self, constants: Constants) -> None:
        self.constants = constants
        self._memory = ProofMemory()
        self._unreadable: ProofFailure | None = None
        """Why the variant's invariant is not even offered."""

    @cached_property
    def runs(self) -> Runs:
        return self._runs_with(PARTS)

    @cached_property
    def timed_runs(self) -> Runs:
        return self._runs_with(TIMED_PARTS)

    def _runs_with(self, parts: Mapping[str, InvariantPart]) -> Runs:
        """An invariant whose code fails would take every proof with it, so it is tried first."""
        if written := own_rule(self.constants, "invariant"):
            runs = Runs(self.constants, {**parts, OWN_PART: written})
            try:
                runs.invariant()
            except UnprovedError as error:
                self._unreadable = error.failure
            else:
                return runs
        return Runs(self.constants, parts)

    def why_own_invariant_fails(self) -> ProofFailure | None:
        """`None` if it is proved, or if the rules fail without it too."""
        try:
            proved = self.runs.invariant()
        except UnprovedError:
            return None
        if OWN_PART in proved.parts:
            return None
        named = (each for each in proved.dropped if f"'{OWN_PART}'" in each.reason)
        return self._unreadable or next(named, None) or next(iter(proved.dropped), None)

    def recall(self, script: Callable[..., _Result], *arguments: Hashable) -> _Result:
        """`script(self, *arguments)`, which runs only the first time, even if it fails."""
        return self._memory.recall(script, self, *arguments)

    def any_round(self, reading: Reading, sender: Role) -> AnyRound:
        """It takes Ψ at face value where that is proved right, which is far quicker."""
        at_face_value = reading.has(Repair.EMPTY_GUESSES) and reading.has(Repair.CLEAN_QUESTIONS)
        at_face_value = at_face_value and not own_rule(self.constants, "potential")
        try:
            if at_face_value:
                self.runs.potential_has_face_value(reading)
        except UnprovedError:
            at_face_value = False
        return self.runs.shared_round(sender, reading, at_face_value)

    def round_on(self, kind: CodeKind, sender: Role) -> Transition:
        """A shared round with no potentials of its own."""
        return self._memory.recall(self.runs.transition, sender, kind is CodeKind.INJECTIVE)

    def for_both_senders(
        self, name: str, goal: Formula, proof_for: Callable[[Role], Theorem]
    ) -> Theorem:
        """`goal` holds in every round, as follows from a theorem for each sender."""
        halves = [proof_for(sender) for sender in Role]
        return prove(f"{name}-whoever-sends", goal, given=any_round_of(self.constants), by=halves)

    def in_every_round(
        self, name: str, goal: Formula, round_for: Callable[[Role], Transition]
    ) -> Theorem:
        return self.for_both_senders(
            name, goal, lambda sender: self.runs.in_every_round(name, goal, round_for(sender))
        )


def proofs_for(constants: Constants) -> VariantProofs:
    # Two loadings of one file compare equal, but each has its own functions.
    return _proofs_for(constants, getattr(constants, "code", None))


@lru_cache(maxsize=16)
def _proofs_for(constants: Constants, _code: object) -> VariantProofs:
    return VariantProofs(constants)


def forget() -> None:
    """Drop every proof, as is needed once a function of the spec has been replaced."""
    _proofs_for.cache_clear()
