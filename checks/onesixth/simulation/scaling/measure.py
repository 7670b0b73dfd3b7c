"""The scaling conditions (Definition 4.2) as a measurement, for any scheme."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import product
from typing import Any, Protocol

from onesixth.errors import InputError, quoted
from onesixth.files.arguments import checked_seed
from onesixth.files.located import Located
from onesixth.files.numbers import exact
from onesixth.simulation.boosted.attacks import IMPOSTORS
from onesixth.simulation.boosted.simulate import simulate_boosted
from onesixth.simulation.plan import Number, simulating
from onesixth.simulation.protocols import NoiselessProtocol, ProtocolChoice, load_protocol
from onesixth.simulation.scaling.result import (
    Observation,
    ScalingReport,
    observe,
    summarise,
    tolerated_failures,
)
from onesixth.simulation.simulate import simulate
from onesixth_impl.channels.attacks import ATTACKS
from onesixth_impl.mixing import derive_key
from onesixth_spec.noiseless import Role
from onesixth_spec.scaling import Output, is_consistent_output

MOST_RUNS = 2000
MOST_CELLS = 1000
MOST_DENOMINATOR = 10**9

ADVERSARIES = tuple(name for name in ATTACKS if name != "none")
BOOSTED_ADVERSARIES = (*ADVERSARIES, "jam@first", *IMPOSTORS)
BUDGETS = (Fraction(1, 24), Fraction(1, 10), Fraction(1, 6), Fraction(1, 4))


class FinishedRun(Protocol):
    @property
    def truth(self) -> str: ...
    @property
    def alice(self) -> Output: ...
    @property
    def bob(self) -> Output: ...
    @property
    def corruption(self) -> Fraction: ...


def _share(value: Number, name: str, *, zero: bool) -> Fraction:
    share = exact(value, name)
    if not 0 <= share < 1 or not (share or zero):
        least = "at least" if zero else "more than"
        raise InputError(f"{name} must be {least} 0 and below 1, not {quoted(share)}")
    if share.denominator > MOST_DENOMINATOR:
        raise InputError(f"{name} may have a denominator of at most 10^9")
    return share


def _is_consistent(protocol: NoiselessProtocol, run: FinishedRun) -> bool:
    # A prefix of the truth is consistent, and asking a party about each of its bits is slow.
    return all(
        is_consistent_output(
            protocol.party(role),
            Output("", output.confidence) if run.truth.startswith(output.transcript) else output,
        )
        for role, output in zip(Role, (run.alice, run.bob), strict=True)
    )


def measure_scaling(
    scheme: Callable[..., FinishedRun] = simulate,
    *,
    adversaries: Iterable[Any] | None = None,
    budgets: Iterable[Number] | None = None,
    runs: int = 100,
    rho: Number = Fraction(1, 6),
    scaling_epsilon: Number = Fraction(1, 4),
    failure: Number = Fraction(1, 100),
    level: Number = Fraction(95, 100),
    protocol: ProtocolChoice = "random",
    n0: int | None = None,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> ScalingReport:
    """Test whether a scheme is (rho, scaling_epsilon, failure)-scaling against these adversaries.

    Args:
        scheme: `simulate`, `simulate_boosted` or a function of your own. It is called with
            `protocol`, `adversary`, `budget`, `seed` and `options`, and returns an object with
            `truth`, `alice`, `bob` and `corruption`.
        adversaries: The default is every built-in one.
        budgets: The default is 1/24, 1/10, 1/6 and 1/4.
        runs: For each adversary at each budget. Every run has its own inputs and coins.
        rho: The claimed ρ: the share of flipped bits up to which the scheme is right.
        scaling_epsilon: The claimed ε: the slack in both clauses of Definition 4.2.
        failure: The claimed μ: the most that a run's chance of breaking its clause may be.
        level: The confidence of each interval, and of the test as a whole.
        protocol: The noiseless protocol, as for `simulate`.
        n0: Its length, where it has none of its own.
        seed: Each run's own seed is drawn from it.
        progress: Is told the runs finished and their total.
        options: Passed on to `scheme`, such as `epsilon`, `variant` or `timeout`.
    """
    built_in = BOOSTED_ADVERSARIES if scheme is simulate_boosted else ADVERSARIES
    attackers = [adversaries] if isinstance(adversaries, str) else adversaries
    typed = [budgets] if isinstance(budgets, str) else budgets
    shares = [Located(b, "budget").rational(0, 1) for b in (BUDGETS if typed is None else typed)]
    cells = list(dict.fromkeys(product(built_in if attackers is None else attackers, shares)))
    if not 0 < len(cells) <= MOST_CELLS:
        raise InputError(f"give from 1 to {MOST_CELLS} pairs of an adversary and a budget")
    runs, seed = Located(runs, "runs").integer(1, MOST_RUNS), checked_seed(seed)
    n0 = None if n0 is None else Located(n0, "n0").integer()
    rho, level = _share(rho, "rho", zero=False), _share(level, "level", zero=False)
    epsilon = _share(scaling_epsilon, "scaling epsilon", zero=True)
    failure = _share(failure, "failure", zero=True)
    tolerated = tolerated_failures(runs, failure, (1 - level) / len(cells))
    if tolerated >= runs:
        raise InputError(f"with {runs} runs no result could reject the scheme; use more")

    seen: list[list[Observation]] = [[] for _ in cells]
    with simulating(options.get("timeout")):
        # Each cell runs once early, so that a bad adversary is refused before the long work.
        for index in range(runs):
            own_seed = derive_key(seed, f"scaling run {index}")
            loaded = load_protocol(protocol, n0, own_seed)
            for number, (adversary, budget) in enumerate(cells):
                run = scheme(
                    protocol=loaded, adversary=adversary, budget=budget, seed=own_seed, **options
                )
                outputs, consistent = (run.alice, run.bob), _is_consistent(loaded, run)
                seen[number].append(
                    observe(rho, epsilon, run.corruption, run.truth, outputs, consistent)
                )
                if progress:
                    progress(index * len(cells) + number + 1, runs * len(cells))

    return ScalingReport(
        scheme=_name(scheme),
        n0=loaded.n0,
        rho=rho,
        scaling_epsilon=epsilon,
        failure=failure,
        level=level,
        runs=runs,
        tolerated=tolerated,
        seed=seed,
        cells=tuple(
            summarise(_name(adversary), budget, observed, tolerated, level)
            for (adversary, budget), observed in zip(cells, seen, strict=True)
        ),
    )


def _name(thing: object) -> str:
    return getattr(thing, "__name__", type(thing).__name__) if callable(thing) else str(thing)
