from fractions import Fraction

import pytest
import z3

from onesixth.certificates.contents import query_files
from onesixth.claims.round_claims import decide, decide_steps
from onesixth.core.grounds import Ground
from onesixth.core.kernel import prove
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.core.rounds import RUNS
from onesixth.core.solver import Tuning, UnprovedError
from onesixth.core.statements import round_lemmas as stated
from onesixth.core.symbolic.terms import all_of, lift
from onesixth.core.symbolic.values import options_of
from onesixth.evidence.claim import Request, Verdict
from onesixth.proofs.invariant import PARTS
from onesixth.proofs.round_lemmas import epsilon_range, lemma
from onesixth.proofs.variant_proofs import proofs_for
from onesixth.variants.argument import variant_constants
from onesixth_spec import noiseless
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import Case
from onesixth_spec.readings import PRINTED, REPAIRED, Repair
from support.claim_checks import finding_of
from support.second_solver import assert_cvc5_confirms, cvc5_answer
from support.variant_files import EAGER, written


def invariant(constants):
    return proofs_for(constants).runs.invariant()


def failure_of(claim, constants=PAPER, reading=REPAIRED):
    with pytest.raises(UnprovedError) as caught:
        lemma(claim, constants, reading)
    return caught.value.failure


def variant(folder, text):
    return variant_constants(written(folder, text), python=True)


@pytest.mark.parametrize("claim", STATEMENTS)
def test_each_repaired_statement_is_proved(claim):
    finding = decide(claim, Request())
    assert finding.verdict is Verdict.PROVED
    grounds = {each.value for each in Ground if each.is_trusted} - {Ground.INJECTIVE_CODE.value}
    assert set(finding.trusts) == {*grounds, RUNS}
    assert invariant(PAPER).parts == tuple(PARTS)


@pytest.mark.slow
@pytest.mark.parametrize("repairs", [(), (Repair.EMPTY_GUESSES,), (Repair.CLEAN_QUESTIONS,)])
def test_the_proof_needs_both_repairs(repairs):
    assert failure_of("lemma-6.12", reading=PRINTED.with_repairs(*repairs)).model is not None


@pytest.mark.slow
@pytest.mark.parametrize("sender", Role)
def test_every_case_meets_the_hypothesis_of_the_drift_lemma(sender):
    proofs = proofs_for(PAPER)
    any_round = proofs.any_round(REPAIRED, sender)
    cases = {case: condition for condition, case in options_of(any_round.case)}
    assert set(cases) == set(Case)
    for condition in cases.values():
        # A hypothesis that nothing meets would raise.
        given = all_of(*proofs.runs.known_of(any_round), any_round.facts.window_outside, condition)
        prove("reached", True, given=[lift(given)], effort=Tuning.ROUND)


@pytest.mark.slow
def test_the_lemma_is_proved_without_the_face_value_too():
    runs, goal = (
        proofs_for(PAPER).runs,
        stated.inequalities("lemma-6.12", PAPER, REPAIRED, Role.ALICE),
    )
    theorem = runs.in_every_round("statement", goal, runs.any_round(Role.ALICE, REPAIRED))
    names = [query.name for query in theorem.queries]
    assert "alice-sends-statement" in names
    assert "alice-sends-face-value" not in names


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        {"update_slope": Fraction(29, 10)},
        {"update_slope": Fraction(31, 10)},
        {"update_radius": Fraction(33, 100)},
        {"question_radius": Fraction(4, 25)},
        {"adopt_base": Fraction(49, 100)},
        {"answer_slope": Fraction(61, 10)},
        {"same_token": Fraction(13, 20)},
        {"other_token": Fraction(49, 100)},
        {"question_value": Fraction(49, 100)},
        {"gain": Fraction(51, 100)},
        {"epsilon_cost": Fraction(29, 10)},
        {"corruption_cost": Fraction(29, 10)},
    ],
    ids=str,
)
def test_a_slightly_changed_constant_breaks_the_proof(change):
    error = failure_of("lemma-6.12", Constants(**change))
    assert error.model is not None
    assert error.query.name.endswith("-statement")


@pytest.mark.slow
def test_a_part_of_the_invariant_that_a_variant_breaks_is_dropped(tmp_path):
    eager = variant(tmp_path, EAGER)
    assert set(PARTS) - set(invariant(eager).parts) == {"psi-is-the-position"}
    assert "psi-is-the-position" in failure_of("lemma-6.10", eager).earlier[0].reason


