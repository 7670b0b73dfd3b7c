"""The claims of Section 6 that are about neither the potential nor the layered code."""

from fractions import Fraction

import pytest
from attrs import evolve

from onesixth import Constants, InputError, Verdict, replay
from onesixth.claims.catalog import (
    closing_arithmetic,
    complexity,
    consistency,
    ecc_distances,
    upper_bound,
)
from onesixth.core.statements import paper_lines
from onesixth.files.writing import jsonable
from onesixth_spec import concatenated_ecc, ecc, operations, protocol
from onesixth_spec.readings import PRINTED
from support.claim_checks import assert_as_expected, assert_refuted_until_mended, finding_of
from support.second_solver import assert_cvc5_confirms
from support.witnesses import shipped

MODULES = (upper_bound, ecc_distances, closing_arithmetic, complexity, consistency)
CLAIMS = [claim for module in MODULES for claim in module.CLAIMS]
FAULTY = [claim.id for claim in CLAIMS if claim.expected_printed is Verdict.REFUTED]


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_each_claim_has_its_expected_verdict_on_cases_that_test_it(claim):
    assert_as_expected(claim)


@pytest.mark.parametrize("claim_id", FAULTY)
def test_the_search_finds_the_shipped_witness_and_the_repair_removes_it(claim_id):
    (found,) = finding_of(claim_id, reading=PRINTED).witnesses
    assert jsonable(found) == shipped(claim_id)
    assert replay(found).reproduced
    assert not replay({**found, "reading": "repaired"}).reproduced


BREAKAGES = {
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
    "a round that skips two edges": (
        "lemma-6.13-rounds",
        (protocol, "otimes", lambda p, g, i: g if i == "0" else operations.otimes(p, g, i)),
    ),
    "a party that ignores its input": ("consistency", (operations, "op_input", lambda *_: "1")),
    "a confidence over 1": (
        "consistency",
        (consistency, "output", lambda state, _rounds: protocol.output(state, 1)),
    ),
    "a smaller loss": ("theorem-6.6-arithmetic", (paper_lines, "MAIN_LOSS", 1200)),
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


@pytest.mark.parametrize(
    ("claim_id", "change", "problem"),
    [
        ("theorem-6.6-arithmetic", {"alpha": "1e-900"}, "denominator"),
        ("lemma-6.5-remark", {"word": "01"}, "12 bits"),
        ("lemma-6.13-edges", {"depth": 99}, "at most 16"),
    ],
)
def test_a_witness_that_is_malformed_or_too_large_is_refused(claim_id, change, problem):
    witness = shipped(claim_id)
    with pytest.raises(InputError, match=problem):
        replay({**witness, "instance": {**witness["instance"], **change}})


ARITHMETIC = ["theorem-4.3-threshold", "theorem-5.7-arithmetic", "theorem-6.6-arithmetic"]


@pytest.mark.slow
@pytest.mark.parametrize("claim_id", [*ARITHMETIC, "lemma-6.5-remark"])
def test_cvc5_confirms_the_arithmetic(claim_id):
    assert_cvc5_confirms(finding_of(claim_id).ruling.theorem.queries)
