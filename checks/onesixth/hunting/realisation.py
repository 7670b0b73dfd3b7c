"""From a planned attack to real flipped bits on a real ECC, confirmed by the spec."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import ceil
from random import Random

from attrs import evolve, frozen

from onesixth.errors import HarnessError
from onesixth.files.writing import Document
from onesixth.hunting.codebooks import Distances
from onesixth.rounds.facts import enters_bad_round
from onesixth.rounds.playback import Playback, corrupted, tabulated
from onesixth.rounds.witness_file import RunWitness, Scenario, run_document
from onesixth_spec.distribution import Distribution
from onesixth_spec.ecc import Codebook
from onesixth_spec.execution import Delivery, Instance, Moment, deliver, start
from onesixth_spec.protocol import awaited_token
from onesixth_spec.readings import Reading
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import Message, Token

_ATTEMPTS = 200


class UnrealisedError(HarnessError):
    """No real word was found that does what the plan says."""


@frozen
class PlannedWord:
    heard: Message | None
    """`None` for a word that is to be unreadable."""
    distance: Fraction
    """From the codeword heard, or for an unreadable word from the one sent."""
    heads: bool = True

    @property
    def received(self) -> ReceivedNear:
        return ReceivedNear(((self.heard, self.distance),) if self.heard else ())


@frozen(kw_only=True)
class Plan:
    claim: str
    reading: Reading
    scenario: Scenario
    words: tuple[PlannedWord, ...]
    distances: Distances
    grid: int
    """Every planned distance is a multiple of 1/grid."""


def _outcomes(deliveries: Distribution[Delivery]) -> list[tuple[Fraction, Moment]]:
    return [(chance, delivery.after) for chance, delivery in deliveries]


def _planned_run(instance: Instance, plan: Plan) -> Iterator[tuple[Moment, Distribution[Delivery]]]:
    moment = start(instance)
    for word in plan.words:
        deliveries = deliver(instance, moment, word.received)
        yield moment, deliveries
        moment = deliveries[0 if word.heads else -1][1].after


def _tokens(instance: Instance, plan: Plan, moments: list[Moment]) -> list[Token]:
    sent = [moment.message.token for moment in moments]
    awaited = [awaited_token(instance.setup.code, m.state(m.receiver)) for m in moments]
    return list(dict.fromkeys(sent + awaited + [w.heard.token for w in plan.words if w.heard]))


def _find_flips(
    ecc: Codebook, sent: Message, word: PlannedWord, works: Callable[[int], bool], random: Random
) -> int:
    """Flips spread at random, so that the word comes no closer to any third codeword."""
    allowed, count = (1 << ecc.length) - 1, ceil(word.distance * ecc.length)
    if word.heard not in (None, sent):
        assert word.heard
        allowed = ecc.encode(sent) ^ ecc.encode(word.heard)
        count = allowed.bit_count() - count
    positions = [i for i, bit in enumerate(reversed(format(allowed, "b"))) if bit == "1"]
    for _ in range(_ATTEMPTS if 0 <= count <= len(positions) else 0):
        digits = bytearray(b"0" * ecc.length)
        for position in random.sample(positions, count):
            digits[-1 - position] = ord("1")
        if works(flips := int(digits, 2)):
            return flips
    raise UnrealisedError("the attack that was found could not be made from real bits")


def realise(plan: Plan, seed: int) -> tuple[Document, Playback]:
    """A witness file for the plan, and its playback, in which the spec has seen the claim fail."""
    instance, random = plan.scenario.instance(), Random(seed)
    run = list(_planned_run(instance, plan))
    last, endings = run[-1][0].message, [delivery.after for _, delivery in run[-1][1]]
    tokens = _tokens(instance, plan, [moment for moment, _ in run] + endings)
    ecc = plan.distances.build(tokens, plan.grid, (last, plan.words[-1].heard or last))
    table = tabulated(ecc)
    instance = evolve(instance, ecc=table)

    def flips_for(moment: Moment, word: PlannedWord, planned: Distribution[Delivery]) -> int:
        def works(flips: int) -> bool:
            real = deliver(instance, moment, corrupted(table, moment, flips))
            return _outcomes(real) == _outcomes(planned)

        return _find_flips(table, moment.message, word, works, random)

    def next_flips(moment: Moment) -> int:
        """None, unless the clean message would put its round into S."""
        if not enters_bad_round(instance, moment, corrupted(table, moment, 0)):
            return 0
        constants = plan.scenario.constants
        jam = PlannedWord(None, max(constants.update_radius, constants.question_radius))
        return flips_for(moment, jam, deliver(instance, moment, jam.received))

    steps = list(zip(run, plan.words, strict=True))
    witness = RunWitness(
        claim=plan.claim,
        reading=plan.reading,
        scenario=plan.scenario,
        ecc=ecc,
        flips=tuple(flips_for(moment, word, planned) for (moment, planned), word in steps),
        coins=tuple(
            Fraction(0) if word.heads else 1 - planned[-1][0] for (_, planned), word in steps[:-1]
        ),
        next_flips=tuple(map(next_flips, endings)),
    )
    try:
        playback = Playback.of(witness)
        violations = playback.violations(plan.reading)
    except ValueError as error:
        raise UnrealisedError(f"the attack that was found does not replay: {error}") from error
    if not violations:
        raise UnrealisedError("the attack that was found does not break the claim on the spec")
    return run_document(witness, playback.figures(violations[0])), playback
