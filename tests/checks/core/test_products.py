from fractions import Fraction
from random import Random

import pytest
import z3

from onesixth.core.products import PlaneSolver, plane_facts
from onesixth.proofs.round_lemmas import lemma
from onesixth.variants.argument import variant_constants
from onesixth_spec.readings import REPAIRED
from support.variant_files import written

x, y, a, b = z3.Reals("x y a b")


def test_the_planes_are_true_of_all_real_numbers():
    doubt = z3.SolverFor("QF_NRA")
    doubt.add(z3.Not(z3.And(plane_facts(x, y, x * y, a, b))))
    assert doubt.check() == z3.unsat


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        (z3.And(x >= 0, 3 * x <= 1, 3 * x * x > x), z3.unsat),
        (z3.And(x >= 0, 100 * x <= 34, 3 * x * x > x), z3.sat),
        (9 * x * x < 6 * x - 1, z3.unsat),
        (z3.And(x >= 0, x <= 1, 1 / (1 + x) < 1 - x), z3.unsat),
        (z3.And(x >= 0, x <= 1, 1 / (1 + x) < 1 - x / 3), z3.sat),
    ],
    ids=str,
)
def test_tight_bounds_are_decided(formula, answer):
    assert PlaneSolver(z3.SimpleSolver(), formula).check() == answer


def test_the_answers_are_those_of_exact_nonlinear_arithmetic():
    random, answers = Random(0), []
    for _ in range(40):
        terms = random.sample([x, y, x * x, x * y, y * y * x, z3.If(x > y, x, 1 - y) * y], 3)
        total = z3.Sum([random.randint(-3, 3) * each for each in terms])
        formula = z3.And(
            x >= -1, x <= 1, y >= 0, y <= 1, total > Fraction(random.randint(0, 14), 3)
        )
        exact, solver = z3.SolverFor("QF_NRA"), z3.SimpleSolver()
        exact.add(formula)
        answers.append(PlaneSolver(solver, formula).check())
        assert answers[-1] in (exact.check(), z3.unknown)
        assert answers[-1] != z3.sat or z3.is_true(solver.model().eval(formula, True))
    assert min(answers.count(z3.sat), answers.count(z3.unsat)) >= 10


QUOTIENT = """
from onesixth import Constants

CONSTANTS = Constants(corruption_cost=4)

def update_probability(distance):
    return (1 - 3 * distance) / (1 + distance)
"""

THIRDS = """
from fractions import Fraction
from onesixth import Constants

CONSTANTS = Constants(question_value=Fraction(1, 3), gain=Fraction(1, 3))

def answer_probability(distance):
    return (1 - 6 * distance) / 2
"""


@pytest.mark.slow
@pytest.mark.parametrize("text", [QUOTIENT, THIRDS], ids=["quotient", "thirds"])
def test_a_variant_with_true_products_is_proved(text, tmp_path):
    constants = variant_constants(written(tmp_path, text), python=True)
    assert lemma("lemma-6.12", constants, REPAIRED).claim == "lemma-6.12"
