"""The kernel proves true things, and refuses each way of misusing its rules."""

import pytest
import z3
from attrs import evolve

from onesixth.certificates.contents import query_files
from onesixth.core.kernel import (
    MisusedRuleError,
    Theorem,
    assume,
    define,
    define_choice,
    define_recursively,
    define_sequence,
    discharge,
    induction,
    prove,
)
from onesixth.core.solver import UnprovedError

n, a, b = z3.Ints("n a b")
f = z3.Function("f", z3.IntSort(), z3.IntSort())
total = define_recursively("total", [n, a], a, lambda previous: previous(a + 2))


def by_induction(statement):
    return induction(
        "total",
        n,
        statement,
        base=[total.unfold(0, a)],
        step=lambda so_far: [so_far.at((a, a + 2)), total.unfold(n + 1, a)],
        over=[a],
    )


def test_induction_proves_a_closed_form_and_keeps_no_hypothesis():
    theorem = by_induction(total(n, a) == a + 2 * n)
    assert not theorem.hypotheses
    prove("instance", total(50, 1) == 101, by=[theorem.at((n, 50), (a, 1))])


@pytest.mark.parametrize(
    ("statement", "step"),
    [(total(n, a) == a + 2 * n + 1, "total-base"), (total(n, a) == a + n, "total-step")],
)
def test_induction_needs_both_its_base_and_its_step(statement, step):
    with pytest.raises(UnprovedError, match=step):
        by_induction(statement)


def test_the_induction_hypothesis_cannot_be_used_at_the_next_number():
    with pytest.raises(MisusedRuleError, match="fixed"):
        induction("cheat", n, n == 0, step=lambda so_far: [so_far.at((n, n + 1))])
    with pytest.raises(MisusedRuleError):
        induction("cheat", n, n == 0, step=lambda so_far: [so_far], over=[n])


def test_induction_refuses_a_number_that_a_hypothesis_fixes():
    with pytest.raises(MisusedRuleError, match="fixed"):
        induction("cheat", n, n <= 1, step=lambda _: [assume("n is 0", n == 0)])


def test_a_constant_that_a_premise_fixes_cannot_be_replaced():
    with pytest.raises(MisusedRuleError, match="fixed"):
        assume("a is small", a < 1).at((a, 5))
    with pytest.raises(MisusedRuleError, match="fixed"):
        define("shifted", [a], a + b).equation.at((b, 0))


@pytest.mark.parametrize("term", [f(a), z3.IntVal(1)])
def test_only_constants_can_be_replaced(term):
    with pytest.raises(MisusedRuleError):
        prove("true", f(a) + 1 > f(a)).at((term, 0))


def test_a_hypothesis_for_all_values_is_not_discharged_by_one_value():
    everywhere = assume("f is positive", f(a) > 0, [a])
    with pytest.raises(MisusedRuleError, match="fixed"):
        discharge(everywhere.at((a, 3)), everywhere, [assume("f(a) is 1", f(a) == 1)])


def test_theorems_cannot_be_made_or_altered_by_hand():
    with pytest.raises(MisusedRuleError):
        Theorem(z3.BoolVal(False), (), (), ())
    with pytest.raises(MisusedRuleError):
        evolve(prove("true", a == a), formula=z3.BoolVal(False))


def test_a_choice_meets_its_condition_only_if_something_does():
    root = define_choice("root", [a], b, f(b) == a)
    prove("found", f(root(7)) == 7, given=[f(2) == 7], by=[root.unfold(7, 2)])
    with pytest.raises(UnprovedError):
        prove("not found", f(root(7)) == 7, by=[root.unfold(7, 2)])


def test_a_recursion_cannot_name_the_function_at_its_own_number():
    with pytest.raises(MisusedRuleError, match="only at n − 1"):
        define_recursively("g", [n], z3.IntVal(0), lambda last: last().decl()(n) + 1)


def test_a_recursion_cannot_reach_itself_through_another_definition():
    def step(last):
        return define("detour", [n], last().decl()(n) + 1)(n)

    with pytest.raises(MisusedRuleError, match="used before it is defined"):
        define_recursively("g", [n], z3.IntVal(0), step)


def test_a_body_cannot_hold_the_new_function_by_its_name():
    number = int(define("g", [n], n).symbol.name().partition("!")[2])
    coming = z3.Function(f"g!{number + 1}", z3.IntSort(), z3.IntSort())
    with pytest.raises(MisusedRuleError, match="used before it is defined"):
        define("g", [n], coming(n) + 1)


def test_a_premise_holds_no_bound_variable():
    with pytest.raises(MisusedRuleError, match="bound variable"):
        define("g", [n], z3.Var(0, z3.IntSort()))


def test_a_sequence_is_defined_entry_by_entry():
    shifted = define_sequence("shifted", [a], n, a + n)
    prove("entry", shifted(3)[4] == 7, by=[shifted.unfold(3, 4)])


def test_every_query_is_exported_with_its_twin():
    theorem = by_induction(total(n, a) == a + 2 * n)
    answers = {}
    for name, text in query_files("sum", theorem.queries).items():
        solver = z3.Solver()
        solver.from_string(text)
        answers[name] = str(solver.check())
    assert answers == {
        "sum-001-total-base.smt2": "unsat",
        "sum-001-total-base.twin.smt2": "sat",
        "sum-002-total-step.smt2": "unsat",
        "sum-002-total-step.twin.smt2": "sat",
    }
