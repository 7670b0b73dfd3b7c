"""The claims of Section 5, and those of Section 6 that are not about the potential."""

from fractions import Fraction
from itertools import chain, combinations
from math import comb
from random import Random

import pytest
from attrs import evolve

from onesixth import Constants, HarnessError, InputError, Verdict, replay
from onesixth.cases import code_cases
from onesixth.cases.code_cases import all_cases, read_case
from onesixth.cases.small_codes import SmallCode, all_codes, random_code
from onesixth.cases.step_search import random_script
from onesixth.claims.catalog import (
    closing_arithmetic,
    complexity,
    consistency,
    ecc_distances,
    list_decoding,
    prefix_trees,
    random_codes,
    size_of_s,
    suffix_frequency,
    union_bound,
    upper_bound,
)
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec import bad_rounds, concatenated_ecc, ecc, operations, protocol
from onesixth_spec import prefix_trees as spec_trees
from onesixth_spec.constants import PAPER
from onesixth_spec.layered import hamming_distance
from onesixth_spec.readings import PRINTED, REPAIRED
from support.claim_checks import assert_refuted_until_mended, finding_of
from support.witnesses import shipped

MODULES = (
    *(upper_bound, prefix_trees, random_codes, union_bound, list_decoding, suffix_frequency),
    *(ecc_distances, closing_arithmetic, size_of_s, complexity, consistency),
)
CLAIMS = [claim for module in MODULES for claim in module.CLAIMS]
FAULTY = [claim.id for claim in CLAIMS if claim.expected_printed is Verdict.REFUTED]


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_each_claim_has_its_expected_verdict_on_cases_that_test_it(claim):
    finding = finding_of(claim.id)
    assert finding.verdict is claim.expected
    assert bool(finding.cases) == finding.verdict.holds
    assert all(finding.details.get("coverage", {}).values())


@pytest.mark.parametrize("claim_id", FAULTY)
def test_the_search_finds_the_shipped_witness_and_the_repair_removes_it(claim_id):
    (found,) = finding_of(claim_id, reading=PRINTED).witnesses
    assert jsonable(found) == shipped(claim_id)
    assert replay(found).reproduced
    assert not replay({**found, "reading": "repaired"}).reproduced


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
        for sizes in [union_bound.Sizes(n, epsilon, Fraction(1), 12 / epsilon**2 + 1)]
        if (judgement := union_bound.follows(sizes, PRINTED)) and judgement.violated
    }
    assert failing == {3, 4}


BREAKAGES = {
    "no union is a tree": (
        "lemma-5.4",
        (spec_trees, "is_tree", lambda _graph, edges: len(edges) < 2),
    ),
    "every path is close": (
        "lemma-5.5",
        (spec_trees, "close_paths", lambda code, word, _: list(code.graph.paths(len(word)))),
    ),
    "a smaller bound on subtrees": (
        "lemma-5.8",
        (prefix_trees, "subtree_bound", lambda letters, size: letters**size),
    ),
    "εs rounded down throughout": ("lemma-5.9", (random_codes, "ceil", int)),
    "any code counts as sensitive": ("lemma-5.12", (code_cases, "_sensitive", lambda *_: True)),
    "any code decodes": ("theorem-5.11", (code_cases, "_sensitive", lambda *_: True)),
    "the last place alone": (
        "lemma-5.13",
        (suffix_frequency, "suffix_distance", lambda word, _: 2 * max(word)),
    ),
    "instructions too alike": (
        "lemma-6.5",
        (ecc, "DELTA_PATTERNS", {**ecc.DELTA_PATTERNS, "1": (0, 0, 1)}),
    ),
    "an inner code that drops a bit": (
        "lemma-6.5",
        (concatenated_ecc, "hadamard", lambda value, size: ecc.hadamard(value & ~1, size)),
    ),
    "a wider radius": (
        "lemma-6.5-remark",
        (ecc_distances, "PAPER", Constants(update_radius=Fraction(3, 5))),
    ),
    "no token is told apart": ("lemma-6.9", (bad_rounds, "last_token", lambda *_: None)),
    "a round that skips two edges": (
        "lemma-6.13-rounds",
        (protocol, "otimes", lambda p, g, i: g if i == "0" else operations.otimes(p, g, i)),
    ),
    "a party that ignores its input": ("consistency", (operations, "op_input", lambda *_: "1")),
    "a confidence over 1": (
        "consistency",
        (consistency, "output", lambda state, _rounds: protocol.output(state, 1)),
    ),
    "a smaller loss": ("theorem-6.6-arithmetic", (closing_arithmetic, "LOSS", 1200)),
}


