"""Weakening any link of Section 4, in the spec or in the proof, loses what rests on it."""

from fractions import Fraction
from functools import partial

import pytest
import z3
from attrs import evolve

from onesixth import Verdict, replay
from onesixth.claims.boosting_claims import prove_or_search
from onesixth.core.axioms.boosting import OWN_TREE, SEARCH_STAYS_ENDED, STAND_INS, as_read
from onesixth.core.axioms.exponential import exp
from onesixth.core.grounds import Ground
from onesixth.core.kernel import MisusedRuleError, assume, prove
from onesixth.core.model.boosting.runs import boosted_runs
from onesixth.core.model.boosting.transcripts import N0
from onesixth.core.model.boosting.vocabulary import BETA, EPSILON, SIZES
from onesixth.core.solver import UnprovedError
from onesixth.core.statements import boosting as statements
from onesixth.core.statements.boosting import ETA, MU
from onesixth.evidence.claim import Finding, Request
from onesixth.proofs.boosting import memories, sizes, votes
from onesixth.proofs.boosting.results import RESULTS
from onesixth_spec import scaling
from onesixth_spec.boosting import intersection, parameters, protocol
from support.claim_checks import finding_of
from support.edited_spec import edit_spec

VOTES, CONFIDENCE = "theorem-4.3-votes", "theorem-4.3-confidence"
CONSISTENCY, SCALING = "theorem-4.3-consistency", "theorem-4.3-scaling"


@pytest.fixture
def afresh():
    boosted_runs.cache_clear()
    yield
    boosted_runs.cache_clear()


@pytest.fixture
def plant(afresh, monkeypatch, tmp_path):
    return partial(edit_spec, monkeypatch, tmp_path)


def assert_unproved(claim_id):
    with pytest.raises(UnprovedError):
        RESULTS[claim_id].prove(boosted_runs())


def test_each_sentence_is_trusted_only_where_it_is_used():
    def trusting(sentence):
        return {claim_id for claim_id in RESULTS if sentence in finding_of(claim_id).trusts}

    assert trusting(Ground.EVALUATOR.value) == trusting(STAND_INS) == set(RESULTS)
    assert trusting(OWN_TREE) == set(RESULTS) - {CONFIDENCE}
    assert trusting(SEARCH_STAYS_ENDED) == {"lemma-4.4", "lemma-4.5", SCALING}
    assert set(finding_of("lemma-4.5").rests_on) == {"lemma-4.4", "concentration"}
    assert set(finding_of(SCALING).rests_on) == {"lemma-4.5", VOTES, CONFIDENCE, CONSISTENCY}


@pytest.mark.parametrize("claim_id", RESULTS)
def test_the_verdict_shows_each_hypothesis_that_the_proof_keeps(claim_id):
    finding = finding_of(claim_id)
    kept = {each.sentence for each in finding.ruling.theorem.hypotheses}
    assert sorted(finding.assumptions) == sorted(kept)
    is_about_chance = claim_id in ("lemma-4.4", "lemma-4.5", SCALING)
    assert any("Theorem 4.1" in each for each in kept) == is_about_chance


def weaker(theorem):
    return prove("weaker", z3.Or(theorem.formula, N0 == 2), by=[theorem])


def with_one_more_hypothesis(theorem):
    return prove("narrower", theorem.formula, by=[theorem, assume("n0 > 2", N0 > 2)])


@pytest.mark.parametrize("claim_id", RESULTS)
@pytest.mark.parametrize(
    ("spoil", "note"),
    [(weaker, "not the claim's statement"), (with_one_more_hypothesis, "hypothesis 'n0 > 2'")],
)
def test_a_proof_of_less_than_the_statement_is_unknown(monkeypatch, claim_id, spoil, note):
    honest = RESULTS[claim_id]
    monkeypatch.setitem(RESULTS, claim_id, evolve(honest, prove=lambda r: spoil(honest.prove(r))))
    finding = prove_or_search(claim_id, lambda _: Finding(Verdict.SAMPLED, "none"), Request(), "")
    assert finding.verdict is Verdict.UNKNOWN
    assert note in finding.notes[0]


