"""From a planned attack to real flipped bits on a real ECC, confirmed by the spec."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from math import ceil
from random import Random

from attrs import define, evolve, frozen

from onesixth.cases.moves import NOISE, ScriptedCorruption
from onesixth.cases.steps import RunScript, played
from onesixth.core.model.facts import enters_bad_round
from onesixth.errors import HarnessError
from onesixth.files.writing import Document
from onesixth.hunting.codebooks import Distances
from onesixth.hunting.target import HuntTarget
from onesixth.rounds.playback import Playback, corrupted, tabulated
from onesixth.rounds.witness_file import MOST_ECC_BITS, RunWitness, run_document
from onesixth_spec.distribution import Distribution
from onesixth_spec.ecc import Codebook, HadamardEcc
from onesixth_spec.execution import Delivery, Instance, Moment, deliver
from onesixth_spec.protocol import awaited_token
from onesixth_spec.received import Received, ReceivedNear, uncorrupted
from onesixth_spec.symbols import DELTAS, Message, Token

_ATTEMPTS, _ATTEMPTED_BITS = 200, 2**20
_MOST_BITS_IN_ALL = 2**27


class UnrealisedError(HarnessError):
    """No real word was found that does what the plan says."""


@frozen
class Plan:
    """An attack whose last round breaks a claim, with the kind of ECC to carry it out on."""

    script: RunScript
    distances: Distances
    grid: int
    """Every planned distance is a multiple of 1/grid."""


def _outcomes(deliveries: Distribution[Delivery]) -> list[tuple[Fraction, Moment]]:
    return [(chance, delivery.after) for chance, delivery in deliveries]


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
    """The tokens that need a codeword. A variant may listen for others than the paper does."""
    tokens = [moment.message.token for moment in moments]
    tokens += [awaited_token(instance.setup.code, m.state(m.receiver)) for m in moments]
    tokens += [move.target.token for move in plan.script.moves if move.target]
    for moment in moments:
        with suppress(Exception):  # The playback reports rules that fail where the claim looks.
            deliver(instance, moment, _Overheard(uncorrupted(None, moment.message), tokens))
    return list(dict.fromkeys(tokens))


def _flip_masks(
    ecc: Codebook, sent: Message, word: ScriptedCorruption, random: Random
) -> Iterator[int]:
    """Flips spread at random, so that the word comes no closer to any third codeword."""
    allowed, count = (1 << ecc.length) - 1, ceil(word.distance * ecc.length)
    if word.target and word.target != sent:
        allowed = ecc.encode(sent) ^ ecc.encode(word.target)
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


def _ecc(instance: Instance, plan: Plan, moments: list[Moment]) -> HadamardEcc | Codebook:
    tokens, last = _tokens(instance, plan, moments), moments[len(plan.script.moves) - 1].message
    length = plan.distances.length(len(tokens), plan.grid)
    if length > MOST_ECC_BITS or len(DELTAS) * len(tokens) * length > _MOST_BITS_IN_ALL:
        raise UnrealisedError(f"the attack that was found needs an ECC of {length:,} bits")
    return plan.distances.build(tokens, plan.grid, (last, plan.script.moves[-1].target or last))


def realise(target: HuntTarget, plan: Plan) -> tuple[Document, Playback]:
    """A witness file for the plan, and its playback, in which the spec has seen the claim fail."""
    steps, random = list(played(plan.script)), Random(target.seed)
    instance, moments = steps[0].instance, [step.before for step in steps]
    outcomes = [deliver(instance, step.before, step.received) for step in steps]
    endings = [delivery.after for _, delivery in outcomes[-1]]
    ecc = _ecc(instance, plan, moments + endings)
    table = tabulated(ecc)
    instance = evolve(instance, ecc=table)
    known: dict[tuple[Message, ScriptedCorruption], int] = {}

    def flips_for(moment: Moment, word: ScriptedCorruption, planned: Distribution[Delivery]) -> int:
        # A long run repeats its words, and the flips that served once usually serve again.
        key = (moment.message, word)
        earlier = [known[key]] if key in known else []
        for flips in chain(earlier, _flip_masks(table, moment.message, word, random)):
            real = deliver(instance, moment, corrupted(table, moment, flips))
            if _outcomes(real) == _outcomes(planned):
                known[key] = flips
                return flips
        raise UnrealisedError("the attack that was found could not be made from real bits")

    def next_flips(moment: Moment) -> int:
        """No flips, unless the clean message would put its round into S. Then it is jammed."""
        if not enters_bad_round(instance, moment, corrupted(table, moment, 0)):
            return 0
        constants = plan.script.constants
        jammed = deliver(instance, moment, ReceivedNear())
        with suppress(UnrealisedError):
            radius = max(constants.update_radius, constants.question_radius)
            return flips_for(moment, ScriptedCorruption(None, radius), jammed)
        return flips_for(moment, ScriptedCorruption(None, NOISE), jammed)

    tosses = zip(plan.script.moves[:-1], outcomes, strict=False)
    try:
        witness = RunWitness(
            claim=target.claim,
            reading=target.reading,
            script=plan.script,
            ecc=ecc,
            flips=tuple(map(flips_for, moments, plan.script.moves, outcomes)),
            coins=tuple(1 - sides[-1][0] if move.tails else Fraction(0) for move, sides in tosses),
            next_flips=tuple(map(next_flips, endings)),
        )
        playback = Playback.of(witness)
        violations = playback.violations(target.reading)
    except ValueError as error:
        raise UnrealisedError(f"the attack that was found does not replay: {error}") from error
    if not violations:
        raise UnrealisedError("the attack that was found does not break the claim on the spec")
    return run_document(witness, playback.figures(violations[0])), playback
