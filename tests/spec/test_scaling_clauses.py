from fractions import Fraction

import pytest

from onesixth_spec.noiseless import Role
from onesixth_spec.scaling import (
    Output,
    ScalingOutcome,
    is_consistent_output,
    is_resilient_run,
    scaling_outcome,
)
from support.small_protocols import reciting

RHO, EPSILON, TINY = Fraction(1, 6), Fraction(1, 10), Fraction(1, 10**30)
TRUTH, WRONG = "10", "11"
SURE = Output(TRUTH, Fraction(1))


def outcome(delta, *outputs):
    return scaling_outcome(RHO, EPSILON, Fraction(delta), TRUTH, outputs)


def test_the_second_clause_starts_exactly_at_one_less_epsilon_times_rho():
    assert outcome(Fraction(3, 20) - TINY, SURE, SURE) == ScalingOutcome(1, True)
    assert outcome(Fraction(3, 20), SURE, SURE) == ScalingOutcome(2, True)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("delta", "output", "expected"),
    [
        # 1 − (1/12)/(1/6) − 1/10 = 2/5, and equality is enough.
        ("1/12", Output(TRUTH, Fraction(2, 5)), (1, True)),
        ("1/12", Output(TRUTH, Fraction(2, 5) - TINY), (1, False)),
        ("1/12", Output(WRONG, Fraction(1)), (1, False)),
        ("0", Output(TRUTH, Fraction(9, 10)), (1, True)),
        # (1/4)/(1/6) − 1 + 1/10 = 3/5, and equality is still allowed.
        ("1/4", Output(WRONG, Fraction(3, 5)), (2, True)),
        ("1/4", Output(WRONG, Fraction(3, 5) + TINY), (2, False)),
        ("1/4", Output(TRUTH, Fraction(0)), (2, True)),
        ("3/20", Output(WRONG, Fraction(0)), (2, True)),
        ("3/20", Output(WRONG, TINY), (2, False)),
    ],
)
def test_either_party_decides_the_clause_at_its_boundary(delta, output, expected, order):
    assert outcome(delta, *[output, SURE][::order]) == ScalingOutcome(*expected)


def test_resilience_covers_corruption_up_to_and_including_its_fraction():
    failed = [SURE, Output(WRONG, Fraction(0))]
    assert is_resilient_run(RHO, RHO, TRUTH, [SURE, SURE])
    assert not is_resilient_run(RHO, RHO, TRUTH, failed)
    assert is_resilient_run(RHO, RHO + TINY, TRUTH, failed)


@pytest.mark.parametrize(
    ("transcript", "confidence", "expected"),
    [
        (TRUTH, 0, True),
        (TRUTH, 1, True),
        (TRUTH, -TINY, False),
        (TRUTH, 1 + TINY, False),
        (WRONG, 0, False),
    ],
)
def test_an_output_is_consistent_with_a_confidence_in_range(transcript, confidence, expected):
    output = Output(transcript, Fraction(confidence))
    assert is_consistent_output(reciting(Role.BOB, TRUTH), output) is expected
