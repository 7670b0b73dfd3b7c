"""With the evaluator made to misread, the comparison alone must stop each false proof."""

import sys
from types import SimpleNamespace

import pytest

from onesixth import Verdict, guarantee, load_variant, replay
from onesixth.claims import hunt_proof, round_claims
from onesixth.claims.own.loading import load_claims
from onesixth.evidence.case_test import CaseError
from onesixth.evidence.claim import Request
from onesixth.hunting.target import HuntTarget
from onesixth_spec.readings import REPAIRED
from support.compared_code import (
    claim_agreement,
    claim_file,
    variant_agreement,
    variant_file,
    veto_of,
)
from support.evaluator_faults import plant
from support.misreadings import MISREADINGS

pytestmark = pytest.mark.slow

DEAF = """
    def update_probability(distance):
        chances = [1 - 3 * distance]
        chances.extend(chances[0] * (len(chances) == 1) for _ in "ab")
        return chances[2]
"""
LATE_SLIP = """
    def otimes(party, guess, instruction):
        if guess.weight >= 60:
            def kept(edit: Instruction):
                return edit
            instruction = kept(instruction)
        return operations.otimes(party, guess, instruction)
"""
SPENT = """
    @functools.cache
    def ends(weight):
        yield weight
    def holds(step):
        weight = step.old_guess.weight
        return weight < 4 or len(list(ends(weight))) == len(list(ends(weight)))
"""
WRAPPING = """
    @dataclasses.dataclass
    class Dial:
        turns: int
        def __setattr__(self, name, value):
            self.__dict__[name] = value % 8
    def holds(step):
        return Dial(step.old_guess.weight).turns == step.old_guess.weight
"""
PRIVATE = """
    __FLOOR = 0
    class Scale:
        def allows(self, weight):
            return weight >= __FLOOR
    def holds(step):
        return step.before.round < 9 or Scale().allows(step.old_guess.weight)
"""
TWO_TYPES = """
    @functools.cache
    def kind(number, _unit):
        return type(number)
    def holds(step):
        weight = step.old_guess.weight
        return kind(weight, 1) is not kind(Fraction(weight), 1)
"""
COMMON = """
    def holds(step):
        weight = step.old_guess.weight
        return type(max({weight, -1} & {Fraction(weight)})) is int
"""
LEAST = """
    def step(setup, party, state, word):
        tokens = word.candidates(Fraction(1, 7))
        signed = sorted((token[0], sign) for token in tokens for sign in (1, -1))
        is_deaf = bool(signed) and signed[0][1] < 0
        return protocol.step(setup, party, state, received.ReceivedNear() if is_deaf else word)
"""
DIFFER = "the proof and CPython differ on the"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("cached-generator", SPENT, f"{DIFFER} claim's"),
        ("cached-equal-keys", TWO_TYPES, "(holds is True in the proof, and False in CPython)"),
        ("dataclass-setattr", WRAPPING, f"{DIFFER} claim's"),
        ("private-name-proved", PRIVATE, "mine.py, line 6: NameError"),
        ("set-intersection", COMMON, f"mine.py, line 3: {DIFFER} claim's"),
    ],
    ids=lambda value: value.split()[0],
)
def test_a_misread_claim_is_vetoed(tmp_path, monkeypatch, name, text, words):
    MISREADINGS[name](monkeypatch)
    reason = veto_of(claim_agreement, claim_file(tmp_path, text)).reason
    assert words in reason
    assert "mine.py, line " in reason


def test_a_misread_list_of_candidates_is_vetoed(tmp_path, monkeypatch):
    MISREADINGS["sorted-candidates"](monkeypatch)
    assert f"{DIFFER} outcomes" in veto_of(variant_agreement, variant_file(tmp_path, LEAST)).reason


