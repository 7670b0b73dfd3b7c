"""The rows of Section 5, Lemma 6.9 and the rate."""

from fractions import Fraction
from itertools import chain, combinations
from math import comb
from random import Random

import pytest
from attrs import evolve

from onesixth import InputError, Verdict, replay
from onesixth.cases import code_cases
from onesixth.cases.code_cases import all_cases, read_case
from onesixth.cases.small_codes import SmallCode, all_codes, random_code
from onesixth.cases.step_search import random_script
from onesixth.claims.catalog import (
    list_decoding,
    prefix_trees,
    random_codes,
    rate,
    size_of_s,
    suffix_frequency,
    union_bound,
)
from onesixth.evidence.claim import Request
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec import bad_rounds, deficit, layered
from onesixth_spec import prefix_trees as spec_trees
from onesixth_spec.constants import PAPER
from onesixth_spec.keyed import KeyedCode
from onesixth_spec.layered import hamming_distance
from onesixth_spec.readings import PRINTED, REPAIRED
from support.claim_checks import assert_refuted_until_mended, finding_of
from support.witnesses import shipped

MODULES = (
    prefix_trees,
    random_codes,
    union_bound,
    list_decoding,
    suffix_frequency,
    size_of_s,
    rate,
)
CLAIMS = [claim for module in MODULES for claim in module.CLAIMS]
FAULTY = [claim for claim in CLAIMS if claim.expected_printed is Verdict.REFUTED]


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_each_claim_has_its_expected_verdict_on_cases_that_test_it(claim):
    finding = finding_of(claim.id)
    assert finding.verdict is claim.expected
    assert bool(finding.cases) == finding.verdict.holds
    assert all(finding.details.get("coverage", {}).values())


@pytest.mark.parametrize("claim", FAULTY, ids=lambda claim: claim.id)
def test_the_search_finds_the_shipped_witness_and_the_repair_removes_it(claim):
    (found,) = finding_of(claim.id, reading=PRINTED).witnesses
    assert jsonable(found) == shipped(claim.id)
    assert replay(found).reproduced
    assert not replay({**found, "reading": "repaired"}).reproduced
    assert claim.severity


SEARCHES = {
    "lemma-5.4": lambda request: prefix_trees.search_trees(prefix_trees.EXISTENCE, request),
    "lemma-5.5": lambda request: prefix_trees.search_trees(prefix_trees.AGREEMENT, request),
    "theorem-5.11": lambda request: list_decoding.search_codes(
        list_decoding.DECODING, Fraction(1, 2), request
    ),
    "lemma-5.12": lambda request: list_decoding.search_codes(
        list_decoding.LIST_SIZE, Fraction(1), request
    ),
    "lemma-5.12-depth": lambda request: list_decoding.search_codes(
        list_decoding.FULL_DEPTH, Fraction(1), request
    ),
    "lemma-5.13": suffix_frequency.search,
    "lemma-6.9": size_of_s.search,
}


@pytest.mark.slow
@pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)
def test_what_is_proved_also_holds_when_tried_on_the_spec(search):
    finding = search(Request())
    assert finding.verdict.holds
    assert all(finding.details.get("coverage", {}).values())


def test_a_deep_check_tries_a_proved_claim_on_the_spec_too(monkeypatch):
    monkeypatch.setattr(code_cases, "_sensitive", lambda *_: True)
    assert finding_of("lemma-5.12").verdict is Verdict.PROVED
    assert finding_of("lemma-5.12", deep=True).verdict is Verdict.REFUTED


def test_the_witness_codes_are_as_sensitive_as_claimed_by_the_specs_brute_force():
    for claim_id, sensitive in [("definition-5.10", True), ("theorem-5.7-reduction", False)]:
        case = read_case(Located(shipped(claim_id)["instance"], claim_id))
        assert spec_trees.is_sensitive(case.code, case.depth, case.epsilon) is sensitive


def test_hamming_distance_as_a_share_of_the_length_does_not_save_definition_5_10(monkeypatch):
    monkeypatch.setattr(
        list_decoding, "hamming_distance", lambda a, b: Fraction(hamming_distance(a, b), len(a))
    )
    (witness,) = finding_of("definition-5.10", reading=PRINTED).witnesses
    assert len(witness["instance"]["word"]) == 2


def test_the_printed_last_step_of_theorem_5_7_fails_only_at_depths_3_and_4():
    failing = {
        n
        for n in range(1, 30)
        for epsilon in code_cases.fractions_up_to(24)
        for sizes in [union_bound.CodeSizes(n, epsilon, Fraction(1), 12 / epsilon**2 + 1)]
        if (judgement := union_bound.follows(sizes, PRINTED)) and judgement.violated
    }
    assert failing == {3, 4}


def every_vertex(table):
    return set(table)


def worst_place(first, second):
    return 2 * max((a != b for a, b in zip(first, second, strict=True)), default=0)


