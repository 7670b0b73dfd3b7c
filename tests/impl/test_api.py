from fractions import Fraction

import pytest
from attrs import asdict, fields_dict

from onesixth_impl import api
from onesixth_impl.mixing import MASK, below
from onesixth_spec.constants import Constants

ALICE = api.Party("alice", 2, {"": 1}.__getitem__)
BOB = api.Party("bob", 2, {"0": 1, "1": 0}.__getitem__)
CODE = api.PortableCode(7, 2**32, 2)
TINY = Fraction(1, 10**40)


def test_constants_mirror_the_specs():
    assert list(fields_dict(api.Constants)) == list(fields_dict(Constants))
    assert asdict(api.Constants()) == asdict(Constants())


def test_weights_have_no_limit():
    assert api.otimes(BOB, "10", 2**70, "1") == ("10..", 2**70 + 1)
    assert api.otimes(BOB, "10", 2**70, "<") == ("10..", 2**70 - 1)


@pytest.mark.parametrize(
    ("distance", "expected"),
    [(Fraction(1, 3) - TINY, [("1", 3 * TINY), ("1", 1 - 3 * TINY)]), (Fraction(1, 3), [("3", 1)])],
)
def test_step_is_exact_at_a_radius(distance, expected):
    state = api.State(".1", 0, api.encode(CODE, ".1"), True)
    answer = api.Message(api.encode(CODE, ".1..")[2:], "0")
    outcomes = api.step(ALICE, CODE, Fraction(1, 100), state, {answer: distance})
    assert [(outcome.case, outcome.probability) for outcome in outcomes] == expected


def test_equally_near_questions_are_told_apart_by_token():
    near = {api.Message(token, "?"): Fraction(1, 4) for token in [(9, 1), (2, 5), (2, 6)]}
    variant = api.Constants(question_radius=Fraction(1, 2))
    (outcome,) = api.step(BOB, CODE, Fraction(1, 100), api.State(), near, variant)
    assert outcome.state.history[:2] == (2, 5)


def test_a_list_is_exact_at_the_suffix_distance():
    word = (0, *api.encode(CODE, "1.")[1:])
    assert api.list_transcripts(CODE, word, Fraction(1, 2) - TINY) == ["1"]
    assert api.decode(CODE, word, Fraction(1, 2)) is None


def test_a_table_too_large_is_refused():
    with pytest.raises(ValueError, match="needs a cap"):
        api.decode(api.PortableCode(1, 4, None), [0] * 40, Fraction(1, 2))


@pytest.mark.parametrize("limit", [1, 7, 2**31, 3**38, MASK, 10**40])
def test_scaling_a_random_number_is_exact(limit):
    assert all(below(n, limit) == n * limit >> 62 for n in (0, 5**26, 2**31 - 1, MASK))