@pytest.mark.parametrize(("claim_id", "patch"), BREAKAGES.values(), ids=BREAKAGES)
def test_each_check_can_fail(claim_id, patch, monkeypatch):
    monkeypatch.setattr(*patch)
    assert_refuted_until_mended(claim_id, monkeypatch)


def test_a_fault_at_one_length_of_the_guess_is_found_through_otimes(monkeypatch):
    def careless(party, guess, instruction):
        if party.n0 == 4 and guess.weight == 2 and instruction == "<":
            return evolve(guess, weight=-1)
        return operations.otimes(party, guess, instruction)

    monkeypatch.setattr(consistency, "otimes", careless)
    assert assert_refuted_until_mended("consistency", monkeypatch)["instructions"].endswith("<")


def test_consistency_runs_the_variants_protocol():
    never_updates = Constants(update_radius=Fraction(0), adopt_base=Fraction(0))
    finding = finding_of("consistency", constants=never_updates)
    assert finding.verdict is Verdict.EXHAUSTED
    assert finding.details["coverage"] == {"confidence": 0}


def test_theorem_5_7_is_not_passed_when_a_sample_falls_short(monkeypatch):
    monkeypatch.setattr(random_codes, "least_alphabet", lambda *_: 4)
    assert finding_of("theorem-5.7").verdict is Verdict.UNKNOWN


def test_a_step_that_only_z3_sees_fail_is_not_proved(monkeypatch):
    sums = union_bound.sums
    monkeypatch.setattr(
        union_bound, "sums", lambda *terms: [evolve(s, given=s.given[:2]) for s in sums(*terms)]
    )
    finding = finding_of("theorem-5.7-arithmetic")
    assert finding.verdict is Verdict.UNKNOWN
    assert "geometric-sums" in finding.notes[0]


def test_the_proof_of_lemma_5_13_is_tied_to_the_spec(monkeypatch):
    monkeypatch.setattr(suffix_frequency, "next_deficit", lambda carried, _, alpha: carried - alpha)
    with pytest.raises(HarnessError, match="departs from the spec"):
        finding_of("lemma-5.13")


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
        ("theorem-6.6-arithmetic", {"alpha": "1e-900"}, "denominator"),
        ("lemma-6.5-remark", {"word": "01"}, "12 bits"),
        ("lemma-6.13-edges", {"depth": 99}, "at most 16"),
    ],
)
def test_a_witness_that_is_malformed_or_too_large_is_refused(claim_id, change, problem):
    witness = shipped(claim_id)
    with pytest.raises(InputError, match=problem):
        replay({**witness, "instance": {**witness["instance"], **change}})


@pytest.mark.parametrize("claim_id", [c.id for c in CLAIMS if c.expected is Verdict.PROVED])
def test_cvc5_confirms_the_arithmetic(claim_id, tmp_path):
    cvc5 = pytest.importorskip("cvc5")
    obligations = finding_of(claim_id, smt2=tmp_path).cases
    files = sorted(tmp_path.iterdir())
    assert len(files) == 2 * obligations > 0
    for path in files:
        solver = cvc5.Solver(cvc5.TermManager())
        # These steps are not linear, and cvc5's default method does not finish them.
        solver.setOption("nl-cov", "true")
        solver.setOption("tlimit-per", "60000")
        parser, answer = cvc5.InputParser(solver), ""
        parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
        while not (command := parser.nextCommand()).isNull():
            answer += command.invoke(solver, parser.getSymbolManager())
        assert answer.strip() == ("sat" if ".twin" in path.name else "unsat"), path