def test_only_what_was_read_is_an_equation():
    with pytest.raises(MisusedRuleError):
        as_read(z3.Not(boosted_runs().played))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            "    for _ in range(parameters.it",
            "    coins(parameters.search.coins)\n    for _ in range(parameters.it",
        ),
        ("memory[Role.BOB], coins(parameters.search.coins)", "memory[Role.BOB], coins(64)"),
    ],
)
def test_coins_are_read_only_as_a_whole_draw_in_each_iteration(plant, old, new):
    plant(protocol, old, new)
    with pytest.raises(UnprovedError, match="this draw of coins"):
        boosted_runs()


def test_each_equation_holds_only_at_the_sizes_where_nothing_raises():
    runs = boosted_runs()
    for theorem in map(as_read, runs.equations):
        carried = (runs.never_raises, *runs.sizes.contracts)
        assert theorem.hypotheses == SIZES.premises
        assert set(theorem.queries) == {query for each in carried for query in each.queries}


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


@pytest.mark.parametrize(
    ("module", "old", "new"),
    [
        (protocol, "weights.get(path, Fraction(0))", "weights[path]"),
        (protocol, "start = self._chunk_start(progress.path)", "start = int(progress.unsent[0])"),
        (scaling, "1 - delta / rho - epsilon", "1 - delta * delta / delta / rho - epsilon"),
        (parameters, "ceil(1 / epsilon)", "ceil(1 / (5 * epsilon - 1))"),
    ],
)
def test_source_that_can_raise_gives_no_statement(plant, module, old, new):
    plant(module, old, new)
    with pytest.raises(UnprovedError, match="raises"):
        statements.consistency()


def test_a_max_within_an_iteration_is_not_read(plant, monkeypatch):
    def first(party, _weights, _iterations, reading):
        return scaling.Output(protocol.first_leaf(party, reading), Fraction(0))

    plant(
        protocol, "simulated.confidence\n", "1\n            max(weights, key=weights.__getitem__)\n"
    )
    monkeypatch.setattr(protocol, "output", first)
    with pytest.raises(UnprovedError, match="a max or a range within an iteration"):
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
    (protocol, "int(progress.unsent[0])", "progress.unsent[0]", "lemma-4.4"),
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


def risks(inner, search):
    return assume("weaker", z3.And(inner * MU <= EPSILON, search * ETA <= EPSILON))


WEAKENINGS = [
    (statements, "LOSS", z3.RealVal("39/10"), VOTES),
    (statements, "ALLOWED_FAILURES", EPSILON * BETA * 11 / 10, VOTES),
    (votes, "INNER_RANGES", assume("nothing", z3.BoolVal(True)), VOTES),
    (memories, "INNER_RANGES", assume("nothing", z3.BoolVal(True)), CONFIDENCE),
    (sizes, "SCALE", assume("any ε", EPSILON < 1), VOTES),
    (statements, "RISK", exp(-EPSILON * EPSILON * BETA / 3), "lemma-4.5"),
    (statements, "ALLOWED_FAILURES", EPSILON * BETA * 9 / 10, SCALING),
    (statements, "SMALL_RISKS", risks(3, 4), "lemma-4.5"),
    (statements, "SMALL_RISKS", risks(4, 3), "lemma-4.5"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("module", "name", "weaker", "claim_id"), WEAKENINGS)
def test_a_weaker_link_loses_the_proof(afresh, monkeypatch, module, name, weaker, claim_id):
    monkeypatch.setattr(module, name, weaker)
    assert_unproved(claim_id)


@pytest.mark.slow
def test_a_harmless_change_keeps_every_proof(plant):
    plant(protocol, "if len(path) == self.party.n0:", "if not len(path) < self.party.n0:")
    assert all(finding_of(claim_id).verdict is Verdict.PROVED for claim_id in RESULTS)
