"""Small runs of Protocol 3 on the spec: every protocol, attack and reachable state, or a sample."""

from collections import deque
from collections.abc import Hashable, Iterator
from fractions import Fraction
from itertools import product

from attrs import frozen

from onesixth.files.parties import NextBitTable
from onesixth_spec.ecc import required_distance
from onesixth_spec.execution import Instance, Moment, deliver, start
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import awaited_token, token_after
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import BITS, DELTAS, QUESTION, STAY, Message, Transcript

UNUSED_TOKEN = (1, 1)
"""No edge of the numbered code has this label, so a question with it decodes to nothing."""


def all_parties(role: Role, n0: int) -> Iterator[Party]:
    """Every behaviour of one party. Rows that contradict its own earlier bits are never read."""

    def tables(turns: list[Transcript], rows: dict[Transcript, int]) -> Iterator[dict[str, int]]:
        if not turns or len(turns[0]) >= n0:
            yield rows
            return
        for bits in product((0, 1), repeat=len(turns)):
            chosen = dict(zip(turns, bits, strict=True))
            following = [turn + BITS[bit] + reply for turn, bit in chosen.items() for reply in BITS]
            yield from tables(following, rows | chosen)

    rows = tables(["10", "11"], {"": 1}) if role is Role.ALICE else tables(["0", "1"], {})
    return (Party(role, n0, NextBitTable(table, default=0)) for table in rows)


def all_protocols(n0: int) -> Iterator[tuple[Party, Party]]:
    """4 pairs at n0 = 2, and 256 at n0 = 4."""
    return product(all_parties(Role.ALICE, n0), all_parties(Role.BOB, n0))


def transcripts_up_to(length: int) -> list[Transcript]:
    return ["".join(bits) for size in range(length + 1) for bits in product(BITS, repeat=size)]


@frozen
class CorruptedWord:
    """A received word, with the least corruption that the ECC's distances allow for it."""

    received: ReceivedNear
    corruption: Fraction


def attack_towards(
    instance: Instance, sent: Message, target: Message, distance: Fraction
) -> CorruptedWord:
    """The word at `distance` from `target`, on a shortest way there from `sent`."""
    if target == sent:
        return CorruptedWord(ReceivedNear(((sent, distance),)), distance)
    setup = instance.setup
    corruption = abs(required_distance(sent, target, setup.epsilon, setup.constants) - distance)
    return CorruptedWord(ReceivedNear(((target, distance), (sent, corruption))), corruption)


def attacks(instance: Instance, moment: Moment, steps: int = 2) -> list[CorruptedWord]:
    """Words at `steps` + 1 distances, from 0 to the radius, from each codeword that matters.

    Those are the one sent, the four that the receiver awaits, a question that names each vertex,
    and one that names none. The first attack is to do nothing, and the second is to jam.
    """
    setup, sent = instance.setup, moment.message
    update_radius = setup.constants.update_radius
    question_radius = max(setup.constants.question_radius - setup.epsilon, Fraction(0))
    layer = 2 * moment.round - 2
    awaited = awaited_token(setup.code, moment.state(moment.receiver))
    named = (
        token_after(setup.code, layer, vertex, STAY + STAY)
        for vertex in transcripts_up_to(min(layer, instance.n0))
    )
    targets = [(Message(awaited, delta), update_radius) for delta in DELTAS]
    targets += [(Message(z, QUESTION), question_radius) for z in (sent.token, *named, UNUSED_TOKEN)]
    words = [(sent, Fraction(0)), (sent, max(update_radius, setup.constants.question_radius))]
    words += [(sent, setup.constants.question_radius)]
    words += [(target, radius * i / steps) for target, radius in targets for i in range(steps + 1)]
    return [attack_towards(instance, sent, *word) for word in dict.fromkeys(words)]


def situation(instance: Instance, moment: Moment) -> Hashable:
    """All that a moment's future depends on, as long as every valid token decodes."""
    awaited = awaited_token(instance.setup.code, moment.state(moment.receiver))
    parties = [(s.guess.transcript, s.guess.weight, s.asked) for s in (moment.alice, moment.bob)]
    return moment.sender, moment.message.delta, moment.message.token == awaited, *parties


def reachable_moments(instance: Instance, most_weight: int) -> Iterator[Moment]:
    """One moment, the earliest, for each situation reachable with weights up to `most_weight`."""
    queue = deque([start(instance)])
    seen = {situation(instance, queue[0])}
    while queue:
        moment = queue.popleft()
        yield moment
        for attack in attacks(instance, moment, steps=1):
            for _, delivery in deliver(instance, moment, attack.received):
                key = situation(instance, delivery.after)
                if key not in seen and delivery.reaction.state.guess.weight <= most_weight:
                    seen.add(key)
                    queue.append(delivery.after)
