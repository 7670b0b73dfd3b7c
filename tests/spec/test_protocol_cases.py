"""Protocol 3 for the transcript 1001. In the numbered code an edge's label is, in binary, a 1, then
the transcript that it leaves, then 00, 01, 10 or 11 for 0, 1, rewind or stay."""

from fractions import Fraction

import pytest
from attrs import evolve

from onesixth_spec.constants import Constants
from onesixth_spec.distribution import expectation, sample, toss
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import Case, PartyState, awaited_token, opening, output, step
from onesixth_spec.received import ReceivedNear
from onesixth_spec.scaling import Output
from onesixth_spec.symbols import Message
from support.small_protocols import EPSILON, near, play, reciting_instance

INSTANCE = reciting_instance("1001")
SETUP, ALICE, BOB = INSTANCE.setup, INSTANCE.alice, INSTANCE.bob
RADIUS, TINY = Fraction(1, 6) - EPSILON, Fraction(1, 10**20)

OPENING = (0b1_11, 0b1_01)
AT_EMPTY = (0b1_11, 0b1_11)
AT_1 = (0b11_11, 0b11_11)
AT_TRUTH = (0b11001_11, 0b11001_11)
ASKING = PartyState(Guess(".1"), OPENING, asked=True)


def alice_hears(received, state=ASKING, setup=SETUP):
    return step(setup, ALICE, state, received)


def summary(reactions):
    return [(chance, r.case, r.state.guess.transcript) for chance, r in reactions]


def test_alice_opens_with_her_first_bit_as_a_question():
    assert opening(SETUP) == (ASKING, Message(OPENING, "?"))
    assert awaited_token(SETUP.code, ASKING) == AT_1


@pytest.mark.parametrize(
    ("delta", "appended", "token"),
    [
        ("0", "00", (0b11_00, 0b110_00)),
        ("1", "10", (0b11_01, 0b111_00)),
        ("?", "10", (0b11_01, 0b111_00)),
        ("<", "<<", (0b11_10, 0b1_10)),
    ],
)
def test_case_1_applies_the_instruction_and_asks_again(delta, appended, token):
    (p, heads), (q, tails) = alice_hears(near(AT_1, delta, "1/12"))
    assert (p, q, heads.case, tails.case) == (Fraction(3, 4), Fraction(1, 4), "1", "1")
    assert heads.state == PartyState(Guess(".1.." + appended), OPENING + AT_1 + token, True)
    assert heads.message == Message(token, "?")
    assert tails.state == PartyState(Guess(".1...."), OPENING + AT_1 + AT_1, True)
    assert tails.message == Message(AT_1, "?")


@pytest.mark.parametrize(
    ("distance", "expected"),
    [
        (0, [(1, "1", "100")]),
        (Fraction(1, 3) - TINY, [(3 * TINY, "1", "100"), (1 - 3 * TINY, "1", "1")]),
        (Fraction(1, 3), [(1, "3", "1")]),
    ],
)
def test_case_1_stops_short_of_one_third(distance, expected):
    assert summary(alice_hears(near(AT_1, "0", distance))) == expected


def test_case_1_needs_a_question_and_its_own_token():
    assert summary(alice_hears(near(AT_1, "0"), evolve(ASKING, asked=False))) == [(1, "3", "1")]
    assert summary(alice_hears(near(AT_EMPTY, "0"))) == [(1, "3", "1")]


def test_a_question_under_ones_own_token_is_answered_if_one_did_not_ask():
    ((_, reaction),) = alice_hears(near(AT_1, "?"), evolve(ASKING, asked=False))
    assert (reaction.case, reaction.message) == (Case.ANSWER, Message(AT_1, "1"))


def test_subcase_2_1_records_the_token_and_asks():
    ((_, reaction),) = alice_hears(near((1, 2), "?", RADIUS))
    assert reaction.case is Case.UNDECODED
    assert reaction.state == PartyState(Guess(".1...."), (*OPENING, 1, 2, *AT_1), True)
    assert reaction.message == Message(AT_1, "?")


