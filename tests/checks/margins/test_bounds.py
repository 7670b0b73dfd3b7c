import json
from fractions import Fraction
from pathlib import Path

import pytest
from attrs import evolve

import onesixth
from onesixth.claims.round_claims import _pointing_to_resilience
from onesixth.core.promises import CodeKind
from onesixth.evidence.claim import Finding, Request, Verdict
from onesixth.margins import lower_bound
from onesixth.margins.bounds import both_bounds
from onesixth.margins.counter_rounds import CounterRounds
from onesixth.margins.lower_bound import LowerBound, prove_lower_bound
from onesixth.margins.potential_text import potential_text
from onesixth.proofs.invariant import PARTS
from onesixth.proofs.variant_proofs import proofs_for
from onesixth.simulation.stalling.memories import Watched
from onesixth_spec.constants import PAPER
from onesixth_spec.noiseless import Role
from support.margin_variants import TEXTS, searched, variant

pytestmark = pytest.mark.slow


def test_the_papers_rules_give_one_sixth_twice(cli, tmp_path):
    done = cli("resilience", "--json", "--attack", "attack.json")
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert (found["kind"], found["lower"], found["upper"]) == ("resilience", "1/6", "1/6")
    assert found["reasons"] == []
    assert json.loads((tmp_path / "attack.json").read_text("utf-8"))["cost"] == "1/6"

    (tmp_path / "own.py").write_text(found["potential"], "utf-8")
    sizes = {"n0": 20_000, "epsilon": "1/1000", "budget": "0.15"}
    assert onesixth.guarantee(**sizes, variant=tmp_path / "own.py").log2_failure < -40


def test_a_potential_that_promises_too_much_is_not_proved(monkeypatch):
    found = searched("steep")
    boastful = evolve(found.potential, rate=Fraction(1, 9))
    monkeypatch.setattr(lower_bound, "_best_potential", lambda *_: boastful)
    lower = prove_lower_bound(variant("steep"), found.programme, boastful)
    assert (lower.value, lower.potential) == (0, "")
    assert "counter-model" in lower.reason


def test_counter_models_supply_the_rounds_that_real_states_missed():
    found = searched("steep")
    clean = {each: cost for each, cost in found.programme.costs.items() if cost != Fraction(1, 5)}
    programme = evolve(found.programme, costs=clean)
    hopeful = programme.best(enough=Fraction(0))
    assert hopeful.rate > Fraction(1, 10)
    proofs, parts = proofs_for(variant("steep")), tuple(PARTS)
    search = CounterRounds(proofs.round_on(CodeKind.INJECTIVE, Role.ALICE), Watched(), parts)
    assert lower_bound._mended(hopeful, programme, [search]).rate == Fraction(1, 10)


def test_the_potential_takes_no_name_from_the_variant(tmp_path):
    own = TEXTS["steep"].replace("5", "_WORTH") + "_WORTH = 5\nFraction = None\n"
    path = tmp_path / "crowded.py"
    path.write_text(own + potential_text(searched("steep").potential, PAPER, {}, own), "utf-8")
    loaded = onesixth.load_variant(path)
    assert loaded.update_probability(Fraction(1, 10)) == Fraction(1, 2)
    assert loaded.gain / loaded.corruption_cost == Fraction(1, 10)


def test_rules_that_read_the_bound_get_no_potential(tmp_path):
    path, found = tmp_path / "reading.py", searched("steep")
    path.write_text(
        "from onesixth import Constants\nCONSTANTS = Constants()\n"
        "def adopt_probability(distance):\n    return CONSTANTS.gain - 3 * distance\n"
    )
    lower = prove_lower_bound(onesixth.load_variant(path), found.programme, found.potential)
    assert "reads a constant of the bound" in lower.reason


def test_bounds_that_cross_are_a_fault_of_the_harness():
    with pytest.raises(onesixth.HarnessError):
        both_bounds(variant("steep"), searched("steep"), LowerBound(value=Fraction(1, 9)))


def test_a_failed_proof_leaves_the_attack_and_says_why():
    result = both_bounds(variant("steep"), searched("steep"), LowerBound(reason="it is curved"))
    assert (result.lower, result.upper) == (0, Fraction(1, 10))
    assert result.reasons == ("No lower bound is proved: it is curved.",)


def test_a_time_out_gives_status_3(cli):
    done = cli("resilience", "--timeout", "0.01")
    assert done.returncode == 3
    assert "timed out" in done.stdout


def test_a_refuted_lemma_points_here():
    request = Request(variant_file=Path("mine.py"))
    refuted, unknown = (Finding(verdict, "") for verdict in (Verdict.REFUTED, Verdict.UNKNOWN))
    (note,) = _pointing_to_resilience(refuted, request).notes
    assert "onesixth resilience --variant mine.py" in note
    assert _pointing_to_resilience(unknown, request) is unknown
