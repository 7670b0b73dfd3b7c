"""Protocol 2 over Protocol 3, at real sizes and under attack."""

from collections.abc import Callable
from fractions import Fraction
from os import PathLike
from typing import Unpack

from attrs import asdict, evolve, frozen

from onesixth.cases.boosting_scripts import play
from onesixth.cases.tree_pairs import seeded_coins
from onesixth.errors import InputError
from onesixth.simulation.boosted.attacks import Impostor
from onesixth.simulation.boosted.plan import BoostOptions, BoostPlan, plan_boosted
from onesixth.simulation.plan import simulating
from onesixth.simulation.protocols import NoiselessProtocol
from onesixth.simulation.result import RESILIENCE, RunResult
from onesixth.simulation.stepping import Simulation
from onesixth_impl import values
from onesixth_impl.boosting.inner import for_long_paths, script_impostor
from onesixth_impl.boosting.protocol import NextBit, Side, iterate
from onesixth_impl.boosting.sizes import Sizes
from onesixth_impl.mixing import derive_key
from onesixth_impl.protocol.engine import Engine
from onesixth_spec.scaling import Output, scaling_outcome

Progress = Callable[[int, int], None]


@frozen(kw_only=True)
class BoostedResult(RunResult):
    """`rounds` counts the messages of all iterations. ε, symbols and codewords are Protocol 3's."""

    chunk: int
    """ℓ, the bits of the noiseless protocol that one iteration adds."""
    hash_length: int
    """The bits in each hash of the search for the common path."""
    iterations: int
    """β, the number of runs of Protocol 3."""
    inner_length: int
    """The length of the protocol that each of those runs carries."""
    search_failure: Fraction
    """A bound on the probability that one iteration's tree intersection fails."""
    leaves: tuple[int, int]
    """How many leaves Alice's tree and Bob's ended with. All but one are false."""
    spent: tuple[Fraction, ...]
    """The share of each iteration's bits that the adversary paid for."""

    @property
    def injective(self) -> bool:
        """Whether no two edges of a layer share a label, in the inner scheme's layered code."""
        return self.symbol_bits >= self.inner_length + 3

    def to_json(self) -> dict[str, object]:
        """The document that `onesixth run --boost --json` prints."""
        boosting = {
            "chunk": self.chunk,
            "hash_length": self.hash_length,
            "iterations": self.iterations,
            "inner_length": self.inner_length,
            "search_failure": self.search_failure,
            "leaves": self.leaves,
            "spent": self.spent,
        }
        return {**super().to_json(), "boosting": boosting}


class _InnerScheme:
    """Protocol 3, called once for each iteration. The attacked ones share the unspent budget."""

    def __init__(self, plan: BoostPlan, impostor: Impostor | None, progress: Progress | None):
        self._plan, self._impostor, self._progress = plan, impostor, progress
        self._left = plan.inner.budget * plan.parameters.iterations
        self._to_attack = len(plan.attacked)
        self.spent: list[Fraction] = []
        self.last: RunResult

    def __call__(self, alice: NextBit, bob: NextBit) -> tuple[values.Output, values.Output]:
        plan, number = self._plan, len(self.spent) + 1
        is_attacked = number in plan.attacked
        run = evolve(
            plan.inner,
            protocol=NoiselessProtocol(plan.parameters.inner_length, alice, bob),
            budget=min(Fraction(1), self._left / self._to_attack) if is_attacked else Fraction(0),
            seed=derive_key(plan.inner.seed, f"iteration {number}"),
        )
        if not is_attacked:
            run = evolve(run, adversary_name="none", adversary=None)
        simulation = Simulation(run)
        if self._impostor and is_attacked:
            assert isinstance(simulation.engine, Engine)
            script_impostor(simulation.engine.trie, self._impostor.conversation(alice))
        self.last = simulation.finish(self._report)
        self.spent.append(self.last.corruption)
        self._left -= self.last.corruption
        self._to_attack -= is_attacked
        hers, his = (
            values.Output(o.transcript, o.confidence) for o in (self.last.alice, self.last.bob)
        )
        return hers, his

    def _report(self, done: int, total: int) -> None:
        if self._progress:
            self._progress(len(self.spent) * total + done, self._plan.parameters.iterations * total)


def simulate_boosted(
    *,
    seed: int = 0,
    trace: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Unpack[BoostOptions],
) -> BoostedResult:
    """Run Protocol 2 over Protocol 3 once. The same options and seed always give the same result.

    Its `options` are those of `simulate`. `protocol`, `n0`, `budget` and `scaling_epsilon` apply
    to the whole run, and the others to each inner run. These differ or are new:

    Args:
        seed: Fixes the inputs, the codes, the coins and the adversary's choices.
        progress: Is told the messages delivered and their total.
        epsilon: Protocol 3's. The default is 1/40.
        adversary: Also `false-branches` and `false-leaf`. A name may end in `@first`, `@last`,
            `@spaced` or a list such as `@1-5,9`, to spend the whole budget on those iterations.
        chunk: ℓ. The default is about half of log³ n0.
        iterations: β. The default is 8·⌈n0/ℓ⌉.
        hash_length: By default, enough that a search fails with probability below 1/256.
        paper_epsilon: Take ℓ and β from the paper's formulas, as repaired, for this ε.
        trace: Must be left out. A boosted run is replayed from its seed.
    """
    if trace is not None:
        raise InputError("a boosted run saves no trace; run it again with the same seed instead")
    with simulating(options.get("timeout")):
        return _run(plan_boosted(seed=seed, **options), progress)


def _run(plan: BoostPlan, progress: Progress | None) -> BoostedResult:
    protocol, parameters, seed = plan.protocol, plan.parameters, plan.inner.seed
    sizes = Sizes(**asdict(parameters))
    alice = Side(sizes, 0, for_long_paths(protocol.alice))
    bob = Side(sizes, 1, for_long_paths(protocol.bob))
    truth = play(alice.next_bit, bob.next_bit, protocol.n0)
    key = derive_key(seed, "impostor")
    inner = _InnerScheme(
        plan, Impostor(plan.impostor, alice, truth, key) if plan.impostor else None, progress
    )
    iterate(inner, seeded_coins(seed), alice, bob)

    outputs = Output(*alice.output()), Output(*bob.output())
    corruption = sum(inner.spent, Fraction(0)) / parameters.iterations
    outcome = scaling_outcome(RESILIENCE, plan.inner.scaling_epsilon, corruption, truth, outputs)
    whole = evolve(
        inner.last,
        protocol=protocol.name,
        n0=protocol.n0,
        rounds=plan.inner.rounds * parameters.iterations,
        adversary=plan.adversary_name,
        budget=plan.inner.budget,
        seed=seed,
        truth=truth,
        alice=outputs[0],
        bob=outputs[1],
        corruption=corruption,
        clause=outcome.clause,
        good=outcome.good,
    )
    return BoostedResult(
        **asdict(whole, recurse=False),
        chunk=parameters.chunk,
        hash_length=parameters.hash_length,
        iterations=parameters.iterations,
        inner_length=parameters.inner_length,
        search_failure=parameters.search.failure_bound,
        leaves=(alice.tree.leaves.size, bob.tree.leaves.size),
        spent=tuple(inner.spent),
    )
