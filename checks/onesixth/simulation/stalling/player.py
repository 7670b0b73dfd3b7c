"""An attack that `resilience` has saved, as an adversary that `run` plays."""

from attrs import frozen

from onesixth.core.variants.memory import shape_of
from onesixth.errors import InputError
from onesixth.optimal.moves import Imitation
from onesixth.simulation.adversaries import Corruption, Forgery, Noise, View
from onesixth.simulation.on_spec.engine import as_plain
from onesixth.simulation.stalling.attack_file import StallingAttack
from onesixth.simulation.stalling.memories import field_source, memory_fields
from onesixth.simulation.stalling.situations import SeenParty, Sight
from onesixth.simulation.stalling.tampering import imitated
from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import Message


@frozen
class AttackPlayer:
    attack: StallingAttack
    source: str

    def __call__(self, view: View) -> Corruption:
        sight = _sight(view)
        if view.round == 1:
            self._check_memory(sight.own.memory)
        move = self.attack.move(sight.situation(self.attack.watched), view.rounds - view.round + 1)
        distance = move.distance(view.epsilon)
        if move.imitation is Imitation.NONE:
            return Noise(distance)
        return Forgery(as_plain(imitated(move.imitation, sight)), distance)

    def _check_memory(self, memory: object) -> None:
        for field in self.attack.watched.fields:
            if field not in memory_fields(shape_of(memory)):
                raise InputError(
                    f"{self.source}: reads {field_source('state', field)}, which these rules do "
                    "not keep; give the variant that the attack was found for"
                )


def _sight(view: View) -> Sight:
    def seen(role: Role) -> SeenParty:
        guess = view.party(role)
        return SeenParty(guess.transcript, guess.weight, guess.asked, view.memory(role))

    return Sight(
        round=view.round,
        receiver=view.protocol.party(Role(view.receiver)),
        truth=view.truth,
        message=Message(*view.message),
        awaited=view.awaited,
        parties={role: seen(role) for role in Role},
        token_of=view.token,
    )
