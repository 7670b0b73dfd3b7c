"""The proofs about one variant, which its claims share."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import TypeVar

from onesixth.core.kernel import Formula, Theorem, prove
from onesixth.core.memory import ProofMemory
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.transition import Transition
from onesixth.core.promises import CodeKind
from onesixth.core.rounds import Runs
from onesixth.core.solver import UnprovedError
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
        written = own_rule(constants, "invariant")
        own = {OWN_PART: written} if written else {}
        self.runs = Runs(constants, {**PARTS, **own})
        self.timed_runs = Runs(constants, {**TIMED_PARTS, **own})
        self._memory = ProofMemory()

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
