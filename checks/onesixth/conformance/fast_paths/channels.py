"""The `bits` channel against the spec on the same bits, and against the `messages` channel.

The `messages` channel is given the word's distances as the spec measures them. All three must then
react alike and pay alike. A built-in adversary then plays the run again in the compiled loop.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, partial
from math import floor
from random import Random

from attrs import frozen

from onesixth.cases.error_patterns import PATTERNS, error_pattern
from onesixth.conformance.cases import first_failure, observed
from onesixth.conformance.comparison import (
    ComparisonInput,
    Difference,
    Failure,
    Trial,
    first_difference,
)
from onesixth.conformance.fast_paths.attacked import (
    compare_at_once,
    drawn_attack,
    fixed_attacks,
    read_attacked,
)
from onesixth.conformance.fast_paths.spec_run import SpecRun, engine_view
from onesixth.files.located import Located
from onesixth_impl import values
from onesixth_impl.channels.attacks import ATTACKS
from onesixth_impl.channels.base import Channel, Event
from onesixth_impl.channels.bits import BitChannel
from onesixth_impl.channels.corruptions import Flips, Heard
from onesixth_impl.channels.messages import MessageChannel
from onesixth_impl.ecc import unpack_word
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.constants import PAPER
from onesixth_spec.received import ReceivedBits
from onesixth_spec.symbols import DELTAS, Message, Token

_PATTERNS = "patterns"
"""An adversary that flips chosen patterns, within one bit of a radius of Protocol 3."""

_ADVERSARIES = (*ATTACKS, _PATTERNS)
_LONGEST_CODEWORD = 10**6


@frozen
class _RememberingEcc:
    """The spec's ECC, for a word that is measured against the same codewords many times."""

    length: int
    encode: Callable[[Message], int]
    candidates: Callable[[int, Fraction], Iterable[Token]]


def _flips_at_a_radius(ecc: ConcatenatedEcc, spec: SpecRun, random: Random) -> Flips:
    listener = spec.listener
    radius = random.choice([listener.update_radius, listener.question_radius])
    flips = min(max(floor(radius * ecc.length) + random.randint(-1, 1), 0), ecc.length)
    rival = ecc.encode(spec.moment.message) ^ ecc.encode(listener.answer(random.choice(DELTAS)))
    pattern = random.choice(list(PATTERNS))
    return Flips(error_pattern(ecc, pattern, rival, flips, random.getrandbits(32)))


def _view(channel: Channel, event: Event) -> ComparisonInput:
    return {**engine_view(channel.engine, event.reaction), "paid": channel.paid}


def _relayed(
    channel: MessageChannel, word: ReceivedBits, near: list[Message], coin: Fraction
) -> ComparisonInput:
    heard = Heard({values.Message(m.token, m.delta): word.distance(m) for m in near})
    return _view(channel, channel.send(heard, coin))


def compare(node: Located, trial: Trial) -> Difference | None:
    case = read_attacked(node, _ADVERSARIES)
    setting, is_built_in = case.setting, case.adversary in ATTACKS
    with node.field("setting").blamed():
        ecc = ConcatenatedEcc.over_alphabet(1 << setting.bits, setting.epsilon)
        if ecc.length > _LONGEST_CODEWORD:
            raise ValueError(f"its codewords are over the limit of {_LONGEST_CODEWORD:,} bits")
        engine = setting.engine(case.rounds, record=True)
        bits = BitChannel(engine, case.budget, case.adversary if is_built_in else "none")
    messages = MessageChannel(setting.engine(case.rounds, record=True), case.budget)
    spec, random, paid = SpecRun(setting, trial), Random(setting.seed), Fraction(0)
    remembering = _RememberingEcc(ecc.length, cache(ecc.encode), ecc.candidates)

    for number in range(1, case.rounds + 1):
        play = (
            bits.play_one
            if is_built_in
            else partial(bits.send, _flips_at_a_radius(ecc, spec, random))
        )
        if not isinstance(event := observed(play), Event):
            return Difference(f"message {number}", "a delivery", event)
        word, sent = ReceivedBits(remembering, unpack_word(bits.received)), spec.moment.message
        near = [sent, *map(spec.listener.answer, DELTAS)]
        if cost := word.distance(sent):
            trial.reach(f"{case.adversary} struck")
        paid += cost
        reaction = spec.deliver(word, event.coin)
        near += [reaction.heard] if reaction.heard else []
        expected = {**spec.view(reaction), "paid": paid}
        found = {
            "bits": _view(bits, event),
            "within_budget": paid <= case.budget * case.rounds,
            "messages": observed(partial(_relayed, messages, word, near, event.coin)),
        }
        if difference := first_difference(
            {"bits": expected, "within_budget": True, "messages": expected},
            found,
            f"message {number}",
        ):
            return difference
    if not is_built_in:
        return None
    at_once = BitChannel(setting.engine(case.rounds), case.budget, case.adversary)
    return compare_at_once(at_once, case, spec, paid)


def run(trial: Trial) -> Failure | None:
    generated = partial(drawn_attack, _ADVERSARIES, PAPER, 20), 6
    return first_failure(trial, compare, fixed_attacks(_ADVERSARIES, PAPER), generated)
