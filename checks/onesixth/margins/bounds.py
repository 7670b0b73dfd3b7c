"""`resilience`: the two bounds, each sought in a process that can be stopped."""

from fractions import Fraction
from functools import partial
from math import ceil
from os import PathLike

from onesixth.errors import HarnessError, NoAnswerError
from onesixth.files.arguments import checked_path, checked_timeout
from onesixth.files.ledger import keeping_ledger
from onesixth.files.writing import check_writable, write_json
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.margins.lower_bound import LowerBound, prove_lower_bound
from onesixth.margins.result import Resilience
from onesixth.margins.search import Candidates, search_real_states
from onesixth.runtime.sources import reading_once
from onesixth.runtime.time_limit import USUAL_TIMEOUT
from onesixth.runtime.workers import Worker
from onesixth.variants.argument import VariantChoice, variant_constants, while_running
from onesixth_spec.constants import Constants

_FINEST = 10_000
"""A cost with a greater denominator is rounded up to a multiple of one over this."""
_CURVED_TIMEOUT = 150
"""The default seconds for a proof with a curved probability, which may never end."""
_CURVED = (
    "A probability is curved, so the attack tries only some distances, and the potential leaves "
    "a little room for those between them."
)
_APART = (
    "The potential looks only at the kind of a moment, and the attack only holds a run near its "
    "end. Either may fall short of the best."
)


@keeping_ledger()
@reading_once()
def resilience(
    *,
    variant: VariantChoice = None,
    attack: str | PathLike[str] | None = None,
    timeout: float | None = None,
) -> Resilience:
    """Bound the share of flipped bits that a protocol survives, from below and from above.

    The lower bound is proved from the variant's source, by a potential that is found for it. The
    upper bound is the cost of an attack.

    Args:
        variant: A variant's file, or `Constants`. The default is the paper's protocol.
        attack: A file in which to save the attack, for `simulate` to play as its `adversary`.
        timeout: The seconds that the search may take, and then the proof. The default is 600, or
            150 for the proof if a probability is curved.
    """
    limit = checked_timeout(timeout) or USUAL_TIMEOUT
    constants = variant_constants(variant, python=True, timeout=timeout)
    if attack is not None:
        check_writable(checked_path(attack, "attack"))
    if obstacle := impossible_ecc(constants, Fraction(0)):
        reason = f"No binary code has this variant's distances: {obstacle}."
        return Resilience(constants=constants, reasons=(reason,))

    with Worker() as worker:
        try:
            found = worker.call(partial(search_real_states, constants), limit)
        except NoAnswerError as stop:
            reason = f"The search gave no answer: {stop}{while_running(constants)}."
            return Resilience(constants=constants, reasons=(reason,))
        if attack is not None and found.attack:
            write_json(attack, found.attack.to_json())
        is_curved = found.programme.is_curved
        try:
            work = partial(prove_lower_bound, constants, found.programme, found.potential)
            lower = worker.call(work, _CURVED_TIMEOUT if is_curved and timeout is None else limit)
        except NoAnswerError as stop:
            why = f"the proof gave no answer: {stop}{while_running(constants)}"
            lower = LowerBound(reason=why + "; a curved probability makes it slow" * is_curved)
    return both_bounds(constants, found, lower)


def both_bounds(constants: Constants, found: Candidates, lower: LowerBound) -> Resilience:
    cost = found.attack.cost if found.attack else Fraction(1)
    if lower.value > cost:
        raise HarnessError(f"{lower.value} is proved to be survived, yet an attack costs {cost}")
    reasons = []
    if lower.value < cost:
        if lower.reason:
            reasons.append(f"No lower bound is proved: {lower.reason}.")
        if not found.attack:
            reasons.append(f"No attack was found: {found.basis}.")
        reasons = reasons or [_CURVED if found.programme.is_curved else _APART]
    return Resilience(
        constants=constants,
        lower=lower.value,
        upper=cost if cost.denominator <= _FINEST else Fraction(ceil(cost * _FINEST), _FINEST),
        potential=lower.potential,
        attack=found.attack.story if found.attack else (),
        attack_basis=found.basis if found.attack else "",
        reasons=tuple(reasons),
        rests_on=lower.rests_on,
        trusts=lower.trusts,
    )