def consistent_in_six_bits(self, transcript):
    return all(
        self.says(transcript[:length]) == transcript[length]
        for length in range(len(transcript))
        if self.speaks_after(length) and length < 6
    )


def bob_repeats_himself_late(alice, bob):
    transcript = ""
    for exchange in range(alice.n0 // 2):
        transcript += alice.says(transcript)
        transcript += bob.says(transcript) if exchange < 50 else "0"
    return transcript


@pytest.mark.parametrize(
    ("owner", "name", "fault", "step"),
    [
        (Party, "is_consistent", consistent_in_six_bits, "is-consistent-for-alice"),
        (noiseless, "true_transcript", bob_repeats_himself_late, "true-transcript"),
    ],
)
def test_a_loops_contract_is_proved_from_its_source(
    owner, name, fault, step, monkeypatch, fresh_proofs
):
    monkeypatch.setattr(owner, name, fault)
    with pytest.raises(UnprovedError) as caught:
        invariant(PAPER)
    assert caught.value.failure.query.name == step
    assert caught.value.failure.model is not None


DIVIDES_LATE = """
from onesixth_spec.operations import otimes as papers_otimes

def otimes(party, guess, instruction):
    unused = 1 // (guess.weight - 1000)
    return papers_otimes(party, guess, instruction)
"""

TOO_LIKELY = """
from onesixth_spec.protocol import step as papers_step

def step(setup, party, state, received):
    reactions = papers_step(setup, party, state, received)
    return tuple((p + (state.guess.weight == 1000), each) for p, each in reactions)
"""

DRAWS_LOTS = """
import random

def update_probability(distance):
    return 1 - 3 * distance * random.randrange(1, 2)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "told"),
    [(DIVIDES_LATE, "line 5: raises ZeroDivisionError"), (TOO_LIKELY, "sum to 1")],
)
def test_a_rule_that_can_fail_in_a_far_state_loses_the_proof(text, told, tmp_path):
    assert told in failure_of("lemma-6.10", variant(tmp_path, text)).reason


@pytest.mark.slow
def test_code_outside_the_subset_is_unknown_with_its_place(tmp_path):
    finding = decide("lemma-6.12", Request(constants=variant(tmp_path, DRAWS_LOTS)))
    assert finding.verdict is Verdict.UNKNOWN
    assert "variant.py, line 5" in finding.notes[0]
    assert "outside the supported subset" in finding.notes[0]


@pytest.mark.slow
def test_the_steps_of_phi_rest_on_the_drift_lemma_and_need_their_credit(monkeypatch):
    finding = decide_steps(Request())
    assert (finding.verdict, finding.rests_on) == (Verdict.PROVED, ("lemma-6.12",))
    monkeypatch.setattr(stated, "BAD_ROUND_CREDIT", Fraction(1))
    assert decide_steps(Request()).verdict is Verdict.UNKNOWN


def test_no_answer_from_the_solver_is_unknown(monkeypatch, fresh_proofs):
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    with pytest.raises(UnprovedError, match="no answer"):
        invariant(PAPER)


@pytest.mark.parametrize("claim", ["lemma-6.12", "theorem-6.6", "theorem-6.6-injective"])
def test_an_ecc_that_cannot_exist_proves_nothing(claim):
    finding = finding_of(claim, constants=Constants(same_token=Fraction(3, 4)))
    assert finding.verdict is Verdict.VACUOUS
    assert "Plotkin" in finding.notes[0]


def test_the_scope_narrows_where_clean_words_could_be_misheard():
    assert epsilon_range(PAPER) == "(0, 1/6)"
    assert epsilon_range(Constants(other_token=Fraction(2, 5))) == "(0, 1/15]"


@pytest.mark.slow
def test_cvc5_confirms_the_exported_obligations():
    request = Request()
    findings = [*(decide(claim, request) for claim in STATEMENTS), decide_steps(request)]
    assert_cvc5_confirms(query for each in findings for query in each.ruling.theorem.queries)


@pytest.mark.slow
def test_cvc5_also_sees_the_printed_lemma_fail():
    query = failure_of("lemma-6.12", reading=PRINTED).query
    doubted, _twin = query_files("printed", [query]).values()
    assert cvc5_answer(doubted) == "sat"
