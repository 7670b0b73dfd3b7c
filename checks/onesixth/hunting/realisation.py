"""From a planned attack to real flipped bits on a real ECC, confirmed by the spec."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from math import ceil
from random import Random

from attrs import define, evolve, frozen

from onesixth.core.model.facts import enters_bad_round
from onesixth.errors import HarnessError
from onesixth.files.writing import Document
from onesixth.hunting.codebooks import Distances
from onesixth.rounds.playback import Playback, corrupted, tabulated
from onesixth.rounds.witness_file import MOST_ECC_BITS, RunWitness, Scenario, run_document
from onesixth_spec.distribution import Distribution
from onesixth_spec.ecc import Codebook, HadamardEcc
from onesixth_spec.execution import Delivery, Instance, Moment, deliver, start
from onesixth_spec.protocol import awaited_token
from onesixth_spec.readings import Reading
from onesixth_spec.received import Received, ReceivedNear, uncorrupted
from onesixth_spec.symbols import DELTAS, Message, Token

_ATTEMPTS, _ATTEMPTED_BITS = 200, 2**20
_MOST_BITS_IN_ALL = 2**27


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


@define
class _Overheard:
    """A received word that notes which tokens the receiver measures it against."""

    word: Received
    tokens: list[Token]

    def distance(self, message: Message) -> Fraction:
        self.tokens.append(message.token)
        return self.word.distance(message)

    def candidates(self, radius: Fraction) -> Iterable[Token]:
        return self.word.candidates(radius)


def _tokens(instance: Instance, plan: Plan, moments: list[Moment]) -> list[Token]:
    """Those that need a codeword. A variant may listen for others than the paper does."""
    tokens = [moment.message.token for moment in moments]
    tokens += [awaited_token(instance.setup.code, m.state(m.receiver)) for m in moments]
    tokens += [word.heard.token for word in plan.words if word.heard]
    for moment in moments:
        with suppress(Exception):  # The playback reports rules that fail where the claim looks.
            deliver(instance, moment, _Overheard(uncorrupted(None, moment.message), tokens))
    return list(dict.fromkeys(tokens))


def _flip_masks(ecc: Codebook, sent: Message, word: PlannedWord, random: Random) -> Iterator[int]:
    """Flips spread at random, so that the word comes no closer to any third codeword."""
    allowed, count = (1 << ecc.length) - 1, ceil(word.distance * ecc.length)
    if word.heard not in (None, sent):
        assert word.heard
        allowed = ecc.encode(sent) ^ ecc.encode(word.heard)
        count = allowed.bit_count() - count
    if count in (0, allowed.bit_count()):
        yield allowed if count else 0
        return
    positions = [i for i, bit in enumerate(reversed(format(allowed, "b"))) if bit == "1"]
    # A long word lands near its expected distances at once, and each attempt at it is slow.
    attempts = max(2, min(_ATTEMPTS, _ATTEMPTED_BITS // ecc.length))
    for _ in range(attempts if 0 < count < len(positions) else 0):
        digits = bytearray(b"0" * ecc.length)
        for position in random.sample(positions, count):
            digits[-1 - position] = ord("1")
        yield int(digits, 2)


def _find_flips(masks: Iterable[int], works: Callable[[int], bool]) -> int:
    if (flips := next(filter(works, masks), None)) is None:
        raise UnrealisedError("the attack that was found could not be made from real bits")
    return flips


def _ecc(instance: Instance, plan: Plan, moments: list[Moment]) -> HadamardEcc | Codebook:
    tokens, last = _tokens(instance, plan, moments), moments[len(plan.words) - 1].message
    length = plan.distances.length(len(tokens), plan.grid)
    if length > MOST_ECC_BITS or len(DELTAS) * len(tokens) * length > _MOST_BITS_IN_ALL:
        raise UnrealisedError(f"the attack that was found needs an ECC of {length:,} bits")
    return plan.distances.build(tokens, plan.grid, (last, plan.words[-1].heard or last))


def realise(plan: Plan, seed: int) -> tuple[Document, Playback]:
    """A witness file for the plan, and its playback, in which the spec has seen the claim fail."""
    instance, random = plan.scenario.instance(), Random(seed)
    run = list(_planned_run(instance, plan))
    endings = [delivery.after for _, delivery in run[-1][1]]
    ecc = _ecc(instance, plan, [moment for moment, _ in run] + endings)
    table = tabulated(ecc)
    instance = evolve(instance, ecc=table)
    known: dict[tuple[Message | None, PlannedWord], int] = {}

    def flips_for(moment: Moment, word: PlannedWord, planned: Distribution[Delivery]) -> int:
        def works(flips: int) -> bool:
            real = deliver(instance, moment, corrupted(table, moment, flips))
            return _outcomes(real) == _outcomes(planned)

        # A long run repeats its words, and the flips that served once usually serve again.
        key = (moment.message if word.heard else None, word)
        earlier = [known[key]] if key in known else []
        masks = chain(earlier, _flip_masks(table, moment.message, word, random))
        known[key] = _find_flips(masks, works)
        return known[key]

    def next_flips(moment: Moment) -> int:
        """None, unless the clean message would put its round into S."""
        if not enters_bad_round(instance, moment, corrupted(table, moment, 0)):
            return 0
        constants = plan.scenario.constants
        jammed = deliver(instance, moment, ReceivedNear())
        with suppress(UnrealisedError):
            radius = max(constants.update_radius, constants.question_radius)
            return flips_for(moment, PlannedWord(None, radius), jammed)
        return flips_for(moment, PlannedWord(None, Fraction(1, 2)), jammed)

    steps = list(zip(run, plan.words, strict=True))
    try:
        witness = RunWitness(
            claim=plan.claim,
            reading=plan.reading,
            scenario=plan.scenario,
            ecc=ecc,
            flips=tuple(flips_for(moment, word, planned) for (moment, planned), word in steps),
            coins=tuple(
                Fraction(0) if word.heads else 1 - planned[-1][0]
                for (_, planned), word in steps[:-1]
            ),
            next_flips=tuple(map(next_flips, endings)),
        )
        playback = Playback.of(witness)
        violations = playback.violations(plan.reading)
    except ValueError as error:
        raise UnrealisedError(f"the attack that was found does not replay: {error}") from error
    if not violations:
        raise UnrealisedError("the attack that was found does not break the claim on the spec")
    return run_document(witness, playback.figures(violations[0])), playback
