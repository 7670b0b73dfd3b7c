from fractions import Fraction
from itertools import product

import pytest
from attrs import evolve

from onesixth.cases.cached_decoding import table_setup
from onesixth_spec.bad_rounds import bad_rounds
from onesixth_spec.constants import PAPER
from onesixth_spec.ecc import HadamardEcc
from onesixth_spec.execution import Instance, Update, classify_update, deliver, start
from onesixth_spec.labellings import numbered_code
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Guess
from onesixth_spec.potential import Potential, drift, potential, rho, val
from onesixth_spec.protocol import awaited_token
from onesixth_spec.readings import PRINTED, REPAIRED, Repair
from onesixth_spec.received import ReceivedNear, uncorrupted
from support.small_protocols import EPSILON, every_party, near, play, reciting_instance

HALF, JAMMED = Fraction(1, 2), ReceivedNear()
INSTANCE = reciting_instance("1001")


def noiseless_drifts(instance, rounds):
    """Every drift, for every outcome of the coins."""
    moments = [start(instance)]
    for _ in range(rounds):
        following = []
        for moment in moments:
            clean = uncorrupted(instance.ecc, moment.message)
            for reading, role in product((PRINTED, REPAIRED), Role):
                yield drift(instance, reading, moment, clean, role)
            following += [delivery.after for _, delivery in deliver(instance, moment, clean)]
        moments = following


@pytest.mark.parametrize("bob", every_party(Role.BOB, 2))
def test_noiseless_drift_is_one_half_for_every_protocol_of_two_bits(bob):
    (alice,) = every_party(Role.ALICE, 2)
    instance = Instance(table_setup(numbered_code(2), EPSILON), alice, bob)
    assert set(noiseless_drifts(instance, 14)) == {HALF}


@pytest.mark.parametrize("truth", [format(number, "b") for number in range(8, 16)])
def test_noiseless_drift_is_one_half_for_every_transcript_of_four_bits(truth):
    instance = reciting_instance(truth, table_setup(numbered_code(4), EPSILON))
    drifts = list(noiseless_drifts(instance, 14))
    assert set(drifts) == {HALF}
    assert len(drifts) > 4 * 14, "the coins never branched"


def test_noiseless_drift_is_one_half_on_real_bits():
    instance = reciting_instance("10", table_setup(numbered_code(2), EPSILON))
    tokens = sorted(
        {play(instance, *[None] * n, coin=c).message.token for n in range(8) for c in (0, HALF)}
    )
    assert set(noiseless_drifts(evolve(instance, ecc=HadamardEcc(tuple(tokens), 4)), 6)) == {HALF}


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        (Guess("1"), Guess("100"), Update.GOOD),
        (Guess("1"), Guess("1.."), Update.NEUTRAL),
        (Guess("1"), Guess("110"), Update.BAD),
        (Guess("110"), Guess("110<<"), Update.GOOD),
        (Guess("100"), Guess("100<<"), Update.BAD),
        (Guess("1001", 1), Guess("1001", 2), Update.GOOD),
        (Guess("1001", 1), Guess("1001", 0), Update.BAD),
        (Guess("1000", 1), Guess("1000", 0), Update.GOOD),
        (Guess("1000", 1), Guess("1000", 2), Update.BAD),
        (Guess(""), Guess("<."), Update.NEUTRAL),
    ],
)
def test_an_update_is_good_if_it_is_the_step_towards_the_truth(before, after, expected):
    assert classify_update(INSTANCE.alice, "1001", before, after) is expected


@pytest.mark.parametrize("reading", [PRINTED, REPAIRED])
@pytest.mark.parametrize(
    ("delivered", "alices", "bobs"),
    [
        # Alice's question is pending, and Bob will only answer it.
        (0, (0, 0, 0, HALF), (0, 0, 0, HALF)),
        # His answer is pending, and she will take it.
        (1, (0, 1, 0, 0), (0, 0, 1, 0)),
        (2, (1, 0, 0, HALF), (0, 0, 1, HALF)),
        # She has the truth, which he adopts with probability 1/2.
        (4, (2, 0, HALF, 0), (0, HALF, 2, 0)),
        # He did, and asks about 10.
        (5, (2, 0, 1, HALF), (1, 0, 2, HALF)),
        # He has the truth too. She has just answered, so she adopts with probability 1/2.
        (7, (2, HALF, 2, 0), (2, 0, 2, HALF)),
        (8, (3, 0, 2, HALF), (2, 1, 2, 0)),
    ],
)
def test_each_term_along_a_noiseless_run(delivered, alices, bobs, reading):
    moment = play(INSTANCE, *[None] * delivered)
    assert potential(INSTANCE, reading, moment, Role.ALICE) == Potential(*alices)
    assert potential(INSTANCE, reading, moment, Role.BOB) == Potential(*bobs)


def test_a_forged_answer_costs_what_the_lemma_allows():
    moment = play(INSTANCE, None)
    forged = near(awaited_token(INSTANCE.setup.code, moment.alice), "1")
    # Ψ falls from ρ = 1 to ψ + val = −1/2, at a corruption of 2/3.
    assert drift(INSTANCE, PRINTED, moment, forged, Role.ALICE) == Fraction(-3, 2)
    assert PAPER.drift_bound(EPSILON, Fraction(2, 3)) == Fraction(-3, 2) - 3 * EPSILON


def test_empty_guesses_stall_the_printed_potential_and_not_the_repaired_one():
    instance = reciting_instance("10")
    rewind = near(awaited_token(instance.setup.code, start(instance).alice), "<")
    moment = play(instance, JAMMED, rewind, JAMMED)
    assert moment.alice.guess.transcript == moment.bob.guess.transcript == ""
    assert bad_rounds(instance.setup, play(instance, JAMMED, rewind, JAMMED, None)) == set()
    assert rho(instance, PRINTED, moment, Role.ALICE) == 1
    clean, repaired = uncorrupted(None, moment.message), PRINTED.with_repairs(Repair.EMPTY_GUESSES)
    assert [val(instance, r, moment, Role.ALICE) for r in (PRINTED, repaired)] == [HALF, 0]
    assert [drift(instance, r, moment, clean, Role.ALICE) for r in (PRINTED, repaired)] == [0, HALF]


def test_the_repaired_rho_counts_a_question_that_would_not_decode():
    moment = play(INSTANCE, *[None] * 4)
    deaf = evolve(INSTANCE, setup=evolve(INSTANCE.setup, decode=lambda _word: None))
    assert rho(deaf, PRINTED, moment, Role.BOB) == 0
    assert rho(deaf, PRINTED.with_repairs(Repair.CLEAN_QUESTIONS), moment, Role.BOB) == HALF
    assert rho(deaf, REPAIRED, moment, Role.ALICE) == 0