BREAKAGES = {
    "no union is a tree": (
        "lemma-5.4",
        [(spec_trees, "is_tree", lambda _graph, edges: len(edges) < 2)],
    ),
    "every path is close": (
        "lemma-5.5",
        [(spec_trees, "close_paths", lambda code, word, _: list(code.graph.paths(len(word))))],
    ),
    "a smaller bound on subtrees": (
        "lemma-5.8",
        [(prefix_trees, "subtree_bound", lambda letters, size: letters**size)],
    ),
    "εs rounded down throughout": ("lemma-5.9", [(random_codes, "ceil", int)]),
    "every vertex is listed": ("lemma-5.12", [(deficit, "listed", every_vertex)]),
    "no vertex is listed": ("theorem-5.11", [(deficit, "listed", lambda _table: set())]),
    "one difference is enough": (
        "lemma-5.13",
        [(layered.suffix_distance, "__code__", worst_place.__code__)],
    ),
    "no token is told apart": ("lemma-6.9", [(bad_rounds, "last_token", lambda *_: None)]),
    "a bit too few": ("rate-plain", [(rate, "symbol_bits", lambda n0: n0 + 2)]),
    "labels that collide": ("rate-plain", [(KeyedCode, "fold", lambda _code, value: value | 1)]),
    "a limit one too high": ("rate-plain", [(rate, "longest_plain", lambda e: int(18 / e**2) - 2)]),
    "more room than there is": ("rate-boosted", [(rate, "BOOSTED_ROOM", 5)]),
}


@pytest.mark.parametrize(("claim_id", "patches"), BREAKAGES.values(), ids=BREAKAGES)
def test_each_check_can_fail(claim_id, patches, fresh_layers, monkeypatch):
    for patch in patches:
        monkeypatch.setattr(*patch)
    assert_refuted_until_mended(claim_id, monkeypatch)


def test_the_rate_is_measured_against_the_alphabet_of_theorem_5_7():
    for denominator in (3, 7, 20):
        epsilon = Fraction(1, denominator)
        assert random_codes.least_alphabet(4, epsilon) == 2 ** rate.allowed_bits(epsilon) + 1
    assert finding_of("rate-plain").details["largest_n0"]["1/200"] == 719_997
    assert finding_of("rate-boosted").details["largest_log2_n0"]["1/40"] == {
        "paper": 12,
        "default": 26,
    }


@pytest.mark.parametrize("epsilon", [Fraction(1, 20), Fraction(1, 200)])
def test_no_size_has_longer_inner_runs_than_the_ones_that_are_tried(epsilon):
    random = Random(0)
    for n0 in (
        *range(2, 600, 2),
        *(2 * random.randrange(2 ** random.randint(9, 60)) + 2 for _ in range(200)),
    ):
        tried = [rate.inner_bits(size) for size in rate.worst_sizes((n0 - 1).bit_length(), epsilon)]
        for sizes, bits in rate.inner_bits(rate.ProtocolSize(n0, epsilon)).items():
            assert bits <= max(each[sizes] for each in tried)


def test_theorem_5_7_is_not_passed_when_a_sample_falls_short(monkeypatch):
    monkeypatch.setattr(random_codes, "least_alphabet", lambda *_: 4)
    assert finding_of("theorem-5.7").verdict is Verdict.UNKNOWN


def test_lemma_6_9_skips_a_code_not_known_to_be_sensitive():
    random = Random(0)
    script = size_of_s.with_collisions(random, random_script(random, 2, Fraction(1, 7), PAPER), 14)
    for epsilon, counts in [(Fraction(1, 7), True), (Fraction(1, 8), False)]:
        *_, last = size_of_s.random_run(random, evolve(script, epsilon=epsilon), 14)
        assert (size_of_s.is_small(last, REPAIRED) is not None) is counts


def test_subtrees_are_counted_as_brute_force_and_catalan_count_them():
    table = random_code(Random(3), 3, 2, 1)
    graph, counts = table.code.graph, prefix_trees.subtree_counts(table)
    paths = list(chain.from_iterable(graph.paths(length) for length in (1, 2, 3)))
    unions = {spec_trees.edges_of(graph, some) for n in range(4) for some in combinations(paths, n)}
    trees = [edges for edges in unions if spec_trees.is_tree(graph, edges)]
    assert sorted(counts.elements()) == sorted(map(len, trees))

    full = tuple(tuple((2 * at, 2 * at + 1) for at in range(2**layer)) for layer in range(3))
    counts = prefix_trees.subtree_counts(SmallCode(full, full, 8))
    assert [counts[s] for s in range(4)] == [comb(2 * s + 2, s + 1) // (s + 2) for s in range(4)]


def test_the_enumeration_up_to_renaming_misses_no_behaviour():
    def behaviour(case):
        return case.epsilon, case.sensitive, tuple(map(len, case.lists))

    enumerated = {behaviour(case) for case in all_cases(2, 4) if case.depth == 2}
    drawn = code_cases.random_cases(Random(0), 1500, 2, 4, range(1, 6))
    assert {behaviour(case) for case in drawn} <= enumerated
    assert len(list(all_codes(1, 2))) == 4


WIDE = {"size": 1, "children": [[[0, 1]]] + [[[0, 1]] * 2] * 7}


@pytest.mark.parametrize(
    ("claim_id", "change", "problem"),
    [
        ("lemma-5.5", {"epsilon": "1"}, "between 0 and 1"),
        ("lemma-5.5", {"word": [0, 0]}, "expected 1 items"),
        ("lemma-5.5", {"code": {"size": 1, "children": [], "labels": []}}, "from 1 to 8 layers"),
        (
            "lemma-5.5",
            {"code": {**WIDE, "size": 2, "labels": WIDE["children"]}, "word": [0] * 8},
            "too large",
        ),
        ("lemma-5.9", {"edges": 10**9}, "at most 100"),
        ("lemma-5.9", {"epsilon": "1/1000003"}, "denominator"),
        ("theorem-5.7-arithmetic", {"log_outputs": "1e900"}, "at most"),
    ],
)
def test_a_witness_that_is_malformed_or_too_large_is_refused(claim_id, change, problem):
    witness = shipped(claim_id)
    with pytest.raises(InputError, match=problem):
        replay({**witness, "instance": {**witness["instance"], **change}})
