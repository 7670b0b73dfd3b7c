"""Exact binomial intervals, and the scaling conditions as a measurement."""

import json
from fractions import Fraction
from math import comb

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

from onesixth.cases.binomial import exact_interval, upper_tail
from onesixth.errors import InputError
from onesixth.simulation.boosted.simulate import simulate_boosted
from onesixth.simulation.scaling.measure import measure_scaling
from onesixth.simulation.scaling.result import observe, tolerated_failures
from onesixth.simulation.simulate import simulate
from onesixth_spec.scaling import Output

RHO = Fraction(1, 6)
SMALL = {"n0": 8, "epsilon": "1/50", "runs": 10}
SHARES = st.fractions(0, 1, max_denominator=24)


@given(st.integers(0, 12), st.integers(-1, 14), SHARES)
def test_a_tail_is_the_sum_of_its_terms(trials, least, p):
    hits = range(max(0, least), trials + 1)
    terms = (comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in hits)
    assert upper_tail(trials, least, p) == sum(terms)


@pytest.mark.parametrize(
    ("hits", "trials", "low", "high"),
    [(0, 10, "0", "0.3085"), (5, 10, "0.187", "0.813"), (10, 10, "0.6915", "1")],
)
def test_intervals_are_clopper_pearsons_rounded_outwards(hits, trials, low, high):
    assert exact_interval(hits, trials, Fraction(95, 100)) == (Fraction(low), Fraction(high))


def test_intervals_cover_the_true_chance():
    intervals = [exact_interval(hits, 15, Fraction(9, 10)) for hits in range(16)]
    for p in (Fraction(step, 40) for step in range(41)):
        covered = (k for k, (low, high) in enumerate(intervals) if low <= p <= high)
        assert sum(comb(15, k) * p**k * (1 - p) ** (15 - k) for k in covered) >= Fraction(9, 10)


def test_a_claim_of_no_failures_tolerates_none():
    assert tolerated_failures(100, Fraction(0), Fraction(1, 20)) == 0
    # Of 100 runs at 1/100, 3 or more fail with probability 0.079, and 4 or more with 0.018.
    assert tolerated_failures(100, Fraction(1, 100), Fraction(1, 20)) == 3


@given(SHARES, st.lists(st.builds(Output, st.sampled_from("01"), SHARES), min_size=2, max_size=2))
def test_a_run_is_good_exactly_from_its_least_epsilon(corruption, outputs):
    least = observe(RHO, 0, corruption / 3, "1", outputs, True).least_epsilon
    for epsilon in (0, least / 2, least * 999 / 1000, least, least + Fraction(1, 50), 2):
        assert observe(RHO, epsilon, corruption / 3, "1", outputs, True).good == (epsilon >= least)


def test_protocol_3_fits_from_the_epsilon_that_is_reported():
    options = {**SMALL, "adversaries": ["jam", "impersonate"], "budgets": ["1/10", "1/4"]}
    report = measure_scaling(**options)
    assert report.fits
    assert [(c.first.applied, c.second.applied) for c in report.cells] == [(10, 0), (0, 10)] * 2
    assert 0 < report.fitted_epsilon <= report.clean_epsilon < Fraction(1, 4)
    assert measure_scaling(scaling_epsilon=report.fitted_epsilon, **options).fits
    assert not measure_scaling(scaling_epsilon=report.fitted_epsilon * 99 / 100, **options).fits


def altered(change):
    def scheme(**options):
        run = simulate(**options)
        return evolve(run, alice=change(run.alice))

    return scheme


def test_an_overconfident_scheme_fails_the_second_clause():
    scheme = altered(lambda output: Output(output.transcript, Fraction(1)))
    report = measure_scaling(scheme, adversaries="impersonate", budgets=["1/24", "1/5"], **SMALL)
    light, heavy = report.cells
    assert (light.fits, heavy.fits, report.fits) == (True, False, False)
    assert heavy.second.failures == 10
    assert heavy.second.low > Fraction(1, 2)


def test_a_timid_scheme_fails_the_first_clause():
    scheme = altered(lambda output: Output(output.transcript, output.confidence / 2))
    (cell,) = measure_scaling(scheme, adversaries="none", budgets=[0], **SMALL).cells
    assert (cell.fits, cell.first.failures, cell.second.applied) == (False, 10, 0)


@pytest.mark.parametrize("output", [Output("0", Fraction(0)), Output("", Fraction(-1))])
def test_one_inconsistent_output_is_enough_to_reject(output):
    scheme = altered(lambda _output: output)
    (cell,) = measure_scaling(scheme, adversaries="random", budgets="1/4", **SMALL).cells
    assert (cell.fits, cell.inconsistent, cell.second.failures) == (False, 10, 0)


def test_a_boosted_scheme_needs_enough_iterations():
    options = {"n0": 8, "runs": 2, "adversaries": "jam@first", "budgets": "1/24", "failure": 0}
    assert measure_scaling(simulate_boosted, **options).fits
    assert not measure_scaling(simulate_boosted, iterations=2, **options).fits


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"runs": 10**9}, "at most 2000"),
        ({"runs": 1, "failure": "1/2"}, "no result could reject"),
        ({"scaling_epsilon": 1}, "below 1"),
        ({"level": "95"}, "below 1"),
        ({"rho": 0}, "more than 0"),
        ({"budgets": []}, "from 1 to"),
        ({"budgets": ["2"]}, "at most 1"),
        ({"adversaries": ["jam", "froge"]}, "did you mean 'forge'"),
    ],
)
def test_bad_options_are_refused(options, complaint):
    with pytest.raises(InputError, match=complaint):
        measure_scaling(**options)


@pytest.mark.slow
def test_the_command_passes_the_paper_and_rejects_a_broken_variant(cli, tmp_path):
    arguments = "scaling", "--n0", 8, "--runs", 5, "--adversary", "random", "--budget", "1/12"
    sound = cli(*arguments, "--json")
    assert (sound.returncode, json.loads(sound.stdout)["fits"]) == (0, True)
    (tmp_path / "timid.toml").write_text("[protocol]\nupdate_slope = 12\nadopt_slope = 6\n")
    broken = cli(*arguments, "--variant", "timid.toml")
    assert broken.returncode == 1
    assert "The data reject (1/6, 1/4, 1/100)-scaling" in broken.stdout
