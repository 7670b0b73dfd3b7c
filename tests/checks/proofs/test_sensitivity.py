from fractions import Fraction
from itertools import product
from random import Random

import pytest
import z3
from attrs import evolve

from onesixth import InputError, Verdict, check_sensitivity
from onesixth.cases.sensitivity import collision_bound, decide_sensitive, most_agreement
from onesixth.cases.small_codes import random_code
from onesixth.core.kernel import assume, prove
from onesixth.core.model.arcs import arcs_by_layer
from onesixth.proofs import sensitivity
from onesixth.proofs.sensitivity import is_violation, solve
from onesixth_spec.labellings import numbered_code, portable_code
from onesixth_spec.layered import LayeredCode, LayeredGraph
from onesixth_spec.prefix_trees import agreement, is_sensitive, prefix_trees

EPSILONS = [Fraction(1, 5), Fraction(1, 3), Fraction(1, 2), Fraction(2, 3)]


def by_solver(code, depth, epsilon):
    found = solve(list(arcs_by_layer(code, depth)), epsilon)
    assert found.verdict is Verdict.PROVED or is_violation(code, epsilon, found)
    return found.verdict is Verdict.PROVED


def test_z3_and_the_table_agree_with_the_specs_brute_force():
    random, answers = Random(0), []
    for _ in range(50):
        code, epsilon = random_code(random, 3, 2, 3).code, random.choice(EPSILONS)
        answers.append(is_sensitive(code, 3, epsilon))
        assert by_solver(code, 3, epsilon) == decide_sensitive(code, 3, epsilon) == answers[-1]
    assert 10 < sum(answers) < 40


def test_the_greatest_agreement_is_the_specs():
    random = Random(1)
    for _ in range(20):
        code, epsilon = random_code(random, 3, 3, 3).code, random.choice(EPSILONS)
        greatest = max(
            agreement(code, word, tree)
            for word in product(range(3), repeat=3)
            for tree in prefix_trees(code, word, epsilon)
        )
        assert most_agreement(code, 3, epsilon) == greatest <= collision_bound(code, 3)


def test_z3_and_the_table_agree_where_counting_collisions_does_not_decide():
    random, answers = Random(2), []
    while len(answers) < 40:
        code, epsilon = random_code(random, 6, 3, 5).code, random.choice(EPSILONS)
        if collision_bound(code, 6) > (1 + epsilon) * 6:
            answers.append(decide_sensitive(code, 6, epsilon))
            assert by_solver(code, 6, epsilon) == answers[-1]
    assert set(answers) == {True, False}


def test_the_api_proves_an_injective_code_and_refutes_a_crowded_one():
    assert check_sensitivity(numbered_code(2), depth=8, epsilon="1/100").verdict is Verdict.PROVED
    code = portable_code(seed=7, size=4, cap=2)
    found = check_sensitivity(code, depth=6, epsilon=0.25)
    assert found.verdict is Verdict.REFUTED
    assert is_violation(code, Fraction(1, 4), found)
    assert not is_violation(code, Fraction(1, 4), evolve(found, paths=found.paths[:1]))


def weaker(name, goal, given, effort):
    return prove(name, z3.Or(goal, z3.Not(goal)), given=given, effort=effort)


def with_a_hypothesis(name, goal, given, effort):
    return prove(name, goal, given=given, by=[assume("it is sensitive", goal)], effort=effort)


@pytest.mark.parametrize("script", [weaker, with_a_hypothesis])
def test_a_proof_of_less_than_sensitivity_is_unknown(script, monkeypatch):
    layers = list(arcs_by_layer(portable_code(seed=7, size=4, cap=2), 6))
    monkeypatch.setattr(sensitivity, "prove", script)
    assert solve(layers, Fraction(1, 4)).verdict is Verdict.UNKNOWN


def test_no_answer_from_the_solver_is_unknown(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    layers = list(arcs_by_layer(numbered_code(2), 2))
    assert solve(layers, Fraction(1, 4)).verdict is Verdict.UNKNOWN


def test_a_time_out_is_unknown():
    found = check_sensitivity(numbered_code(2), depth=8, epsilon="1/4", timeout=0.001)
    assert found.verdict is Verdict.UNKNOWN


@pytest.mark.parametrize(
    ("code", "options", "problem"),
    [
        (numbered_code(2), {"epsilon": 1}, "between 0 and 1"),
        (numbered_code(2), {"depth": 0}, "depth must be"),
        (numbered_code(2), {"timeout": 0}, "timeout must be"),
        (numbered_code(40), {"depth": 10**9}, "over 20,000 edges"),
        (evolve(numbered_code(2), size=5), {}, "not in range"),
        (LayeredCode(LayeredGraph(0, ("ab",), lambda *_: 0), 1, lambda *_: 0), {}, "one character"),
    ],
)
def test_bad_arguments_are_refused(code, options, problem):
    with pytest.raises(InputError, match=problem):
        check_sensitivity(code, **{"depth": 3, "epsilon": "1/4", **options})
