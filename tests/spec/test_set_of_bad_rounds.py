from fractions import Fraction

import pytest
from attrs import evolve

from onesixth_spec.bad_rounds import bad_rounds, is_bad_round
from onesixth_spec.labellings import numbered_code, portable_code
from onesixth_spec.protocol import Setup
from onesixth_spec.received import ReceivedNear
from support.small_protocols import EPSILON, near, play, reciting_instance

JAMMED = ReceivedNear()


def test_a_noiseless_run_on_an_injective_code_has_no_bad_round():
    instance = reciting_instance("1001")
    assert bad_rounds(instance.setup, play(instance, *[None] * 10)) == set()


def test_every_round_is_bad_when_all_labels_are_equal():
    instance = reciting_instance("10", Setup(portable_code(0, 1, 2), EPSILON))
    assert bad_rounds(instance.setup, play(instance, *[None] * 4)) == {1, 2, 3, 4}


@pytest.mark.parametrize(("epsilon", "expected"), [("1/2", {2}), ("49/100", set())])
def test_a_round_is_bad_when_a_right_token_fails_to_decode(epsilon, expected):
    # Bob loses Alice's token and then asks, so his own history has 2 mismatches in 4.
    instance = reciting_instance("10", Setup(numbered_code(2), Fraction(epsilon)))
    assert bad_rounds(instance.setup, play(instance, JAMMED, JAMMED)) == expected


def test_a_forged_token_alone_does_not_make_a_round_bad():
    instance = reciting_instance("10")
    moment = play(instance, near(instance.setup.code.encode(".0"), "?"))
    assert instance.setup.decode(moment.bob.history[:2]) == "0"
    assert not is_bad_round(instance.setup, moment, 1)


def test_equal_tokens_at_different_vertices_are_bad_even_if_no_history_holds_them():
    instance = reciting_instance("10", Setup(portable_code(0, 1, 2), EPSILON))
    moment = play(instance, None)
    alice, bob = (evolve(state, history=(9, 9)) for state in (moment.alice, moment.bob))
    assert is_bad_round(instance.setup, evolve(moment, alice=alice, bob=bob), 1)
    assert not is_bad_round(instance.setup, evolve(moment, alice=alice, bob=alice), 1)


@pytest.mark.parametrize("number", [0, 3])
def test_only_delivered_rounds_can_be_judged(number):
    instance = reciting_instance("10")
    with pytest.raises(ValueError, match="not among those delivered"):
        is_bad_round(instance.setup, play(instance, None, None), number)
