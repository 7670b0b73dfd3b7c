"""Steps of Protocol 3 to test a claim on: those out of every situation, or those of random runs."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from random import Random

from attrs import evolve

from onesixth.cases.moves import CLEAN, Menu, ScriptedCorruption
from onesixth.cases.reachable_runs import all_protocols, situation
from onesixth.cases.steps import RunScript, Step, outcomes, play, script_of
from onesixth.core.variants.python import PythonVariant
from onesixth.files.parties import NextBitTable
from onesixth_spec.constants import Constants
from onesixth_spec.execution import Instance, Moment, start
from onesixth_spec.noiseless import Party, Role, turns

ASSUMPTIONS = (
    "the code is the injective numbered one",
    "a received word lies on a shortest way from the codeword sent to another one",
)


def all_steps(n0: int, rounds: int, epsilon: Fraction, constants: Constants) -> Iterator[Step]:
    """Every attack and coin in each situation, which one shortest run reaches. Round by round."""
    scripts = [RunScript(alice, bob, epsilon, constants) for alice, bob in all_protocols(n0)]
    instances = [script.instance() for script in scripts]
    frontier = [(n, scripts[n], start(instance)) for n, instance in enumerate(instances)]
    seen = {(n, situation(instances[n], moment)) for n, _, moment in frontier}
    for _ in range(rounds):
        if isinstance(constants, PythonVariant):
            # Changed rules may look at the time, so a situation is new in each round.
            seen.clear()
        pending, frontier = frontier, []
        for number, script, moment in pending:
            instance = instances[number]
            for move in Menu(instance, moment).every_move():
                for _, step in outcomes(script, instance, moment, move):
                    yield step
                    if (key := (number, situation(instance, step.after))) not in seen:
                        seen.add(key)
                        frontier.append((number, script_of(step), step.after))


def all_steps_scope(n0: int, rounds: int, epsilon: Fraction) -> str:
    return (
        f"every protocol at n0 = {n0}, ε = {epsilon}, and one run to each situation up to round "
        f"{rounds}; only some distances were tried: 0, half the radius and the radius of each "
        "codeword, and a jam"
    )


def random_steps_scope(runs: int, n0: int, rounds: int, epsilon: Fraction) -> str:
    return (
        f"{runs:,} random runs of {rounds} rounds at n0 = {n0}, ε = {epsilon}; only some distances "
        "were tried: the quarters of each radius, and a jam"
    )


def random_script(random: Random, n0: int, epsilon: Fraction, constants: Constants) -> RunScript:
    alice, bob = (
        Party(role, n0, NextBitTable({t: random.randrange(2) if t else 1 for t in turns(role, n0)}))
        for role in Role
    )
    return RunScript(alice, bob, epsilon, constants)


def random_run(random: Random, script: RunScript, rounds: int) -> Iterator[Step]:
    """Each run draws its own share of attacked messages, so that some are calm and some are not."""
    return play(script, rounds, partial(_random_move, random, random.random()))


def _random_move(
    random: Random, rate: float, instance: Instance, moment: Moment
) -> ScriptedCorruption:
    move = CLEAN
    if random.random() < rate:
        moves = Menu(instance, moment).every_move(steps=4)
        # Questions outnumber the rest, so pick the kind of target first.
        kind = random.choice(list(dict.fromkeys(m.target and m.target.delta for m in moves)))
        move = random.choice([m for m in moves if (m.target and m.target.delta) == kind])
    return evolve(move, tails=random.random() < 0.5)


def random_steps(
    random: Random, runs: int, n0: int, rounds: int, epsilon: Fraction, constants: Constants
) -> Iterator[Step]:
    for _ in range(runs):
        yield from random_run(random, random_script(random, n0, epsilon, constants), rounds)
