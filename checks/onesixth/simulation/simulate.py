"""Protocol 3 at real sizes, under attack."""

from collections.abc import Callable
from os import PathLike
from typing import Unpack

from onesixth.simulation.plan import RunOptions, plan_run, simulating
from onesixth.simulation.result import RunResult
from onesixth.simulation.stepping import Simulation


def simulate(
    *,
    seed: int = 0,
    trace: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Unpack[RunOptions],
) -> RunResult:
    """Run Protocol 3 once. The same `options` and seed always give the same result.

    Args:
        seed: Fixes the inputs, the code, the coins and the adversary's choices.
        protocol: `random` (the default), `equality`, `pointer-chasing`, `message-exchange`, a JSON
            table, `file.py:function` or a `NoiselessProtocol`.
        n0: Its length, where it has none of its own. The default is 32.
        epsilon: The default is 1/100.
        rounds: K. The default is n0/ε, rounded up to an even number.
        adversary: `none`, `random` (the default), `burst`, `jam`, `forge`, `impersonate`, `greedy`,
            a strategy file, `file.py:function`, or a function of a `View`.
        budget: The share of all bits that may be flipped. The default is 1/10.
        channel: `messages` (the default) or `bits`.
        symbol_bits: The layered code's bits a symbol. The default, n0 + 3, is injective.
        variant: A variant's file, or `Constants`. Rules in Python are run on the spec, slowly.
        scaling_epsilon: The ε of Definition 4.2. The default is the lesser of 1224ε and 1/4.
        timeout: The seconds for which a call of your Python files may run. The default is 600.
        trace: Where to save a trace for `replay`.
        progress: Is told the messages delivered and their total.
    """
    with simulating(options.get("timeout")):
        plan = plan_run(seed=seed, **options)
        if trace is None:
            return Simulation(plan).finish(progress)
        from onesixth.simulation.traces.file import run_with_trace

        return run_with_trace(plan, options, trace, progress)
