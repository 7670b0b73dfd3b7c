"""The proof by induction, within a hunt's scope, which spares the unrolling of later rounds."""

from functools import partial

from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.core.solver import UnprovedError
from onesixth.core.symbolic.terms import Term, all_of, implies, lift
from onesixth.hunting.target import HuntTarget
from onesixth.hunting.unrolled.code import always_listed
from onesixth.proofs.evaluated import evaluated
from onesixth.proofs.induction import any_round, in_any_round
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import last_token
from onesixth_spec.readings import Repair


def senders_token_decodes(instance: Instance, moment: Moment) -> bool:
    """True on an injective code, as long as the histories are `always_listed`."""
    setup, updates = instance.setup, moment.state(moment.sender).guess.updates
    word = moment.state(moment.receiver).history + last_token(setup.code, updates)
    return setup.decode(word) == setup.code.graph.end(updates)


def holds_in_scope(target: HuntTarget) -> bool:
    """Whether the statement is proved for every round of the target. `False` refutes nothing."""
    try:
        for sender in Role:
            general, decoding = evaluated("round", partial(_round, target, sender))
            claimed = STATEMENTS[target.claim](general.facts, target.constants, target.reading)
            holds = (implies(all_of(*c.conditions), lift(c.value) >= c.bound) for c in claimed)
            scope = (
                general.half == target.n0 // 2,
                general.epsilon == lift(target.epsilon),
                general.moment.round <= target.rounds,
            )
            in_any_round("in-scope", general, all_of(*holds), given=[*scope, *decoding])
    except UnprovedError:
        return False
    return True


def _round(target: HuntTarget, sender: Role) -> tuple[AnyRound, list[Term]]:
    """Any round, with what the printed ρ needs to know of the decoder in a short run."""
    constants, reading = target.constants, target.reading
    is_short = always_listed(2 * target.rounds + 2, target.epsilon)
    if reading.has(Repair.CLEAN_QUESTIONS) or not is_short:
        return any_round(constants, reading, sender), []
    general = AnyRound(constants, reading, sender)
    decodes = partial(general.setting.holds, senders_token_decodes, general.instance)
    later = (
        implies(side.possible, general.on(side, partial(decodes, side.after)))
        for side in general.sides
    )
    return general, [general.setting.compute(partial(decodes, general.moment)), *later]
