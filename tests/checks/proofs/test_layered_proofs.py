"""The proofs of Section 5 and Lemma 6.9: what they rest on, and that they can be lost."""

from fractions import Fraction
from itertools import product
from math import floor

import pytest
import z3
from attrs import evolve

from onesixth import Verdict
from onesixth.claims.layered_claims import prove_or_refute
from onesixth.claims.registry import find_claim
from onesixth.core.axioms.layered_source import STAND_INS
from onesixth.core.grounds import Ground
from onesixth.core.kernel import assume, prove
from onesixth.core.model import layered as vocabulary
from onesixth.core.model import notions
from onesixth.core.solver import UnprovedError, decide
from onesixth.core.statements.layered import STATEMENTS
from onesixth.core.theorems import PremiseKind
from onesixth.evidence.claim import Request
from onesixth.proofs.layered import results
from onesixth.proofs.layered.evaluation import World, evaluator
from onesixth.proofs.layered.notation import unfold
from onesixth.proofs.layered.results import LINKS, LISTS, RESULTS, theorem_of
from onesixth.proofs.layered.worlds import long_world
from onesixth_spec.constants import PAPER
from onesixth_spec.keyed import KeyedCode
from onesixth_spec.labellings import numbered_code
from onesixth_spec.readings import PRINTED, REPAIRED
from support.claim_checks import finding_of
from support.second_solver import assert_cvc5_confirms

READING = (Ground.EVALUATOR.value, STAND_INS)


def everything_under(claim_id):
    direct = theorem_of(claim_id).rests_on
    return {*direct, *(lower for each in direct for lower in everything_under(each))}


def test_lemma_6_9_rests_on_section_5_and_the_injective_count_on_lemma_5_13_alone():
    assert everything_under("lemma-6.9") == {
        *("lemma-6.9-sharp", "theorem-5.11", "lemma-5.12", "lemma-5.12-depth"),
        *("lemma-5.13", "lemma-5.4"),
    }
    assert everything_under("lemma-6.9-injective") == {"lemma-5.13"}


def test_each_statement_has_a_proof():
    assert RESULTS.keys() == STATEMENTS.keys()


@pytest.mark.parametrize("claim_id", RESULTS)
def test_a_row_trusts_only_how_the_spec_is_read_or_compared_and_all_that_its_lemmas_do(claim_id):
    finding = finding_of(claim_id)
    assert finding.ruling.proves(claim_id, PAPER, REPAIRED)
    assert finding.trusts
    assert set(finding.trusts) <= {*READING, *(link.sentence for link in LINKS)}
    for lower in finding.rests_on:
        assert set(theorem_of(lower).trusts) <= set(finding.trusts)


@pytest.mark.parametrize(
    "claim_id", [each for each in RESULTS if find_claim(each).expected_printed is Verdict.REFUTED]
)
def test_the_proof_of_a_repaired_claim_is_no_proof_of_the_printed_one(claim_id):
    assert not finding_of(claim_id).ruling.proves(claim_id, PAPER, PRINTED)


def test_unfolding_a_definition_of_the_spec_is_enough_to_trust_its_sentence():
    (unfolded,) = unfold(vocabulary.listed(vocabulary.w, 3, vocabulary.v))
    assert unfolded.trusts == (LISTS.sentence,)
    assert not unfold(vocabulary.ambiguous_lists(vocabulary.w, 3))[0].trusts


def test_each_compared_sentence_is_attached_to_a_defining_equation():
    premises = theorem_of("lemma-6.9").premises
    equations = {each.formula.get_id() for each in premises if each.kind is PremiseKind.DEFINITION}
    axioms = [each for each in premises if each.kind is PremiseKind.AXIOM]
    axioms = [each for each in axioms if each.sentence not in READING]
    assert {each.sentence for each in axioms} == {link.sentence for link in LINKS}
    assert {each.formula.get_id() for each in axioms} <= equations


def weaker(statement, theorem):
    given = [*statement.given, vocabulary.n <= 100]
    return prove("for short codes", statement.conclusion, given=given, by=[theorem])


def without_the_contracts(statement, _theorem):
    return RESULTS[statement.claim_id].theorem


def with_a_hypothesis(statement, theorem):
    short = assume("the code is short", vocabulary.n <= 100)
    return prove("if short", statement.conclusion, given=statement.given, by=[theorem, short])


