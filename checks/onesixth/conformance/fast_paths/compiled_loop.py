"""The compiled loop of the `messages` channel, with its built-in adversaries, against the spec.

One engine plays a message at a time, and the spec is given each of its words and coins. A second
plays the whole run at once, as `onesixth run` does, and must end where the spec ends.
"""

from fractions import Fraction
from functools import partial

from onesixth.conformance.cases import first_failure, observed
from onesixth.conformance.comparison import (
    Difference,
    Failure,
    Trial,
    first_difference,
)
from onesixth.conformance.fast_paths.attacked import (
    Attacked,
    attacked,
    compare_at_once,
    drawn_attack,
    fixed_attacks,
    read_attacked,
)
from onesixth.conformance.fast_paths.setting import RunSetting
from onesixth.conformance.fast_paths.spec_run import SpecRun, engine_view
from onesixth.files.located import Located
from onesixth_impl.channels.attacks import ATTACKS
from onesixth_impl.channels.base import Event
from onesixth_impl.channels.messages import MessageChannel
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import Message


def _channel(case: Attacked, *, record: bool) -> MessageChannel:
    engine = case.setting.engine(case.rounds, record=record)
    return MessageChannel(engine, case.budget, case.adversary)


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
        found |= {"cost": event.cost, "possible": spec.listener.keeps_apart(received.near)}
        if difference := first_difference(expected, found, f"message {number}"):
            return difference
    return compare_at_once(_channel(case, record=False), case, spec, paid)


def run(trial: Trial) -> Failure | None:
    def plain(n0: int, inverse: int) -> RunSetting:
        epsilon = Fraction(1, inverse)
        return RunSetting(n0=n0, bits=n0 + 3, epsilon=epsilon, constants=trial.constants)

    fixed = [
        *fixed_attacks(ATTACKS, trial.constants),
        # In the range of Theorem 6.6, and long enough for the weights to pass 20.
        attacked(plain(2, 2000), "random", Fraction(1, 30), 100),
        # A long run, and then a protocol too long for the engine's first trie.
        attacked(plain(12, 8), ATTACKS[-1 - trial.seed % len(ATTACKS)], Fraction(1, 6), 100),
        attacked(plain(600, 8), "forge", Fraction(1, 6), 20),
    ]
    generated = partial(drawn_attack, ATTACKS, trial.constants, 32), 2 * len(ATTACKS)
    return first_failure(trial, compare, fixed, generated)
