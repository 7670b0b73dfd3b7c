"""The link between the proofs and the spec: each concrete transition is one of the model's."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import chain
from random import Random
from typing import TypeAlias

from attrs import asdict, frozen

from onesixth.cases.cached_decoding import numbered_setup, table_setup
from onesixth.cases.reachable_runs import (
    UNUSED_TOKEN,
    CorruptedWord,
    all_protocols,
    attack_towards,
    attacks,
    reachable_moments,
    transcripts_up_to,
)
from onesixth.cases.spec_player import SpecPlayer
from onesixth.files.parties import NextBitTable
from onesixth.proofs.abstraction import abstract_round, is_heads, position_of
from onesixth.rounds.facts import round_facts
from onesixth.rounds.statements import RoundFacts
from onesixth.smt.by_hand.reaction import cases
from onesixth.smt.by_hand.terms import Move
from onesixth_spec.constants import Constants
from onesixth_spec.execution import Instance, Moment, deliver
from onesixth_spec.labellings import portable_code
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import Setup, awaited_token, token_after
from onesixth_spec.readings import Reading
from onesixth_spec.symbols import BITS, DELTAS, QUESTION, STAY, Message

Transition: TypeAlias = tuple[Instance, Moment, CorruptedWord]

_WALK_LENGTH = 14
_QUICK_WALKS, _DEEP_WALKS = 32, 1000


def differing_facts(first: RoundFacts, second: RoundFacts) -> list[str]:
    ours, theirs = asdict(first, recurse=False), asdict(second, recurse=False)
    return [name for name in ours if ours[name] != theirs[name]]


def mismatches(
    instance: Instance, reading: Reading, moment: Moment, attack: CorruptedWord
) -> list[str]:
    """The respects in which the model fails to cover or to reproduce one transition."""
    deliveries = deliver(instance, moment, attack.received)
    sides = {is_heads(delivery.reaction): delivery for _, delivery in deliveries}
    model = abstract_round(instance, reading, moment, attack, sides)
    modelled = model.round()
    facts = round_facts(instance, reading, moment, attack.received, attack.corruption)
    agreements = {
        "constraints": all(model.constraints()),
        "case": cases(model.heard, model.decoded)[deliveries[0][1].reaction.case],
        "probability": modelled.probability
        == sum(p for p, d in deliveries if is_heads(d.reaction)),
    }
    for heads, delivery in sides.items():
        after, position = (
            model.successor(heads),
            position_of(instance, delivery.after, moment.receiver),
        )
        agreements[f"state after {'heads' if heads else 'tails'}"] = (
            asdict(after.sender) == asdict(position)
            and after.delta.equals(Move.of(delivery.after.message.delta))
            and after.receiver_asked == delivery.after.state(moment.sender).asked
        )
    failed = [name for name, agrees in agreements.items() if not agrees]
    return failed + differing_facts(facts, modelled.facts())


def every_transition(
    constants: Constants, n0: int, most_weight: int, steps: int
) -> Iterator[Transition]:
    """From every situation that one noiseless protocol can reach, under every attack."""
    setup = numbered_setup(n0, Fraction(1, 200), constants)
    instance = Instance(setup, *list(all_protocols(n0))[1])
    for moment in reachable_moments(instance, most_weight):
        yield from ((instance, moment, attack) for attack in attacks(instance, moment, steps))


def random_instance(setup: Setup, n0: int, random: Random) -> Instance:
    table = NextBitTable(
        {turn: random.randrange(2) for turn in transcripts_up_to(n0 - 1)} | {"": 1}
    )
    return Instance(setup, Party(Role.ALICE, n0, table), Party(Role.BOB, n0, table))


def random_attack(instance: Instance, moment: Moment, random: Random) -> CorruptedWord:
    """Often at a radius or just beside it, where a wrong comparison shows."""
    constants, sent = instance.setup.constants, moment.message
    code, layer = instance.setup.code, 2 * moment.round - 2
    awaited = awaited_token(code, moment.state(moment.receiver))
    vertex = random.choice([instance.truth, random.choice(transcripts_up_to(instance.n0))])[:layer]
    forged = random.choice([UNUSED_TOKEN, *[token_after(code, layer, vertex, STAY + STAY)] * 3])
    answers = [Message(awaited, random.choice(DELTAS)), Message(awaited, random.choice(BITS))]
    target = random.choice([sent, sent, *answers, Message(forged, QUESTION)])
    radius = constants.update_radius
    if target.is_question and target.token != awaited:
        radius = max(constants.question_radius - instance.setup.epsilon, Fraction(0))
    thousandths = random.choice([0, 0, 0, 100, 400, 999, 1000, 1001])
    return attack_towards(instance, sent, target, min(radius * thousandths / 1000, Fraction(1)))


def random_walk(instance: Instance, length: int, random: Random) -> Iterator[Transition]:
    player = SpecPlayer(instance)
    for _ in range(length):
        attack = random_attack(instance, player.moment, random)
        yield instance, player.moment, attack
        coin = Fraction(random.randrange(1000), 1000)
        player.play(attack.received, coin)


def sampled_transitions(constants: Constants, walks: int, seed: int) -> Iterator[Transition]:
    """On injective codes, and on codes whose labels collide so that rounds fall into S."""
    random = Random(seed)
    for walk in range(walks):
        epsilon = random.choice([Fraction(1, 200), Fraction(1, 12), Fraction(1, 7)])
        n0 = (2, 4, 6, 2)[walk % 4]
        setup = numbered_setup(n0, epsilon, constants)
        if walk % 4 == 3:
            code = portable_code(random.randrange(1000), random.choice([2, 4, 32]), n0)
            setup = table_setup(code, epsilon, constants)
        yield from random_walk(random_instance(setup, n0, random), _WALK_LENGTH, random)


@frozen
class Link:
    transitions: int
    problem: str = ""


@cache
def check_link(constants: Constants, reading: Reading, seed: int, deep: bool) -> Link:
    transitions = sampled_transitions(constants, _DEEP_WALKS if deep else _QUICK_WALKS, seed)
    if deep:
        transitions = chain(transitions, every_transition(constants, 2, most_weight=2, steps=2))
    count = 0
    for count, (instance, moment, attack) in enumerate(transitions, 1):
        if failed := mismatches(instance, reading, moment, attack):
            place = f"round {moment.round} of a run at n0 = {instance.n0}"
            return Link(count, f"the model and the spec differ on {', '.join(failed)} in {place}")
    return Link(count)
