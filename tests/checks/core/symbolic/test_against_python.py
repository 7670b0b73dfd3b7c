from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.against_python import refusals
from support.random_programs import random_expression, random_misuse, random_program
from support.subset_cases import EXACT, LOOSE, REFUSED

pytestmark = pytest.mark.filterwarnings("ignore::SyntaxWarning")
seeds = st.integers(0, 2**32)


def name(source):
    return source.splitlines()[-1].strip()[:50]


@pytest.mark.parametrize("source", EXACT, ids=name)
def test_code_of_the_subset_gives_what_python_gives(source):
    assert not refusals(source)


@pytest.mark.parametrize("source", LOOSE, ids=name)
def test_a_loop_of_unknown_length_allows_what_python_gives(source):
    assert not refusals(source, exact=False)


@pytest.mark.parametrize(("hint", "source"), REFUSED, ids=[hint for hint, _ in REFUSED])
def test_other_code_is_refused_with_its_line_and_a_hint(hint, source):
    cause, *_ = refusals(source, 5, exact=False)
    assert hint in cause.text
    assert cause.file.startswith("<program")
    line = source.splitlines()[cause.line - 2]
    assert line.endswith("# here") or line == source


def compare_random(make, seed):
    random = Random(seed)
    source = make(random)
    # `y` may be None, and not every misuse of that is known for a TypeError.
    assert not refusals(source, random=random) or "int(y)" in source or "(_, y)" in source, source


@given(seeds)
@settings(max_examples=60)
def test_random_expressions_give_what_python_gives(seed):
    compare_random(random_expression, seed)


@given(seeds)
@settings(max_examples=15)
def test_random_programs_give_what_python_gives(seed):
    compare_random(random_program, seed)


@pytest.mark.parametrize("strings", [False, pytest.param(True, marks=pytest.mark.slow)])
@given(seed=seeds)
@settings(max_examples=100)
def test_code_that_ignores_types_gives_what_python_gives_or_is_refused(strings, seed):
    random = Random(seed)
    refusals(random_misuse(random, strings), 3, exact=False, random=random)


@pytest.mark.slow
@given(seeds)
@settings(max_examples=100)
def test_more_random_programs_give_what_python_gives(seed):
    compare_random(random_program, seed + 1)
    compare_random(random_expression, seed + 1)
