"""The proof by induction, within a hunt's scope, which spares the unrolling of later rounds."""

import z3

from onesixth.agreement.comparison import vetted
from onesixth.core.kernel import Formula
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.figures import SIDES, moment_figure
from onesixth.core.model.setting import EPSILON, HALF
from onesixth.core.solver import UnprovedError
from onesixth.core.statements.round_lemmas import inequalities
from onesixth.core.symbolic.terms import lift
from onesixth.hunting.target import HuntTarget
from onesixth.hunting.unrolled.code import always_listed
from onesixth.proofs.variant_proofs import proofs_for
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import last_token
from onesixth_spec.readings import Repair


def senders_token_decodes(instance: Instance, moment: Moment) -> bool:
    """True on an injective code, as long as the histories are `always_listed`."""
    setup, updates = instance.setup, moment.state(moment.sender).guess.updates
    word = moment.state(moment.receiver).history + last_token(setup.code, updates)
    return setup.decode(word) == setup.code.graph.end(updates)


_decodes = moment_figure("senders_token_decodes", senders_token_decodes, z3.BoolSort())


def holds_in_scope(target: HuntTarget) -> bool:
    """Whether the statement is proved for every round of the target. `False` refutes nothing."""
    runs = proofs_for(target.constants).runs
    scope = target.n0 == 2 * HALF, lift(target.epsilon) == EPSILON, target.rounds > STEP
    halves = []
    try:
        for sender in Role:
            any_round, decoding = _round(target, sender)
            goal = inequalities(target.claim, target.constants, target.reading, sender)
            halves.append(runs.in_every_round("in-scope", goal, any_round, [*scope, *decoding]))
        vetted(*halves, seed=target.seed)
    except UnprovedError:
        return False
    return True


def _round(target: HuntTarget, sender: Role) -> tuple[AnyRound, list[Formula]]:
    """Any round, with what the printed ρ needs to know of the decoder in a short run."""
    proofs, reading = proofs_for(target.constants), target.reading
    is_short = always_listed(2 * target.rounds + 2, target.epsilon)
    if reading.has(Repair.CLEAN_QUESTIONS) or not is_short:
        return proofs.any_round(reading, sender), []
    decoding = [_decodes(RUN, STEP), *(_decodes(side, STEP + 1) for side in SIDES)]
    return proofs.runs.any_round(sender, reading), decoding