@pytest.mark.parametrize(
    ("distance", "chance"), [(0, "1/2"), ("1/12", "1/4"), (RADIUS, 3 * EPSILON)]
)
def test_subcase_2_2_steps_towards_a_complete_consistent_guess(distance, chance):
    # Bob claims 1100, which Alice cannot tell from the truth.
    token = (0b111_00, 0b1110_00)
    reactions = alice_hears(near(token, "?", distance))
    assert summary(reactions) == [
        (Fraction(chance), "2.2", "110"),
        (1 - Fraction(chance), "2.2", "1"),
    ]
    for _, reaction in reactions:
        assert reaction.message.is_question
        assert reaction.state.history == OPENING + token + reaction.message.token


@pytest.mark.parametrize(("distance", "chance"), [("1/12", "1/2"), (RADIUS, 6 * EPSILON)])
def test_subcase_2_3_answers_under_the_askers_next_token(distance, chance):
    (p, heads), (_, tails) = step(SETUP, BOB, PartyState(), near(OPENING, "?", distance))
    assert (p, heads.case, tails.case) == (Fraction(chance), "2.3", "2.3")
    assert heads.message == Message(AT_1, "0")
    assert heads.state == PartyState(Guess("...."), OPENING + AT_1, asked=False)
    assert tails.message == Message(AT_EMPTY, "?")
    assert tails.state == PartyState(Guess("...."), OPENING + AT_EMPTY, asked=True)


def test_subcase_2_3_rewinds_a_complete_guess_that_is_inconsistent():
    ((_, reaction),) = alice_hears(near((0b110_01, 0b1101_01), "?"))
    assert reaction.message == Message((0b11011_11, 0b11011_11), "<")


@pytest.mark.parametrize("word", [near(AT_EMPTY, "?", RADIUS + TINY), ReceivedNear()])
def test_case_3_records_the_arbitrary_token_and_asks(word):
    ((_, reaction),) = alice_hears(word)
    assert (reaction.case, reaction.heard) == (Case.UNREADABLE, None)
    assert reaction.state == PartyState(Guess(".1...."), (*OPENING, 0, 0, *AT_1), True)


def test_the_outputs_of_a_noiseless_run_in_which_every_coin_is_heads():
    # Alice completes her guess at message 4. Bob adopts it at messages 5 and 7.
    # Each message from the eighth on then adds 1 to its receiver's weight.
    moment = play(INSTANCE, *[None] * 12)
    assert moment.message == Message(AT_TRUTH, "?")
    assert output(moment.alice, 12) == Output("1001", Fraction(2 * 3, 12))
    assert output(moment.bob, 12) == Output("1001", Fraction(2 * 2, 12))
    assert (moment.alice_psi, moment.bob_psi) == (5, 4)
    assert len(moment.alice.history) == len(moment.alice.guess.updates) == 2 * 13


def test_a_variant_moves_the_radii_and_its_probabilities_are_clamped():
    constants = Constants(update_radius=Fraction(1, 2), question_radius=Fraction(1, 4))
    setup = evolve(SETUP, constants=constants)
    assert summary(alice_hears(near(AT_1, "0", "2/5"), setup=setup)) == [(1, "1", "1")]
    assert summary(alice_hears(near(AT_EMPTY, "?", "1/5"), setup=setup)) == [(1, "2.3", "1")]
    assert Constants(adopt_base=Fraction(2)).adopt_probability(Fraction(0)) == 1


def test_a_coin_below_p_is_heads():
    coin = toss(Fraction(1, 4), 8, 4)
    assert [sample(coin, c) for c in (0, Fraction(1, 4) - TINY, Fraction(1, 4))] == [8, 8, 4]
    assert expectation(coin, int) == 5
    assert toss(Fraction(1, 4), 8, 8) == toss(Fraction(0), 4, 8) == ((1, 8),)
    with pytest.raises(ValueError, match="a coin"):
        sample(coin, Fraction(1))
