"""`guarantee`: its figures, its refusals, and cross-checks against attacks that really work."""

import json
from decimal import Context
from fractions import Fraction

import pytest

from onesixth import Constants, InputError, guarantee, simulate, solve

LARGE = {"n0": 20_000, "epsilon": "1/200"}
ADVERSARIES = ("random", "burst", "jam", "forge", "impersonate", "greedy")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either a budget or a failure"),
        ({"budget": 0, "failure": "1/2"}, "not both"),
        ({"budget": "-1/10"}, "between 0 and 1"),
        ({"budget": "1e-900"}, "digits"),
        ({"failure": 1}, "strictly between"),
        ({"failure": 0}, "strictly between"),
        ({"failure": "2^40"}, "strictly between"),
        ({"failure": "2^"}, "not a number"),
        ({"budget": 0, "n0": 3}, "even"),
        ({"budget": 0, "n0": 10**200}, "digits"),
        ({"budget": 0, "rounds": 0}, "even"),
        ({"budget": 0, "epsilon": "1/6"}, "epsilon"),
        ({"budget": 0, "code": "random"}, "injective"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        guarantee(**{**LARGE, **options})


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"budget": "0.162"}, "no budget over 0.158"),
        ({"budget": "0.13", "code": "sensitive"}, "no budget over 0.12"),
        ({"budget": 0, "epsilon": "1/7"}, "lower ε"),
        ({"budget": 0, "n0": 4, "rounds": 12}, "not below 1"),
        ({"failure": "2^-40", "n0": 4, "rounds": 192}, "is only 2^-"),
    ],
)
def test_where_nothing_is_promised_it_says_why(options, reason):
    result = guarantee(**{**LARGE, **options})
    assert (result.promised, result.log2_failure) == (False, 0)
    assert reason in result.reason


def test_the_command_exits_with_3_if_nothing_is_promised(cli):
    result = cli("guarantee", "--n0", 20_000, "--epsilon", "1/200", "--budget", "1/6", "--json")
    document = json.loads(result.stdout)
    assert result.returncode == 3
    assert (document["kind"], document["log2_failure"]) == ("guarantee", "0")
    assert (document["rounds"], document["code"]) == (4_000_000, "injective")


@pytest.mark.slow
def test_the_bound_is_the_one_in_the_written_proof_rounded_up():
    result = guarantee(**LARGE, budget="0.15")
    rounds, n0 = 4_000_000, 20_000
    shortfall = rounds // 2 - 3 * n0 - n0 - n0 - 3 * rounds * 15 // 100
    exponent = Fraction(shortfall**2) / (Fraction(9, 4) * rounds)
    exactly = 1 - exponent / Fraction(Context(prec=40).ln(2))
    assert exactly < result.log2_failure < exactly + Fraction(1, 10**6) < -40
    assert {"lemma-6.12-injective", "lemma-6.9-injective", "concentration"} <= {*result.rests_on}


@pytest.mark.slow
@pytest.mark.parametrize("failure", ["2^-40", "2**(-40)", Fraction(1, 2**40)])
def test_the_budget_for_a_failure_is_the_largest(failure):
    found = guarantee(**LARGE, failure=failure)
    assert found.log2_failure == guarantee(**LARGE, budget=found.budget).log2_failure <= -40
    assert guarantee(**LARGE, budget=found.budget + Fraction(1, 10**9)).log2_failure > -40


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n0", "rounds", "variant"),
    [
        (2, 30, None),
        (2, 96, None),
        (2, 96, Constants(answer_slope=8, corruption_cost=4)),
    ],
)
def test_the_guarantee_is_never_below_the_exact_worst_case(n0, rounds, variant):
    size = {"n0": n0, "epsilon": "1/100", "rounds": rounds, "variant": variant}
    curve = solve(**size, objectives="wrong", budget="1/6").curve(rounds)
    compared = 0
    for step in range(17):
        result = guarantee(**size, budget=Fraction(step, 96))
        worst = curve.at(result.budget)
        assert worst <= 2 ** float(result.log2_failure)
        compared += result.promised and worst > 0
    assert compared >= 2


@pytest.mark.slow
def test_nothing_is_promised_at_a_budget_where_a_built_in_attack_wins():
    size = {"n0": 512, "epsilon": "1/200"}
    safe = guarantee(**size, failure="2^-40").budget
    winners = set()
    for adversary in ADVERSARIES:
        for budget in (safe, Fraction(163, 1000), Fraction(1, 5)):
            if not simulate(**size, adversary=adversary, budget=budget).right:
                winners.add((adversary, budget))
                assert not guarantee(**size, budget=budget).promised
    assert ("jam", Fraction(163, 1000)) in winners


@pytest.mark.slow
def test_a_variant_is_promised_only_what_its_lemmas_give():
    unpaid = guarantee(**LARGE, budget="0.1", variant=Constants(answer_slope=8))
    assert not unpaid.promised
    assert "not proved" in unpaid.reason
    paid = guarantee(**LARGE, failure="2^-40", variant=Constants(answer_slope=8, corruption_cost=4))
    assert Fraction(11, 100) < paid.budget < Fraction(1, 8)


def test_a_variant_that_no_binary_code_can_meet_is_promised_nothing():
    result = guarantee(**LARGE, budget="0.1", variant=Constants(same_token=1))
    assert not result.promised
    assert "Plotkin" in result.reason
