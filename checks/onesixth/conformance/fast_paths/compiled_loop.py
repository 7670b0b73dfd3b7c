"""The compiled loop of the `messages` channel, with its built-in adversaries, against the spec.

One engine plays a message at a time, and the spec is given each of its words and coins. A second
plays the whole run at once, as `onesixth run` does, and must end where the spec ends.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from random import Random

from onesixth.conformance.comparison import Difference, Failure, Trial, first_difference
from onesixth.conformance.fast_paths.attacked import (
    BUDGETS,
    Attacked,
    compare_at_once,
    read_attacked,
    simpler,
)
from onesixth.conformance.fast_paths.cases import first_failure, observed
from onesixth.conformance.fast_paths.setting import RunSetting, run_setting
from onesixth.conformance.fast_paths.spec_run import SpecRun, engine_view
from onesixth.files.located import Located
from onesixth_impl.channels.attacks import ATTACKS
from onesixth_impl.channels.base import Event
from onesixth_impl.channels.messages import MessageChannel
from onesixth_spec.ecc import required_distance
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import Message


def _channel(case: Attacked, *, record: bool) -> MessageChannel:
    engine = case.setting.engine(case.rounds, record=record)
    return MessageChannel(engine, case.budget, case.adversary)


def _is_possible(received: ReceivedNear, setting: RunSetting) -> bool:
    """Whether the distances of Lemma 6.5 allow one word to be this near to each codeword."""
    return all(
        near_first + near_second
        >= required_distance(first, second, setting.epsilon, setting.constants)
        for (first, near_first), (second, near_second) in combinations(received.near, 2)
    )


def compare(node: Located, trial: Trial) -> Difference | None:
    case = read_attacked(node, ATTACKS)
    spec, channel = SpecRun(case.setting, trial), _channel(case, record=True)
    paid = Fraction(0)
    for number in range(1, case.rounds + 1):
        if not isinstance(event := observed(channel.play_one), Event):
            return Difference(f"message {number}", "a delivery", event)
        received = ReceivedNear(tuple((Message(*m), d) for m, d in event.near.items()))
        cost = received.distance(spec.moment.message)
        paid += cost
        if cost:
            trial.reach(f"{case.adversary} struck")
        expected = {**spec.view(spec.deliver(received, event.coin)), "cost": cost, "possible": True}
        found = engine_view(channel.engine, event.reaction)
        found |= {"cost": event.cost, "possible": _is_possible(received, case.setting)}
        if difference := first_difference(expected, found, f"message {number}"):
            return difference
    return compare_at_once(_channel(case, record=False), case, spec, paid)


def _cases(trial: Trial) -> Iterator[Attacked]:
    random, constants = Random(trial.seed), trial.constants
    fixed = RunSetting(n0=4, bits=7, epsilon=Fraction(1, 20), constants=constants)
    for adversary in ATTACKS:
        # On these, every adversary strikes whatever the trial's seed.
        yield Attacked(fixed, adversary, Fraction(1, 4), 12)
    for number in range(2 * len(ATTACKS) * trial.size):
        setting = run_setting(random, number, constants)
        yield Attacked(
            setting, ATTACKS[(number + trial.seed) % len(ATTACKS)], random.choice(BUDGETS), 32
        )
    # In the range of Theorem 6.6, and long enough for the weights to pass 20.
    tiny = RunSetting(n0=2, bits=5, epsilon=Fraction(1, 2000), constants=constants)
    yield Attacked(tiny, "random", Fraction(1, 30), 100)
    # A long run, and then a protocol too long for the engine's first trie.
    for n0, rounds, adversary in [(12, 100, random.choice(ATTACKS)), (600, 20, "forge")]:
        seed = random.getrandbits(32)
        setting = RunSetting(
            n0=n0, bits=n0 + 3, epsilon=Fraction(1, 8), seed=seed, constants=constants
        )
        yield Attacked(setting, adversary, random.choice(BUDGETS), rounds)


def run(trial: Trial) -> Failure | None:
    return first_failure(trial, (case.document() for case in _cases(trial)), compare, simpler)
