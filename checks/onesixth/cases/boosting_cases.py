"""Runs of Protocol 2 at the paper's sizes, over an inner scheme that only just scales."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle, islice
from random import Random
from typing import Annotated

from attrs import evolve, frozen

from onesixth.cases import boosting_scripts as scripts
from onesixth.cases.boosting_scripts import (
    BoostingEnding,
    BoostingScript,
    InnerEnding,
    IterationEnding,
)
from onesixth.evidence.records import Epsilon, read_epsilon, record, whole
from onesixth.files.located import Located
from onesixth.files.numbers import checked_even
from onesixth.files.writing import Document
from onesixth_spec.boosting.parameters import paper_parameters
from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.readings import Reading
from onesixth_spec.scaling import scaling_outcome
from onesixth_spec.symbols import Transcript

RHO = Fraction(1, 6)
LEAST_HASH_LENGTH = 40
MOST_INVERSE_EPSILON = 32

IDEAL = (
    "the inner scheme is ideal: it may end in any way that Definition 4.2 allows at ρ = 1/6",
    f"no hash of tree intersection collides; each has at least {LEAST_HASH_LENGTH} bits",
)


@frozen
class Size:
    n0: Annotated[int, whole(2, 10**100)]
    epsilon: Epsilon


read_size = record(Size)


@frozen
class BoostingAttack:
    n0: int
    epsilon: Fraction
    seed: int
    moves: tuple[IterationEnding, ...] = ()

    def script(self, reading: Reading) -> BoostingScript:
        paper = paper_parameters(self.n0, self.epsilon, reading)
        parameters = evolve(paper, hash_length=max(paper.hash_length, LEAST_HASH_LENGTH))
        return BoostingScript(parameters, self.seed, self.moves)


@frozen
class BoostedOutcome:
    script: BoostingScript
    truth: Transcript
    corruption: Fraction
    inner_failures: int
    """Iterations in which the inner scheme was on the bad side of Definition 4.2."""
    endings: list[BoostingEnding]


def outcome(attack: BoostingAttack, reading: Reading) -> BoostedOutcome | None:
    """The run on the spec, or `None` unless ε < 1/4 and at most εβ iterations fail."""
    if attack.epsilon >= Fraction(1, 4):
        return None
    script = attack.script(reading)
    director, beta = scripts.Director(script), script.parameters.iterations
    endings = scripts.run_on_spec(script, reading, director, quickly=True)
    failures = sum(
        not scaling_outcome(RHO, attack.epsilon, p.move.corruption, p.noiseless, p.outputs).good
        for p in director.played
    )
    if failures > attack.epsilon * beta:
        return None
    corruption = sum((played.move.corruption for played in director.played), Fraction(0)) / beta
    return BoostedOutcome(
        script, true_transcript(*map(script.party, Role)), corruption, failures, endings
    )


def read_attack(node: Located) -> BoostingAttack:
    fields = node.fields(["n0", "epsilon", "seed", "moves"])
    n0 = fields["n0"].integer()
    with fields["n0"].blamed():
        checked_even(n0, "n0", scripts.MOST_N0 // 4)
    epsilon = read_epsilon(fields["epsilon"])
    if epsilon * MOST_INVERSE_EPSILON < 1:
        fields["epsilon"].fail(f"must be at least 1/{MOST_INVERSE_EPSILON}")
    seed = fields["seed"].integer(0, 2**64)
    return BoostingAttack(n0, epsilon, seed, scripts.read_moves(fields["moves"], n0))


def attack_document(attack: BoostingAttack) -> Document:
    moves = scripts.moves_document(attack.moves)
    return {"n0": attack.n0, "epsilon": attack.epsilon, "seed": attack.seed, "moves": moves}


def milder_attacks(attack: BoostingAttack) -> Iterator[BoostingAttack]:
    return (evolve(attack, moves=moves) for moves in scripts.fewer_moves(attack.moves))


def worst_move(
    epsilon: Fraction, corruption: Fraction, lures: list[Transcript | None]
) -> IterationEnding:
    """As doubtful of the truth, or as sure of a lure, as Definition 4.2 allows. A party with no
    lure then learns nothing."""
    lead = 1 - corruption / RHO - epsilon
    if lead > 0:
        return IterationEnding(InnerEnding(lead), InnerEnding(lead), corruption)
    sure = min(Fraction(1), corruption / RHO - 1 + epsilon)
    hers, his = (
        InnerEnding(sure, lure) if lure else InnerEnding(Fraction(0), cut=0) for lure in lures
    )
    return IterationEnding(hers, his, corruption)


def random_attack(random: Random, clean: BoostingAttack, reading: Reading) -> BoostingAttack:
    """A stretch of heavy corruption, light corruption elsewhere, and up to εβ free failures."""
    script, epsilon = clean.script(reading), clean.epsilon
    beta = script.parameters.iterations
    lures: list[Transcript | None] = [scripts.random_lure(random, script.party(r)) for r in Role]
    heavy = RHO * random.choice([1 - epsilon, Fraction(3, 2), 2 - epsilon])
    light = RHO * Fraction(random.choice([0, 0, 1]), 4)
    length = random.randint(0, beta // random.choice([1, 3, beta]))
    start = random.choice([0, beta - length, random.randint(0, beta - length)])
    moves = [
        worst_move(epsilon, heavy if start <= index < start + length else light, lures)
        for index in range(beta)
    ]
    for index in random.sample(range(beta), random.choice([0, int(epsilon * beta)])):
        moves[index] = IterationEnding(InnerEnding(lure=lures[0]), InnerEnding(lure=lures[1]))
    return evolve(clean, moves=tuple(moves))


def split_votes(random: Random, clean: BoostingAttack, reading: Reading) -> BoostingAttack:
    """Alice is led to one leaf after another, and her votes are spread over them."""
    script = clean.script(reading)
    turn, beta = script.parameters.chunks + 1, script.parameters.iterations
    drawn = (scripts.random_lure(random, script.party(Role.ALICE)) for _ in range(8 * beta))
    lures = cycle(lure for lure in dict.fromkeys(drawn) for _ in range(turn))
    moves = (worst_move(clean.epsilon, 2 * RHO, [lure, None]) for lure in islice(lures, beta))
    return evolve(clean, moves=tuple(moves))


def attacks(
    sizes: list[tuple[int, Fraction]], samples: int, seed: int, reading: Reading
) -> Iterator[BoostingAttack]:
    """The plainest first, so that a witness owes nothing to a failure of the inner scheme."""
    random, cleans = Random(seed), [BoostingAttack(n0, epsilon, seed) for n0, epsilon in sizes]
    for clean in cleans:
        jam = worst_move(clean.epsilon, RHO, [None, None])
        yield clean
        yield evolve(clean, moves=(jam,) * clean.script(reading).parameters.iterations)
    yield from (split_votes(random, clean, reading) for clean in cleans)
    for _ in range(samples):
        clean = evolve(random.choice(cleans), seed=random.getrandbits(32))
        yield random_attack(random, clean, reading)
