"""The options of one boosted simulation, checked before any work is done."""

from fractions import Fraction
from math import ceil
from os import PathLike
from typing import Unpack

from attrs import evolve, frozen

from onesixth.cases.tree_pairs import read_hash_length
from onesixth.core.variants.python import PythonVariant
from onesixth.errors import InputError, quoted
from onesixth.files.arguments import checked_seed
from onesixth.files.located import Located
from onesixth.files.numbers import exact
from onesixth.simulation.boosted.attacks import (
    IMPOSTORS,
    chosen_iterations,
    overwhelming_share,
    split_name,
)
from onesixth.simulation.plan import Number, RunOptions, RunPlan, as_input_error, plan_run
from onesixth.simulation.protocols import NoiselessProtocol, load_protocol
from onesixth.variants.argument import cannot_follow, variant_constants
from onesixth_impl.protocol import costs
from onesixth_spec.boosting.parameters import Parameters, paper_parameters
from onesixth_spec.readings import REPAIRED

DEFAULT_EPSILON = Fraction(1, 40)
ITERATIONS_A_CHUNK = 8
FAILURE_BITS = 8
"""The default hash makes an iteration's search fail with probability below 2 to minus this."""
LEAST_PAPER_EPSILON = Fraction(1, 200)
MOST_SIZE = 10**8

# What Python spends on an iteration, on a bit of an inner protocol, and on copying 8 characters.
_ITERATION_NANOSECONDS, _BIT_NANOSECONDS, _COPY_NANOSECONDS = 1_000_000, 10_000, 1
_EDGE_BYTES = 100


class BoostOptions(RunOptions, total=False):
    """The keyword arguments of `simulate_boosted`. `None` stands for the default."""

    chunk: int | None
    hash_length: int | None
    iterations: int | None
    paper_epsilon: Number | None


@frozen(kw_only=True)
class BoostPlan:
    protocol: NoiselessProtocol
    parameters: Parameters
    inner: RunPlan
    """Its budget and seed are the whole run's, and its protocol only has the right length."""
    adversary_name: str
    impostor: str | None
    attacked: frozenset[int]


def practical_parameters(
    n0: int, chunk: int | None = None, hash_length: int | None = None, iterations: int | None = None
) -> Parameters:
    """The search takes about log³ n0 bits, so a chunk of that order keeps the run linear in n0."""
    chunk = chunk or min(n0, ceil(n0.bit_length() ** 3 / 2))
    iterations = iterations or ITERATIONS_A_CHUNK * ceil(Fraction(n0, chunk))
    sized = Parameters(n0=n0, chunk=chunk, hash_length=2, iterations=iterations)
    bits = sized.search.tests.bit_length() + FAILURE_BITS
    return evolve(sized, hash_length=hash_length or bits + bits % 2)


def _parameters(n0: int, options: BoostOptions) -> Parameters:
    def size(value: int | None, name: str) -> int | None:
        return None if value is None else Located(value, name).integer(1, MOST_SIZE)

    chunk = size(options.get("chunk"), "chunk")
    iterations = size(options.get("iterations"), "iterations")
    typed, paper = options.get("hash_length"), options.get("paper_epsilon")
    hash_length = None if typed is None else read_hash_length(Located(typed, "hash length"))
    if paper is None:
        return practical_parameters(n0, chunk, hash_length, iterations)
    if chunk or iterations:
        raise InputError("paper epsilon fixes the chunk and the iterations; leave those out")
    epsilon = exact(paper, "paper epsilon")
    if not LEAST_PAPER_EPSILON <= epsilon < Fraction(1, 4):
        least = LEAST_PAPER_EPSILON
        raise InputError(f"paper epsilon must be from {least} to below 1/4, not {quoted(epsilon)}")
    formulas = paper_parameters(n0, epsilon, REPAIRED)
    return evolve(formulas, hash_length=hash_length or formulas.hash_length)


def _refuse_excess(parameters: Parameters) -> None:
    n0, beta = parameters.n0, parameters.iterations
    each = _ITERATION_NANOSECONDS + _BIT_NANOSECONDS * parameters.inner_length
    copying = _COPY_NANOSECONDS * n0 * n0 // 8
    cost = costs.Cost(each + copying // beta, _EDGE_BYTES * beta * min(n0, parameters.chunk))
    with as_input_error():
        costs.refuse_excess(cost, beta, "lower n0, the chunk or the number of iterations")


def plan_boosted(*, seed: int = 0, **options: Unpack[BoostOptions]) -> BoostPlan:
    """Raises `InputError` for a bad option, or for a size that is out of reach."""
    seed = checked_seed(seed)
    given, typed = options.get("protocol"), options.get("n0")
    n0 = None if typed is None else Located(typed, "n0").integer()
    protocol = load_protocol("random" if given is None else given, n0, seed)
    parameters = _parameters(protocol.n0, options)
    _refuse_excess(parameters)

    chosen = options.get("adversary")
    name, place = split_name(str(chosen)) if isinstance(chosen, str | PathLike) else ("", "all")
    own = BoostOptions.__optional_keys__ - RunOptions.__optional_keys__
    shared: RunOptions = {k: v for k, v in options.items() if k not in own}  # type: ignore[assignment]
    shared["protocol"], shared["n0"] = None, parameters.inner_length
    shared["adversary"] = "impersonate" if name in IMPOSTORS else name or chosen
    if options.get("epsilon") is None:
        shared["epsilon"] = DEFAULT_EPSILON
    if options.get("variant") is not None:
        variant = shared["variant"] = variant_constants(options["variant"], python=True)
        if isinstance(variant, PythonVariant):
            raise cannot_follow(variant, "a boosted run", "run Protocol 3 without boosting")
    inner = plan_run(seed=seed, **shared)
    # All the iterations together must be within reach too.
    shared["rounds"] = inner.rounds * parameters.iterations
    plan_run(seed=seed, **shared)

    impostor = name if name in IMPOSTORS else None
    name = impostor or inner.adversary_name
    affordable = inner.budget / overwhelming_share(name, inner.epsilon)
    return BoostPlan(
        protocol=protocol,
        parameters=parameters,
        inner=inner,
        adversary_name=name if place == IMPOSTORS.get(name, "all") else f"{name}@{place}",
        impostor=impostor,
        attacked=frozenset(chosen_iterations(place, affordable, parameters.iterations)),
    )
