"""What a verdict says of a variant's `invariant` that could not be proved."""

from onesixth.claims.proof_hints import hints_from
from onesixth.core.model.step import Step
from onesixth.core.variants.applying import applied
from onesixth.core.variants.python import own_rule
from onesixth.errors import InputError
from onesixth.hunting.guided_search import WORK
from onesixth.hunting.step_hunt import find_step
from onesixth.proofs.variant_proofs import VariantProofs, proofs_for
from onesixth_spec.constants import Constants


def invariant_notes(constants: Constants, seed: int) -> tuple[str, ...]:
    """Nothing if it is proved, or if there is none."""
    if not own_rule(constants, "invariant"):
        return ()
    return proofs_for(constants).recall(_notes, seed)


def _notes(proofs: VariantProofs, seed: int) -> tuple[str, ...]:
    invariant = own_rule(proofs.constants, "invariant")
    if not (invariant and (failure := proofs.why_own_invariant_fails())):
        return ()
    note = f"the variant's invariant is not assumed: {failure.reason}"

    def breaks(step: Step) -> bool:
        return not (invariant(step.instance, step.before) and invariant(step.instance, step.after))

    try:
        step = find_step(breaks, proofs.constants, hints_from(failure), seed=seed, work=WORK // 5)
    except InputError as error:
        return note, str(error)
    if step is None:
        return note, "no run was found that breaks it, so it may be true and need to say more"
    with applied(proofs.constants):
        return note, _where(step, at_once=not invariant(step.instance, step.before))


def _where(step: Step, at_once: bool) -> str:
    size = f"n0 = {step.instance.n0} and ε = {step.instance.setup.epsilon}"
    if at_once:
        return f"it is false before round {step.before.round} of a run at {size}"
    old, new = step.before.state(step.receiver), step.reaction.state
    memory = f", and memory {old.memory!r} → {new.memory!r}" * (new.memory is not None)
    return (
        f"it is false after round {step.before.round} of a run at {size}: "
        f"{step.receiver.title()} enters Case {step.reaction.case} at α = {step.corruption}, with "
        f"guess {old.guess.transcript!r} → {new.guess.transcript!r}, "
        f"weight {old.guess.weight} → {new.guess.weight}{memory}"
    )
