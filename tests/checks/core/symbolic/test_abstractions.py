"""What stands for collections of any size must leave room for every real one."""

from itertools import permutations

import pytest
import z3

from onesixth.core.symbolic.evaluator import Evaluator, NoValueError
from onesixth.core.symbolic.failures import any_failure
from onesixth.core.symbolic.terms import lift
from onesixth.core.symbolic.values import Log, Native, Sample, UnknownStart
from support.against_python import EDGES, Comparison, function_from, stands_for


def is_possible(*conditions):
    solver = z3.SimpleSolver()
    return solver.check(z3.And([lift(each) for each in conditions])) == z3.sat


PICKS = [
    "lambda items: min(items, key=lambda n: abs(n - 2))",
    "lambda items: max((n * n for n in items if n != 3), default=None)",
    "lambda items: next((n for n in sorted(items, reverse=True) if n < 3), None)",
    "lambda items: any(n == 3 for n in items)",
    "lambda items: near[0] if (near := sorted([n for n in items if n > 0])) else None",
    """
def f(items):
    found = None
    for n in items:
        square = n * n
        if square > 3:
            found = square
            break
    return found
""",
]


@pytest.mark.parametrize("source", PICKS)
def test_a_sample_allows_the_pick_from_any_collection_that_holds_its_known_member(source):
    function, evaluator = function_from(source), Evaluator()
    exists, other = z3.Bool("exists"), z3.Int("other")
    value = evaluator.evaluate(function, Sample(((exists, other), (True, 1))))
    assert not is_possible(any_failure(evaluator.failures))
    for items in [(1,), *permutations((1, -2, 3)), *permutations((1, 2, 0))]:
        is_member = z3.Or([other == each for each in items])
        assert is_possible(is_member, stands_for(value, function(items)))
    assert not is_possible(z3.Not(exists), z3.Not(stands_for(value, function((1,)))))


@pytest.mark.parametrize(
    "source",
    [
        "lambda items: len(list(items))",
        "lambda items: sum(items)",
        "lambda items: sorted(items)[1]",
        "lambda items: sorted(items)[-1]",
        "lambda items: max(near := list(items)) - min(near)",
        "def f(items):\n    n = 0\n    for each in items:\n        n += each\n    return n",
        "def f(items):\n    for each in items:\n        pass\n    return each",
        "def f(xs):\n    row = []\n    for each in xs:\n        row.append(1)\n    return row",
        "def g(xs):\n    for n in xs:\n        yield n\ndef f(xs):\n    return sum(g(xs))",
    ],
)
def test_a_sample_is_refused_where_more_than_one_member_counts(source):
    evaluator, function = Evaluator(), function_from(source)
    sample = Sample(((True, z3.Int("other")), (True, 1)))
    evaluator.under(True, lambda: evaluator.call(function, sample))
    assert not is_possible(z3.Not(lift(any_failure(evaluator.failures))))


def test_what_is_assumed_after_a_loop_does_not_hide_a_failure_inside_it():
    function = function_from("""
        def f(u):
            depth = 0
            for edge in u:
                assert depth < 5
                depth += 1 if edge == "1" else -1
            return depth
    """)
    evaluator = Evaluator()
    depth = evaluator.evaluate(function, Log(UnknownStart("u", z3.Int("length"), EDGES)))
    assert is_possible(*evaluator.facts, depth == 0, any_failure(evaluator.failures))


def test_a_quantifier_over_what_is_named_after_its_index_is_refused():
    function = function_from("lambda n, layer: all(layer(i) for i in range(n))")
    with pytest.raises(NoValueError, match="the index of a loop"):
        Evaluator().evaluate(function, z3.Int("n"), Native(lambda i: z3.Bool(f"layer_{i}")))


def test_related_strings_prove_that_a_string_starts_with_its_parent():
    evaluator = Evaluator()
    bits = evaluator.strings.unknown("s")
    function = function_from(
        "lambda s: s.startswith(s[:-1]) and s.count('1') >= s[:-1].count('1') "
        "and (len(s) < 2 or s[0] == s[:-1][0])"
    )
    with evaluator.strings.relating():
        holds = evaluator.evaluate(function, bits)
    comparison = Comparison(function, evaluator, [bits])
    assert not is_possible(*evaluator.facts, z3.Not(holds))
    assert [comparison.check([text]) for text in ("", "0", "101")] == [None] * 3