@pytest.mark.parametrize("claim_id", RESULTS)
@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (weaker, "not the claim's statement"),
        (without_the_contracts, "not the claim's statement"),
        (with_a_hypothesis, "the code is short"),
    ],
)
def test_a_proof_of_less_than_the_statement_is_unknown(claim_id, spoil, reason, monkeypatch):
    spoiled = spoil(STATEMENTS[claim_id], theorem_of(claim_id))
    monkeypatch.setattr(results, "theorem_of", lambda _claim_id: spoiled)
    finding = prove_or_refute(claim_id, Request())
    assert finding.verdict is Verdict.UNKNOWN
    assert reason in finding.notes[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim_id", "constant", "size", "printed"),
    [
        ("theorem-5.11", 2, vocabulary.n, "2εn"),
        ("lemma-6.9", 10, vocabulary.n, "10εn"),
        ("lemma-6.9", 20, vocabulary.rounds, "20εK"),
        ("lemma-6.9-sharp", 3, vocabulary.n, "3εn"),
        ("lemma-6.9-sharp", 5, vocabulary.rounds, "5εR"),
        ("lemma-6.9-injective", 4, vocabulary.rounds, "4εR"),
    ],
    ids=str,
)
def test_a_row_prints_the_constant_stated_and_loses_its_proof_with_a_smaller_one(
    claim_id, constant, size, printed, monkeypatch
):
    assert printed.startswith(f"{constant}ε")
    assert printed in find_claim(claim_id).conclusion
    statement = STATEMENTS[claim_id]
    halved = (constant * notions.epsilon * size, constant // 2 * notions.epsilon * size)
    smaller = evolve(statement, conclusion=z3.substitute(statement.conclusion, halved))
    monkeypatch.setitem(STATEMENTS, claim_id, smaller)
    monkeypatch.setitem(RESULTS, claim_id, evolve(RESULTS[claim_id]))
    assert finding_of(claim_id).verdict is Verdict.UNKNOWN


@pytest.mark.parametrize("claim_id", RESULTS)
def test_the_last_step_fails_without_any_one_hypothesis_about_the_code(claim_id):
    theorem = RESULTS[claim_id].theorem
    last, hypotheses = theorem.queries[-1], theorem.formula.arg(0).children()
    needed = [
        each
        for each in last.hypothesis[-len(hypotheses) :]
        if each.decl().kind() != z3.Z3_OP_GE or each.arg(0).eq(vocabulary.n)
    ]
    assert needed
    decide(last, effort=200_000)
    for dropped in needed:
        kept = tuple(each for each in last.hypothesis if not each.eq(dropped))
        with pytest.raises(UnprovedError):
            decide(evolve(last, hypothesis=kept), effort=200_000)


def test_without_an_edge_a_prefix_tree_is_not_proved_to_agree():
    theorem = theorem_of("lemma-5.5")
    *printed, _has_an_edge = theorem.formula.arg(0).children()
    with pytest.raises(UnprovedError):
        prove("as printed", theorem.formula.arg(1), given=printed, by=[theorem])


def test_the_hypotheses_are_met_by_the_codes_that_runs_use_and_not_by_every_code():
    epsilon = Fraction(1, 3)
    for code in (numbered_code(2), KeyedCode(key=7, n0=2, bits=5).layered):
        assert World(code, 2, epsilon).value(vocabulary.injective, 2)
    assert World(evolve(numbered_code(2), size=8), 1, epsilon).value(vocabulary.sensitive, 1)
    constant = World(evolve(numbered_code(2), size=1, label=lambda *_: 0), 1, epsilon)
    assert not constant.value(vocabulary.injective, 1)
    assert not constant.value(vocabulary.sensitive, 1)


def test_the_count_for_an_injective_code_is_nearly_attained():
    rounds, epsilon = 30, Fraction(1, 5)
    lanes = long_world(2 * rounds, epsilon)
    world = evolve(
        lanes,
        code=evolve(lanes.code, label=lambda layer, at, edge: 1 + (at if layer else int(edge))),
    )
    assert world.value(vocabulary.injective, 2 * rounds)
    most = max(
        world.value(
            vocabulary.misreadings,
            world.paths[0],
            (0,) * noise + (1,) * (2 * rounds - noise),
            rounds,
        )
        for noise in range(2 * rounds)
    )
    assert most == floor(epsilon * rounds)


def test_lemma_5_12_is_true_of_a_code_when_its_own_formula_is_evaluated():
    theorem = RESULTS["lemma-5.12"].theorem.formula
    holds, applies = (evaluator(f, vocabulary.w, vocabulary.n) for f in (theorem, theorem.arg(0)))
    lanes = long_world(2, Fraction(1, 2))
    world = World(evolve(lanes.code, size=3), 2, lanes.epsilon)
    for word in product(range(3), repeat=2):
        assert applies(world, word, 2)
        assert holds(world, word, 2)


@pytest.mark.slow
def test_cvc5_confirms_every_query_and_its_twin():
    theorems = map(theorem_of, RESULTS)
    queries = dict.fromkeys(query for theorem in theorems for query in theorem.queries)
    assert len(queries) > 90
    assert_cvc5_confirms(queries)
