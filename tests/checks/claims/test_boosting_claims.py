"""The claims of Section 4 and Corollary 6.7, and that each of them can fail."""

from fractions import Fraction
from random import Random

import pytest
from attrs import evolve

from onesixth import HarnessError, InputError, Verdict, replay
from onesixth.cases import boosting_cases
from onesixth.cases.boosting_scripts import Director, run_on_spec
from onesixth.cases.enclosures import at_most, exactly, times
from onesixth.claims.catalog import (
    boosting_iterations,
    boosting_theorem,
    efficient_scheme,
    tree_intersection,
    vote_counting,
)
from onesixth.core.model.boosting.runs import boosted_runs
from onesixth.evidence.claim import Request
from onesixth.files.writing import jsonable
from onesixth_spec.boosting import hashing, intersection, protocol
from onesixth_spec.boosting.logarithms import ln
from onesixth_spec.readings import PRINTED, REPAIRED
from support.claim_checks import assert_as_expected, assert_refuted_until_mended, finding_of
from support.witnesses import assert_replays_only_while_patched, shipped

MODULES = (
    *(tree_intersection, boosting_theorem, vote_counting, boosting_iterations),
    efficient_scheme,
)
CLAIMS = [claim for module in MODULES for claim in module.CLAIMS]
FAULTY = [claim.id for claim in CLAIMS if claim.expected_printed is Verdict.REFUTED]


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_each_claim_has_its_expected_verdict_on_cases_that_test_it(claim):
    assert_as_expected(claim)


@pytest.mark.parametrize("claim_id", FAULTY)
def test_the_search_finds_the_shipped_witness_and_it_replays(claim_id):
    (found,) = finding_of(claim_id, reading=PRINTED).witnesses
    assert jsonable(found) == shipped(claim_id)
    assert replay(found).reproduced


@pytest.mark.parametrize(
    "claim_id", ["theorem-4.3", "theorem-4.3-threshold", "corollary-6.7-count"]
)
def test_a_witness_does_not_break_the_repaired_claim(claim_id):
    assert not replay({**shipped(claim_id), "reading": "repaired"}).reproduced


def test_the_printed_bound_in_lemma_4_4_says_nothing():
    assert finding_of("lemma-4.4-bound", reading=PRINTED).verdict is Verdict.VACUOUS


def test_one_iteration_at_n0_16_casts_no_vote():
    attack = boosting_cases.BoostingAttack(16, Fraction(1, 16), seed=0)
    run = boosting_cases.outcome(attack, PRINTED)
    assert [ending.weights for ending in run.endings] == [{}, {}]
    assert boosting_theorem.scales(attack, run).violated


def test_an_inner_scheme_that_fails_too_often_is_outside_the_hypothesis():
    free_jam = evolve(boosting_cases.worst_move(Fraction(1, 5), 1, [None, None]), corruption=0)
    attacks = [
        boosting_cases.BoostingAttack(4, Fraction(1, 5), 0, (free_jam,) * count) for count in (1, 2)
    ]
    within, beyond = (boosting_cases.outcome(attack, REPAIRED) for attack in attacks)
    assert (within.inner_failures, beyond) == (1, None)


@pytest.mark.parametrize(
    ("field", "value", "complaint"),
    [
        ("n0", 10**6, "at most 16"),
        ("epsilon", "1/1000", "at least 1/32"),
        (
            "moves",
            [{"alice": {"confidence": 1, "lure": "0"}, "bob": {}, "corruption": 0}],
            "6 bits",
        ),
    ],
)
def test_a_damaged_witness_is_refused(field, value, complaint):
    witness = shipped("theorem-4.3")
    with pytest.raises(InputError, match=complaint):
        replay({**witness, "instance": {**witness["instance"], field: value}})


def test_a_search_with_too_few_stages_is_refuted(monkeypatch):
    monkeypatch.setattr(intersection.Search, "stages", property(lambda _search: 1))
    instance = assert_refuted_until_mended("theorem-4.1-search", monkeypatch)
    assert len(instance["alice"]) + len(instance["bob"]) <= 4


