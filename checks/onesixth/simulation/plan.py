"""The options of one simulation, checked before any work is done."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import TypeAlias, TypedDict, Unpack, cast

from attrs import fields_dict, frozen

from onesixth.core.variants.python import PythonVariant
from onesixth.errors import InputError, quoted, suggestion
from onesixth.files.arguments import checked_seed
from onesixth.files.ledger import keeping_ledger
from onesixth.files.located import Located, normal_name
from onesixth.files.numbers import checked_epsilon, checked_even, exact
from onesixth.runtime.sources import reading_once
from onesixth.runtime.time_limit import time_limit
from onesixth.runtime.user_functions import guarded, load_name, python_file
from onesixth.simulation.adversaries import Adversary
from onesixth.simulation.on_spec.instance import cost_on_spec
from onesixth.simulation.protocols import NoiselessProtocol, ProtocolChoice, load_protocol
from onesixth.simulation.stalling.player import AttackPlayer
from onesixth.simulation.strategy import StrategyPlayer, load_strategy
from onesixth.variants.argument import cannot_follow, variant_constants
from onesixth_impl.channels.attacks import ATTACKS
from onesixth_impl.channels.bits import checked_ecc
from onesixth_impl.layered.labelling import Keyed
from onesixth_impl.mixing import derive_key
from onesixth_impl.protocol import costs, rules
from onesixth_impl.protocol.engine import choose_decoder
from onesixth_impl.transcripts.store import RandomBits
from onesixth_spec.constants import Constants
from onesixth_spec.protocol import message_count

Number: TypeAlias = Fraction | int | float | str

CHANNELS = ("messages", "bits")
DEFAULT_EPSILON = Fraction(1, 100)
LEAST_EPSILON = Fraction(1, 10**30)
DEFAULT_BUDGET = Fraction(1, 10)
THEOREM_FACTOR = 1224
"""Theorem 6.6 claims the scaling conditions with this many times ε as their own ε."""
MOST_USEFUL_EPSILON = Fraction(1, 4)
"""Theorem 4.3 has no use for more."""
MOST_SYMBOL_BITS = 1 << 30
_SPARE_BUDGET = Fraction(1, 100)
"""What an attack from `resilience` is given over its cost, unless a budget is named."""

# What one message costs when Python handles it and keeps its event.
_EVENT_NANOSECONDS = 150_000
_EVENT_BYTES = 1500
# What it costs to ask Python for a bit, before the transcript is copied.
_BIT_NANOSECONDS = 50_000


class RunOptions(TypedDict, total=False):
    """The keyword arguments of `simulate`. `None` stands for the default."""

    protocol: ProtocolChoice | None
    n0: int | None
    epsilon: Number | None
    rounds: int | None
    adversary: str | PathLike[str] | Adversary | None
    budget: Number | None
    channel: str | None
    symbol_bits: int | None
    variant: str | PathLike[str] | Constants | None
    scaling_epsilon: Number | None
    timeout: float | None


@frozen(kw_only=True)
class RunPlan:
    protocol: NoiselessProtocol
    epsilon: Fraction
    rounds: int
    adversary_name: str
    adversary: Adversary | None
    """`None` for a built-in one."""
    budget: Fraction
    channel: str
    symbol_bits: int
    constants: Constants
    scaling_epsilon: Fraction
    seed: int

    @property
    def code(self) -> Keyed:
        return Keyed(derive_key(self.seed, "code"), self.symbol_bits)

    @property
    def engine_constants(self) -> rules.Constants:
        """The numbers alone. A Python variant's rules are not among them."""
        return rules.Constants(**{k: getattr(self.constants, k) for k in fields_dict(Constants)})

    @property
    def on_spec(self) -> bool:
        """Whether the spec must carry the run, as the engine has the paper's rules built in."""
        return isinstance(self.constants, PythonVariant)


@contextmanager
def as_input_error(place: str = "") -> Iterator[None]:
    """The implementation refuses what it cannot take with a plain `ValueError`."""
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{place}{error}") from error


@contextmanager
def simulating(timeout: float | None) -> Iterator[None]:
    """Around each function of the API that runs a user's protocol or adversary.

    Those must not end the user's script, as if all had gone well.
    """
    try:
        with keeping_ledger(), reading_once(), time_limit(timeout):
            yield
    except SystemExit as stop:
        raise InputError(f"a function of yours called sys.exit({stop.code!r})") from stop


def _adversary(choice: str | PathLike[str] | Adversary) -> tuple[str, Adversary | None]:
    if callable(choice):
        return f"python:{getattr(choice, '__name__', type(choice).__name__)}", choice
    text = str(choice)
    if normal_name(text) in ATTACKS:
        return normal_name(text), None
    if python_file(text):
        if not callable(function := load_name(text)):
            raise InputError(f"{text}: is not a function")
        return text, guarded(function, text)
    if Path(text).suffix:
        return text, load_strategy(text)
    raise InputError(f"unknown adversary {quoted(text)}; {suggestion(text, ATTACKS)}")