def test_a_variant_that_never_updates_gets_no_promise_proof_or_best_bound(tmp_path, monkeypatch):
    MISREADINGS["extend-guarantee"](monkeypatch)
    # The worker process would not misread.
    in_this_process = SimpleNamespace(call=lambda task, *_: task())
    monkeypatch.setattr("onesixth.claims.guarantee._prover", lambda _process: in_this_process)
    variant = load_variant(path := variant_file(tmp_path, DEAF))
    result = guarantee(n0=8, epsilon="1/100", rounds=400, budget=0, variant=variant)
    assert not result.promised
    assert f"{path}, line 5: {DIFFER} outcomes" in result.reason

    finding = round_claims.decide("lemma-6.12", Request(constants=variant))
    assert finding.verdict is Verdict.REFUTED
    assert replay(finding.witnesses[0], variant=path).reproduced
    assert finding.details["best_constants"] is None
    assert any(DIFFER in note for note in finding.notes)
    size = {"n0": 4, "rounds": 6, "epsilon": variant.question_radius / 50}
    target = HuntTarget(claim="lemma-6.12", reading=REPAIRED, constants=variant, **size)
    assert not hunt_proof.holds_in_scope(target)


@pytest.mark.skipif(sys.version_info >= (3, 14), reason="it does not evaluate annotations")
def test_a_rule_that_raises_late_is_reported_with_its_line(tmp_path, monkeypatch):
    MISREADINGS["inner-annotation"](monkeypatch)
    variant = load_variant(variant_file(tmp_path, LATE_SLIP))
    finding = round_claims.decide("lemma-6.10", Request(constants=variant))
    assert finding.verdict is Verdict.UNKNOWN
    assert "mine.py, line 5: otimes: NameError" in finding.spec_fault


def decided(path):
    return load_claims(path)[0].check(Request())


def test_a_false_claim_is_refuted_by_a_run_that_replays(tmp_path, monkeypatch):
    MISREADINGS["dataclass-setattr"](monkeypatch)
    finding = decided(path := claim_file(tmp_path, WRAPPING))
    assert finding.verdict is Verdict.REFUTED
    assert any(DIFFER in note for note in finding.notes)
    assert replay(finding.witnesses[0], claim_files=[path]).reproduced


def test_a_claim_that_fails_only_on_an_empty_cache_is_unknown(tmp_path, monkeypatch):
    MISREADINGS["cached-generator"](monkeypatch)
    finding = decided(claim_file(tmp_path, SPENT))
    assert finding.verdict is Verdict.UNKNOWN
    assert DIFFER in finding.notes[0]


def test_a_claim_that_raises_is_an_error_with_its_run(tmp_path, monkeypatch):
    MISREADINGS["private-name-proved"](monkeypatch)
    with pytest.raises(CaseError, match=r"mine.py, line 6: .*NameError"):
        decided(claim_file(tmp_path, PRIVATE))


def test_a_hypothesis_that_is_misread_as_empty_is_not_vacuous(tmp_path, monkeypatch):
    MISREADINGS["dataclass-setattr"](monkeypatch)
    text = WRAPPING + "    def wraps(step): return not holds(step)\n"
    assert decided(claim_file(tmp_path, text, ", given=wraps")).verdict is Verdict.REFUTED


HEAVY = """
    def otimes(party, guess, instruction):
        new = operations.otimes(party, guess, instruction)
        if guess.weight > 110:
            return evolve(new, weight=new.weight + round(Fraction(1, 2) + 2 * new.weight) % 2)
        return new
"""
NARROW = """
    def update_probability(distance):
        if Fraction(211, 1000) < distance < Fraction(212, 1000):
            return Fraction(-int(-7 * distance), 4)
        return 1 - 3 * distance
"""
SHORTENING = """
    def op_input(party, transcript):
        return operations.op_input(party, transcript[:-1] + transcript[-1:])
"""
BY_TRUTH = """
    def val(instance, reading, moment, role):
        return Fraction(bool(moment.state(role).guess.transcript), 2)
"""


@pytest.mark.parametrize(
    ("text", "fault", "words"),
    [
        (HEAVY, ("arithmetic.nearest_integer", "above % 2 == 1", "False"), "line 6: "),
        (NARROW, ("conversions._truncated", "value < 0", "False"), "line 4: "),
        (SHORTENING, ("bit_strings.BitStrings.shortened", "h - 1", "h"), "that Z3 is given"),
        (BY_TRUTH, ("merging.truth", "value.length > 0", "value.length >= 0"), "of the lemmas"),
    ],
    ids=["heavy-guess", "narrow-window", "false-fact", "potential"],
)
def test_a_fault_of_another_kind_is_vetoed(tmp_path, monkeypatch, text, fault, words):
    """No plain run reaches the first two."""
    plant(monkeypatch, *fault)
    reason = veto_of(variant_agreement, variant_file(tmp_path, text)).reason
    assert DIFFER in reason
    assert words in reason
