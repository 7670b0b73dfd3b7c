"""Tree intersection and Protocol 2: the spec against the implementation."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from random import Random

from attrs import asdict, evolve

from onesixth.cases import boosting_scripts as scripts
from onesixth.cases import tree_pairs
from onesixth.cases.boosting_scripts import (
    BoostingScript,
    Impostor,
    InnerEnding,
    IterationEnding,
    NextBit,
)
from onesixth.cases.draws import Draw
from onesixth.conformance.cases import first_failure
from onesixth.conformance.comparison import (
    Comparison,
    ComparisonInput,
    Difference,
    Failure,
    Trial,
    first_difference,
)
from onesixth.files.located import Located
from onesixth.files.numbers import checked_even
from onesixth_spec.boosting.parameters import Parameters
from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.readings import PRINTED, REPAIRED
from onesixth_spec.scaling import Output
from onesixth_spec.symbols import Transcript

PROBES = 6
"""How many next bits are compared for each party in each iteration."""


def _compare_pair(node: Located, trial: Trial) -> Difference | None:
    from onesixth_impl.boosting.protocol import Iteration, Side
    from onesixth_impl.boosting.sizes import Sizes

    pair = tree_pairs.read_tree_pair(node)
    search, (transcript, paths) = pair.search, pair.converse()
    sizes = Sizes(
        n0=search.depth, chunk=1, hash_length=search.hash_length, iterations=search.leaves + 1
    )
    coins, iterations = tree_pairs.seeded_coins(pair.seed), []
    for role, given in enumerate((pair.alice, pair.bob)):
        side = Side(sizes, role, len)
        for path in given:
            side.tree.grow(side.tree.root, 0, path)
        iterations.append(Iteration(side, coins(sizes.coins)))
    played = scripts.play(iterations[0].inner_bit, iterations[1].inner_bit, sizes.search_length)
    ends = [iteration.reach(played) for iteration in iterations]
    trial.count("found" if paths == [pair.common_path] * 2 else "hash collision")
    trial.reach("many leaves" if search.leaves >= 8 else "few leaves")
    return first_difference(
        {"transcript": transcript, "paths": paths},
        {"transcript": played, "paths": [end.leaf.path(end.depth) for end in ends]},
    )


def _drawn_pair(draw: Draw) -> ComparisonInput:
    shape = draw.choice([(1, 2, 8), (5, 6, 2), (16, 12, 2), (40, 60, 12)])
    return asdict(tree_pairs.random_pair(draw.random(), *shape))


def _run_pairs(trial: Trial) -> Failure | None:
    fixed = (_drawn_pair(Draw.fixed(seed)) for seed in range(20))
    return first_failure(trial, _compare_pair, fixed, (_drawn_pair, 60))


def _compare_script(node: Located, trial: Trial) -> Difference | None:
    """The implementation plays the script. The spec, which is too slow to be asked for every
    bit, gets the same inner outputs and is asked about a sample of prefixes, in random order."""
    script = _read_script(node)
    random, director = Random(script.seed), scripts.Director(script)
    reading = PRINTED if script.seed % 2 else REPAIRED
    probes: list[list[Transcript]] = []
    impl_bits: list[list[int]] = []
    spec_bits: list[list[int]] = []

    def answers(alice: NextBit, bob: NextBit, prefixes: list[Transcript]) -> list[int]:
        return [(bob if len(prefix) % 2 else alice)(prefix) for prefix in prefixes]

    def recording(alice: NextBit, bob: NextBit, impostor: Impostor) -> tuple[Output, Output]:
        outputs = director(alice, bob, impostor)
        probes.append(_prefixes(random, script.parameters, outputs))
        impl_bits.append(answers(alice, bob, probes[-1]))
        return outputs

    def replaying(alice: NextBit, bob: NextBit, _impostor: Impostor) -> tuple[Output, Output]:
        spec_bits.append(answers(alice, bob, probes[len(spec_bits)]))
        return director.played[len(spec_bits) - 1].outputs

    by_impl = scripts.run_on_impl(script, reading, recording)
    by_spec = scripts.run_on_spec(script, reading, replaying)
    trial.count(reading.name, *_labels(script, by_spec))
    return first_difference(
        {"inner_bits": spec_bits, "parties": list(map(asdict, by_spec))},
        {"inner_bits": impl_bits, "parties": list(map(asdict, by_impl))},
    )


def _prefixes(
    random: Random, parameters: Parameters, outputs: Iterable[Output]
) -> list[Transcript]:
    starts = [0, 2 * parameters.search.coins, parameters.search.length] * (PROBES // 3)
    prefixes = [
        output.transcript[: random.randrange(start, parameters.inner_length)]
        for output in outputs
        for start in starts
    ]
    return random.sample(prefixes, len(prefixes))


def _labels(script: BoostingScript, endings: list[scripts.BoostingEnding]) -> Iterator[str]:
    truth = true_transcript(*map(script.party, Role))
    for ending in endings:
        weights = sorted(ending.weights.values(), reverse=True)
        yield "right output" if ending.output.transcript == truth else "wrong output"
        if not weights:
            yield "no votes"
        if len(weights) > 1 and weights[0] == weights[1]:
            yield "tie"
        if weights and 2 * weights[0] < sum(weights):
            yield "negative lead"
        if len(ending.leaves) > 2:
            yield "false branches"


def _drawn_script(draw: Draw) -> ComparisonInput:
    parameters = Parameters(
        n0=draw.choice([2, 4, 6, 8, 14]),
        chunk=draw.choice([1, 2, 3, 4, 7, 16]),
        hash_length=draw.choice([2, 6, 10]),
        iterations=draw.integer(1, 12),
    )
    random = draw.random()
    script, end = BoostingScript(parameters, random.getrandbits(32)), parameters.inner_length

    def view(role: Role) -> InnerEnding:
        place = random.randrange(random.choice([1, parameters.search.length - 30, end - 4]), end)
        return InnerEnding(
            Fraction(random.randint(0, 2), 2),
            random.choice([None, random.choice(lures[role])]),
            random.choice([(), (), (place,), tuple(range(place, end, 3))]),
            random.choice([None, None, None, place]),
        )

    lures = {
        role: [scripts.random_lure(random, script.party(role)) for _ in "123"] for role in Role
    }
    count = draw.below(parameters.iterations + 1)
    moves = tuple(IterationEnding(view(Role.ALICE), view(Role.BOB)) for _ in range(count))
    return _script_document(evolve(script, moves=moves))


def _split_votes(seed: int) -> ComparisonInput:
    """Three leaves get one vote each from Alice, and Bob hears nothing."""
    script = BoostingScript(Parameters(n0=4, chunk=4, hash_length=16, iterations=6), seed)
    says = script.party(Role.ALICE).says
    lures = [start + says(start) + last for start, last in (("11", "1"), ("10", "0"), ("11", "0"))]
    moves = [IterationEnding(InnerEnding(lure=lure), InnerEnding(cut=0)) for lure in lures]
    return _script_document(evolve(script, moves=tuple(moves * 2)))


def _script_document(script: BoostingScript) -> ComparisonInput:
    moves = scripts.moves_document(script.moves)
    return {**asdict(script.parameters), "seed": script.seed, "moves": moves}


def _read_script(node: Located) -> BoostingScript:
    fields = node.fields(["n0", "chunk", "hash_length", "iterations", "seed", "moves"])
    n0 = fields["n0"].integer()
    with fields["n0"].blamed():
        checked_even(n0, "n0", scripts.MOST_N0)
    parameters = Parameters(
        n0=n0,
        chunk=fields["chunk"].integer(1, scripts.MOST_N0),
        hash_length=tree_pairs.read_hash_length(fields["hash_length"]),
        iterations=fields["iterations"].integer(1, scripts.MOST_MOVES),
    )
    seed = fields["seed"].integer(0, 2**64)
    return BoostingScript(parameters, seed, scripts.read_moves(fields["moves"], n0))


def _run_scripts(trial: Trial) -> Failure | None:
    fixed = [*map(_split_votes, (0, 1)), *(_drawn_script(Draw.fixed(seed)) for seed in range(15))]
    return first_failure(trial, _compare_script, fixed, (_drawn_script, 35))


COMPARISONS = (
    Comparison(
        name="tree_intersection",
        definition="Theorem 4.1",
        scope="random pairs of trees up to depth 40, with hashes short enough to collide",
        run=_run_pairs,
        rerun=lambda node, _constants: _compare_pair(node, Trial()),
        required=("found", "hash collision", "many leaves", "few leaves"),
        effort=0.5,
    ),
    Comparison(
        name="boosting",
        definition="Protocol 2",
        scope="n0 ≤ 14 and β ≤ 12, with forged, garbled and short inner outputs, in both readings",
        run=_run_scripts,
        rerun=lambda node, _constants: _compare_script(node, Trial()),
        required=(
            *("printed", "repaired", "right output", "wrong output"),
            *("no votes", "tie", "negative lead", "false branches"),
        ),
    ),
)
