"""Corners of boosting that a run with few errors never meets."""

from fractions import Fraction
from itertools import product

from attrs import asdict

from onesixth.cases import tree_pairs
from onesixth.cases.boosting_scripts import BoostingScript, NextBit, play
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
from onesixth.evidence.records import rational, up_to
from onesixth.files.located import Located
from onesixth_spec.boosting.intersection import follow, intersect, leaves_of, tree_of
from onesixth_spec.boosting.parameters import Parameters
from onesixth_spec.boosting.protocol import boosted
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import PRINTED, REPAIRED
from onesixth_spec.scaling import Output
from onesixth_spec.symbols import BITS

_READINGS = {reading.name: reading for reading in (PRINTED, REPAIRED)}
_MOST_ITERATIONS = 16
_VOTES = (["0"], ["1/3"], ["-1/2"], ["1", "1/2"])


def _compare_search(node: Located, trial: Trial) -> Difference | None:
    """Alice's side of tree intersection, along a transcript that neither party would send."""
    from onesixth_impl.boosting.search import Searcher
    from onesixth_impl.boosting.sizes import Sizes
    from onesixth_impl.boosting.tree import VoteTree

    fields = node.fields(["trees", "transcript"])
    pair, transcript = tree_pairs.read_tree_pair(fields["trees"]), fields["transcript"].text(BITS)
    search, nodes, tree = pair.search, tree_of(*pair.alice), VoteTree()
    for path in pair.alice:
        tree.grow(tree.root, 0, path)
    sizes = Sizes(
        n0=search.depth, chunk=1, hash_length=search.hash_length, iterations=search.leaves + 1
    )
    coins = tree_pairs.seeded_coins(pair.seed)(search.coins)
    end = Searcher(sizes, 0, tree, coins).reach(transcript)
    found = follow(intersect(search, Role.ALICE, nodes, coins), transcript).path
    trial.count("ends at a leaf" if found in leaves_of(nodes) else "ends inside the tree")
    return first_difference(found, None if end.own else end.leaf.path(end.depth), "path")


def _drawn_search(draw: Draw) -> ComparisonInput:
    ones, random = draw.choice((0.5, 0.7, 0.85)), draw.random()
    pair = tree_pairs.random_pair(random, 4, 16, 2)
    bits = "".join(BITS[random.random() < ones] for _ in range(pair.search.length))
    return {"trees": asdict(pair), "transcript": bits}


def _run_searches(trial: Trial) -> Failure | None:
    fixed = (_drawn_search(Draw.fixed(seed)) for seed in range(60))
    return first_failure(trial, _compare_search, fixed, (_drawn_search, 60))


def _compare_scheme(node: Located, trial: Trial) -> Difference | None:
    """Protocol 2 as a whole, over a scheme that is always right and has the given confidences."""
    from onesixth_impl import values
    from onesixth_impl.boosting import protocol as impl
    from onesixth_impl.boosting.sizes import Sizes

    fields = node.fields(["reading", "seed", "confidences"])
    reading, seed = _READINGS[fields["reading"].choice(_READINGS)], fields["seed"].integer(0, 2**64)
    confidences = up_to(_MOST_ITERATIONS, "items", rational(-1, 1))(fields["confidences"])
    parameters = Parameters(n0=4, chunk=4, hash_length=8, iterations=1 + len(confidences))
    alice, bob = map(BoostingScript(parameters, seed).party, Role)
    # The first iteration finds the transcript, and each later one votes for it.
    unused, played = iter([Fraction(1), *confidences]), list[Output]()

    def playing(hers: NextBit, his: NextBit) -> tuple[values.Output, values.Output]:
        played.append(Output(play(hers, his, parameters.inner_length), next(unused)))
        output = values.Output(played[-1].transcript, played[-1].confidence)
        return output, output

    repairs = impl.Repairs(reading is REPAIRED, reading is REPAIRED)
    sizes, coins = Sizes(**asdict(parameters)), tree_pairs.seeded_coins
    by_impl = impl.boosted(playing, sizes, coins(seed), repairs)(alice.next_bit, bob.next_bit)
    if len(played) != parameters.iterations:
        return Difference("iterations", parameters.iterations, len(played))
    replayed = ((output, output) for output in played)
    by_spec = boosted(lambda *_: next(replayed), parameters, reading, coins(seed))(alice, bob)
    total = sum(confidences)
    trial.count(
        "no weight" if total == 0 else "positive weight" if total > 0 else "negative weight"
    )
    return first_difference(
        {role.value: asdict(output) for role, output in zip(Role, by_spec, strict=True)},
        {role.value: output._asdict() for role, output in zip(Role, by_impl, strict=True)},
    )


def _drawn_scheme(draw: Draw) -> ComparisonInput:
    reading, votes = draw.choice(list(_READINGS)), draw.choice(_VOTES)
    return {"reading": reading, "seed": draw.below(2**32), "confidences": votes}


def _run_schemes(trial: Trial) -> Failure | None:
    fixed = (
        {"reading": reading, "seed": seed, "confidences": votes}
        for seed, (reading, votes) in enumerate(product(_READINGS, _VOTES))
    )
    return first_failure(trial, _compare_scheme, fixed, (_drawn_scheme, 8))


COMPARISONS = (
    Comparison(
        name="garbled_search",
        definition="Theorem 4.1",
        scope="tree intersection along random transcripts, on trees of depth 4",
        run=_run_searches,
        rerun=lambda node, _constants: _compare_search(node, Trial()),
        required=("ends at a leaf", "ends inside the tree"),
        effort=0.3,
    ),
    Comparison(
        name="boosted_output",
        definition="Protocol 2",
        scope="whole runs at n0 = 4, with votes of zero, fractional and negative weight",
        run=_run_schemes,
        rerun=lambda node, _constants: _compare_scheme(node, Trial()),
        required=("no weight", "positive weight", "negative weight"),
        effort=0.3,
    ),
)