def _solved_for(adversary: Adversary | None) -> RunOptions:
    """A saved strategy's own run, which supplies the options that are left out."""
    if isinstance(adversary, AttackPlayer):
        budget = min(adversary.attack.cost + _SPARE_BUDGET, Fraction(1))
        return RunOptions(budget=budget, variant=adversary.attack.constants)
    if not isinstance(adversary, StrategyPlayer):
        return {}
    strategy, model = adversary.strategy, adversary.strategy.model
    return RunOptions(
        n0=model.n0,
        epsilon=model.epsilon,
        rounds=strategy.rounds,
        budget=strategy.budget,
        variant=model.constants,
        scaling_epsilon=model.scaling_epsilon,
    )


def _share(value: Number | None, name: str, default: Fraction) -> Fraction:
    return default if value is None else Located(exact(value, name), name).rational(0, 1)


def _whole(
    value: int | None, name: str, least: int | None = None, most: int | None = None
) -> int | None:
    return None if value is None else Located(value, name).integer(least, most)


def _refuse_on_spec(plan: RunPlan, variant: PythonVariant) -> None:
    if plan.channel == "bits":
        raise cannot_follow(variant, "the bits channel", "use the messages channel")
    looks_ahead = plan.adversary_name == "greedy"
    cost = cost_on_spec(plan.protocol.n0, plan.symbol_bits, plan.rounds, looks_ahead)
    with as_input_error():
        remedy = "a Python variant runs on the spec, so lower n0 or the rounds, or raise epsilon"
        costs.refuse_excess(cost, plan.rounds, remedy)


def _refuse_excess(plan: RunPlan) -> None:
    with as_input_error():
        _, cost = choose_decoder(plan.code, plan.protocol.n0, plan.epsilon, plan.rounds)
        if plan.channel == "bits":
            size = 1 << plan.symbol_bits
            checked_ecc(size, plan.epsilon, plan.engine_constants, cost, plan.rounds)
        if not isinstance(plan.protocol.alice, RandomBits):
            each_bit = costs.Cost(_BIT_NANOSECONDS + plan.protocol.n0 // 2, 0)
            costs.refuse_excess(each_bit, plan.protocol.n0, "use the random protocol, or lower n0")
        if plan.adversary:
            time = cost.nanoseconds + _EVENT_NANOSECONDS + 10 * plan.symbol_bits
            memory = cost.memory + plan.rounds * (_EVENT_BYTES + plan.symbol_bits)
            remedy = "use a built-in adversary, lower n0 or raise epsilon"
            costs.refuse_excess(costs.Cost(time, memory), plan.rounds, remedy)


def plan_run(*, seed: int = 0, **options: Unpack[RunOptions]) -> RunPlan:
    """Raises `InputError` for a bad option, or for a size that is out of reach."""
    for unknown in options.keys() - RunOptions.__optional_keys__:
        hint = suggestion(unknown, RunOptions.__annotations__)
        raise TypeError(f"unknown option {unknown!r}; {hint}")
    seed = checked_seed(seed)
    chosen = options.get("adversary")
    name, adversary = _adversary("random" if chosen is None else chosen)
    options = _solved_for(adversary) | cast(
        RunOptions, {k: v for k, v in options.items() if v is not None}
    )
    typed = options.get("epsilon")
    epsilon = DEFAULT_EPSILON if typed is None else checked_epsilon(typed)
    if epsilon < LEAST_EPSILON:
        raise InputError("epsilon may not be under 1e-30 in a simulation")
    protocol = load_protocol(
        options.get("protocol") or "random", _whole(options.get("n0"), "n0"), seed
    )
    rounds = _whole(options.get("rounds"), "rounds")
    bits = _whole(options.get("symbol_bits"), "symbol bits", 1, MOST_SYMBOL_BITS)
    plan = RunPlan(
        protocol=protocol,
        epsilon=epsilon,
        rounds=message_count(protocol.n0, epsilon)
        if rounds is None
        else checked_even(rounds, "rounds"),
        adversary_name=name,
        adversary=adversary,
        budget=_share(options.get("budget"), "budget", DEFAULT_BUDGET),
        channel=Located(options.get("channel") or CHANNELS[0], "channel").choice(CHANNELS),
        symbol_bits=bits or protocol.n0 + 3,
        constants=variant_constants(options.get("variant"), python=True),
        scaling_epsilon=_share(
            options.get("scaling_epsilon"),
            "scaling_epsilon",
            min(THEOREM_FACTOR * epsilon, MOST_USEFUL_EPSILON),
        ),
        seed=seed,
    )
    if isinstance(plan.constants, PythonVariant):
        _refuse_on_spec(plan, plan.constants)
    else:
        _refuse_excess(plan)
    return plan
