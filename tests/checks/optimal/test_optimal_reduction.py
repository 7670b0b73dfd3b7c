"""The reduced model against one that steps the spec, with real inputs and the real decoder."""

import random
from fractions import Fraction

import pytest

from onesixth.cases.cached_decoding import numbered_setup
from onesixth.optimal.reduced_states import canonical
from onesixth.optimal.solver import solve
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.protocol import ARBITRARY_TOKEN, token_after
from onesixth_spec.symbols import EDGES
from support.unreduced_adversary import OVERLAPPING, random_instance, unreduced_curves

CLOSE_CODEWORDS = Constants(same_token=Fraction(1, 2), other_token=Fraction(1, 3))
EAGER = Constants(adopt_base=Fraction(1), update_slope=Fraction(3, 2))


def both_curves(options, seed=0, **unreduced):
    result = solve(**options)
    reduced = {c.objective: [p.probability for p in c.points] for c in result.curves}
    instance, budget = random_instance(result.model, seed), len(result.curves[0].points) - 1
    return reduced, unreduced_curves(result.model, instance, options["rounds"], budget, **unreduced)


@pytest.mark.parametrize(
    ("n0", "rounds", "grid", "variant", "seed"),
    [
        (2, 8, "1/12", PAPER, 0),
        pytest.param(2, 6, "1/6", OVERLAPPING, 1, marks=pytest.mark.slow),
        (2, 8, "1/6", CLOSE_CODEWORDS, 2),
        (2, 8, "1/6", EAGER, 3),
        pytest.param(4, 10, "1/6", PAPER, 4, marks=pytest.mark.slow),
    ],
)
def test_every_curve_equals_the_unreduced_one(n0, rounds, grid, variant, seed):
    options = {"n0": n0, "rounds": rounds, "grid": grid, "variant": variant}
    reduced, unreduced = both_curves({**options, "budget": "1/8", "scaling_epsilon": "3/4"}, seed)
    assert reduced == unreduced
    assert any(0 < value < 1 for curve in reduced.values() for value in curve)


def test_other_tokens_for_one_vertex_add_nothing():
    options = {"n0": 2, "rounds": 6, "grid": "1/6", "budget": "1/6", "scaling_epsilon": "1/2"}
    reduced, unreduced = both_curves(options, every_token=True)
    assert reduced == unreduced


@pytest.mark.parametrize("n0", [6, 8])
def test_every_question_decodes_at_the_largest_epsilon_allowed(n0):
    setup, generator = numbered_setup(n0, Fraction(1, n0 + 2)), random.Random(n0)

    def token_and_vertex(layer):
        start = "".join(generator.choices("01", k=min(layer, n0)))
        edges = "".join(generator.choices(EDGES, k=2))
        return token_after(setup.code, layer, start, edges), setup.code.graph.end(start + edges)

    history = ()
    for _ in range(30):
        heard, vertex = token_and_vertex(len(history))
        assert setup.decode(history + heard) == vertex
        history += ARBITRARY_TOKEN + token_and_vertex(len(history) + 2)[0]


def test_canonical_form_keeps_the_length_and_the_first_wrong_bit():
    guesses = ["", "10", "1001", "1000", "110", "0000"]
    assert [canonical(g, "1001") for g in guesses] == ["", "11", "1111", "1110", "101", "0111"]
