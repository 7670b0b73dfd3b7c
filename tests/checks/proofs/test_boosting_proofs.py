"""Weakening any link of Section 4, in the spec or in the proof, loses what rests on it."""

import inspect
from types import FunctionType

import pytest
import z3

from onesixth import Verdict, replay
from onesixth.core.axioms.exponential import exp
from onesixth.core.kernel import assume
from onesixth.core.solver import UnprovedError
from onesixth.proofs.boosting import failures, memories, sizes, votes
from onesixth.proofs.boosting.iterations import LN_2, LOG_FOURTH, MU, STRENGTH, THEOREM_4_1
from onesixth.proofs.boosting.runs import boosted_runs
from onesixth.proofs.boosting.statements import STATED
from onesixth.proofs.boosting.vocabulary import BETA, EPSILON
from onesixth_spec import scaling
from onesixth_spec.boosting import intersection, parameters, protocol
from support.claim_checks import finding_of

VOTES, CONFIDENCE = "theorem-4.3-votes", "theorem-4.3-confidence"
CONSISTENCY, SCALING = "theorem-4.3-consistency", "theorem-4.3-scaling"


@pytest.fixture
def afresh():
    boosted_runs.cache_clear()
    yield
    boosted_runs.cache_clear()


def functions_of(namespace):
    for name, value in namespace.items():
        if isinstance(value, type) and value.__module__ == namespace["__name__"]:
            members = {key: getattr(each, "fget", each) for key, each in vars(value).items()}
            yield from ((f"{name}.{key}", each) for key, each in members.items())
        else:
            yield name, value


@pytest.fixture
def plant(afresh, monkeypatch, tmp_path):
    """Gives a module's functions the code of an edited copy of its source."""

    def plant(module, old, new):
        source, path = inspect.getsource(module), tmp_path / "edited.py"
        assert source.count(old) == 1
        path.write_text(source.replace(old, new))
        edited = {"__name__": module.__name__}
        exec(compile(path.read_text(), path, "exec"), edited)
        originals = dict(functions_of(vars(module)))
        for name, each in functions_of(edited):
            if isinstance(each, FunctionType) and each.__code__.co_filename == str(path):
                monkeypatch.setattr(originals[name], "__code__", each.__code__)

    return plant


def assert_unproved(claim_id):
    with pytest.raises(UnprovedError):
        STATED[claim_id]()


def test_theorem_4_1_is_trusted_by_name_and_only_where_it_is_used():
    trusting = {claim_id for claim_id in STATED if THEOREM_4_1 in finding_of(claim_id).trusts}
    assert trusting == {"lemma-4.4", "lemma-4.5", SCALING}
    assert set(finding_of("lemma-4.5").rests_on) == {"lemma-4.4", "concentration"}
    assert set(finding_of(SCALING).rests_on) == {"lemma-4.5", VOTES, CONFIDENCE, CONSISTENCY}


@pytest.mark.slow
def test_subtracted_votes_are_refuted_on_the_spec(plant, monkeypatch):
    plant(protocol, ") + simulated.confidence", ") - simulated.confidence")
    witnesses = [finding_of(claim_id).witnesses[0] for claim_id in (VOTES, SCALING, "theorem-4.3")]
    assert all(replay(witness).reproduced for witness in witnesses)
    assert finding_of(CONSISTENCY).verdict is Verdict.PROVED
    monkeypatch.undo()
    assert not any(replay(witness).reproduced for witness in witnesses)


@pytest.mark.slow
def test_a_fault_that_no_small_run_shows_still_loses_the_proof(plant):
    plant(protocol, "len(path) == self.party.n0:", "len(path) == self.party.n0 < 1000:")
    finding = finding_of(VOTES)
    assert finding.verdict is Verdict.UNKNOWN
    assert "one-vote" in finding.notes[0]


def test_source_that_cannot_be_read_is_named(plant):
    plant(protocol, "grown += bit", "with bit: grown += bit")
    with pytest.raises(
        UnprovedError, match=r"edited\.py, line \d+: .*outside the supported subset"
    ):
        boosted_runs()