def test_a_weak_hash_exceeds_the_failure_bound(monkeypatch):
    def half_a_hash(key, length, path):
        return hashing.path_hash(key, length // 2, path) * 2

    monkeypatch.setattr(intersection, "path_hash", half_a_hash)
    assert finding_of("theorem-4.1-failure").verdict is Verdict.UNKNOWN


@pytest.mark.slow
@pytest.mark.parametrize(
    "search",
    [
        vote_counting.search_votes,
        boosting_iterations.search_iterations,
        boosting_iterations.search_counts,
    ],
)
def test_what_is_proved_holds_on_concrete_cases_that_test_it(search):
    finding = search(Request())
    assert finding.verdict.holds
    assert all(finding.details.get("coverage", {}).values())


def test_keeping_the_search_between_bits_changes_no_run():
    clean = boosting_cases.BoostingAttack(4, Fraction(1, 5), seed=3)
    attack = boosting_cases.split_votes(Random(0), clean, REPAIRED)
    garbled = evolve(attack.moves[0], bob=evolve(attack.moves[0].alice, lure=None, flips=(5, 300)))
    script = evolve(attack, moves=(garbled, attack.moves[1])).script(REPAIRED)
    script = evolve(script, parameters=evolve(script.parameters, hash_length=4, iterations=4))
    plain, quick = Director(script), Director(script)
    assert run_on_spec(script, REPAIRED, plain) == run_on_spec(
        script, REPAIRED, quick, quickly=True
    )
    assert plain.played == quick.played


def test_an_output_that_ignores_the_other_leaves_breaks_the_count_of_votes(monkeypatch):
    def bold(party, weights, iterations, reading, honest=protocol.output):
        chosen = honest(party, weights, iterations, reading)
        return evolve(chosen, confidence=weights[chosen.transcript] / iterations)

    boosted_runs.cache_clear()
    monkeypatch.setattr(protocol, "output", bold)
    assert_refuted_until_mended("theorem-4.3-votes", monkeypatch)
    boosted_runs.cache_clear()


def test_an_iteration_that_adds_nothing_breaks_lemma_4_4(monkeypatch):
    boosted_runs.cache_clear()
    monkeypatch.setattr(protocol.Iteration, "learn", lambda iteration, _: iteration.memory)
    assert_refuted_until_mended("lemma-4.4", monkeypatch)


def test_a_search_that_fails_more_often_breaks_the_bound_of_lemma_4_4(monkeypatch):
    monkeypatch.setattr(boosting_iterations, "log_fourth", lambda _n0: exactly(Fraction(9, 10)))
    assert_refuted_until_mended("lemma-4.4-bound", monkeypatch)


def test_iterations_that_fail_more_often_break_lemma_4_5(monkeypatch):
    tail = boosting_iterations.upper_tail
    monkeypatch.setattr(boosting_iterations, "upper_tail", lambda n, k, p: tail(n, k, 2 * p))
    (witness,) = boosting_iterations.search_counts(Request()).witnesses
    assert_replays_only_while_patched(monkeypatch, witness)


def test_a_smaller_c_breaks_the_chain_of_constants(monkeypatch):
    monkeypatch.setattr(efficient_scheme, "STRETCH", 1000)
    assert_refuted_until_mended("corollary-6.7-chain", monkeypatch)


def test_corollary_6_7_is_vacuous_only_because_of_its_constant(monkeypatch):
    assert finding_of("corollary-6.7").details["bites_from_power_of_ten"][Fraction(1, 100)] == 24
    monkeypatch.setattr(efficient_scheme, "stretch", lambda _epsilon: 100)
    assert finding_of("corollary-6.7").verdict is Verdict.UNKNOWN


def test_enclosures_are_ordered_only_when_that_is_certain():
    assert times(-2, (1, 3), (-1, 2)) == (-12, 6)
    assert at_most(ln(8), times(Fraction(3001, 1000), ln(2)))
    with pytest.raises(HarnessError):
        at_most(ln(8), times(3, ln(2)))