FAULTS = [
    (protocol, "weights.get(path, Fraction(0)) + ", "", VOTES),
    (protocol, "+ simulated.confidence", "+ 1", VOTES),
    (protocol, "+ simulated.confidence", "+ 2 * simulated.confidence", CONFIDENCE),
    (protocol, "len(path) == self.party.n0:", "len(grown) == self.party.n0:", VOTES),
    (protocol, "len(path) == self.party.n0:", "len(path) >= self.party.n0 - 1:", CONSISTENCY),
    (protocol, "self.memory.tree | tree_of(grown)", "tree_of(grown)", VOTES),
    (protocol, "tree_of(grown)", "tree_of(path)", VOTES),
    (protocol, "return self.memory\n", "return Memory()\n", VOTES),
    (protocol, "bit != self.party.says(grown)", "False", CONSISTENCY),
    (protocol, "bit != self.party.says(grown)", "bit == '1'", "lemma-4.4"),
    (protocol, "min(self.parameters.chunk,", "min(self.parameters.chunk - 1,", "lemma-4.4"),
    (protocol, "self.party.n0 - len(path))", "self.party.n0)", CONSISTENCY),
    (protocol, " + len(path) % 2", "", "lemma-4.4"),
    (protocol, "start + self.parameters.chunk", "start + 1000", "lemma-4.4"),
    (protocol, "progress.path + transcript[start:]", "progress.path", "lemma-4.4"),
    (protocol, "int(progress.unsent[0])", "0", "lemma-4.4"),
    (protocol, "his.learn(his_output)", "his.learn(her_output)", "lemma-4.4"),
    (protocol, "bob, memory[Role.BOB], coins", "bob, memory[Role.ALICE], coins", VOTES),
    (protocol, "range(parameters.iterations)", "range(parameters.iterations - 1)", VOTES),
    (protocol, "memory[Role.BOB].weights", "memory[Role.ALICE].weights", CONSISTENCY),
    (protocol, "best = max(", "best = min(", VOTES),
    (protocol, "key=weights.__getitem__", "key=lambda leaf: -weights[leaf]", VOTES),
    (protocol, "(weights[best] - others)", "weights[best]", VOTES),
    (protocol, "max(confidence, Fraction(0))", "confidence", CONFIDENCE),
    (protocol, "party.says(leaf) if own_turn else ", "", CONSISTENCY),
    (protocol, "progress.unsent[0]", "progress.unsent[-1]", "lemma-4.4"),
    (intersection, "range(len(path) + 1))", "range(len(path)))", VOTES),
    (scaling, "== truth and output", ">= truth and output", VOTES),
    (parameters, "2 * (self.chunk // 2 + 1)", "self.chunk", "lemma-4.4"),
    (parameters, "ceil(ceil(Fraction(n0, chunk)) /", "ceil(Fraction(n0, chunk) /", VOTES),
    (scaling, ">= 1 - delta / rho - epsilon", ">= 1 - 2 * delta / rho - epsilon", VOTES),
]


@pytest.mark.slow
@pytest.mark.parametrize(("module", "old", "new", "claim_id"), FAULTS)
def test_a_fault_in_the_spec_loses_the_proof(plant, module, old, new, claim_id):
    plant(module, old, new)
    assert_unproved(claim_id)


def risks(*conditions):
    return assume("weaker", z3.And(*conditions, LOG_FOURTH >= 1, exp(LN_2) == 2))


WEAKENINGS = [
    (votes, "LOSS", z3.RealVal("39/10"), VOTES),
    (votes, "ALLOWED_FAILURES", z3.RealVal("11/10"), VOTES),
    (votes, "INNER_RANGES", assume("nothing", z3.BoolVal(True)), VOTES),
    (memories, "INNER_RANGES", assume("nothing", z3.BoolVal(True)), CONFIDENCE),
    (sizes, "SCALE", assume("any ε", EPSILON < 1), VOTES),
    (failures, "STATED_EXPONENT", -EPSILON * EPSILON * BETA / 3, "lemma-4.5"),
    (votes, "ALLOWED_FAILURES", z3.RealVal("9/10"), SCALING),
    (failures, "SMALL_RISKS", risks(2 * MU <= EPSILON, STRENGTH * EPSILON >= 1), "lemma-4.5"),
    (failures, "SMALL_RISKS", risks(4 * MU <= EPSILON, STRENGTH >= 1), "lemma-4.5"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("module", "name", "weaker", "claim_id"), WEAKENINGS)
def test_a_weaker_link_loses_the_proof(afresh, monkeypatch, module, name, weaker, claim_id):
    monkeypatch.setattr(module, name, weaker)
    assert_unproved(claim_id)


@pytest.mark.slow
def test_a_harmless_change_keeps_every_proof(plant):
    plant(protocol, "if len(path) == self.party.n0:", "if not len(path) < self.party.n0:")
    assert all(finding_of(claim_id).verdict is Verdict.PROVED for claim_id in STATED)
