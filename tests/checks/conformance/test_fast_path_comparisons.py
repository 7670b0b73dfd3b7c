import subprocess
import sys
from fractions import Fraction

import pytest
from attrs import asdict

from onesixth.cases.error_patterns import PATTERNS, PATTERNS_FOR_ANY_CODE, error_pattern
from onesixth.conformance.comparison import Trial, as_node, run_comparison
from onesixth.conformance.fast_paths import COMPARISONS, fixed_scripts, lockstep
from onesixth.conformance.fast_paths.setting import RunSetting
from onesixth.errors import InputError
from onesixth_spec.concatenated_ecc import ConcatenatedEcc
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.symbols import Message

BY_NAME = {comparison.name: comparison for comparison in COMPARISONS}
SETTING = RunSetting(n0=4, bits=7, epsilon=Fraction(1, 10)).document()
ATTACKED = {"setting": SETTING, "adversary": "jam", "budget": "1/10", "rounds": 4}


@pytest.mark.slow
@pytest.mark.parametrize("name", BY_NAME)
def test_the_sides_agree_and_every_required_label_is_reached(name):
    outcome = run_comparison(BY_NAME[name], Trial(seed=1))
    assert (outcome.failure, outcome.unreached) == (None, ())
    assert outcome.agrees


@pytest.mark.parametrize("name", [c.name for c in COMPARISONS if c.follows_variant])
def test_the_sides_agree_on_a_variant_whose_radii_overlap(name):
    constants = Constants(
        update_radius=Fraction(1), question_radius=Fraction(3, 5), other_token=Fraction(0)
    )
    outcome = run_comparison(BY_NAME[name], Trial(constants=constants))
    assert outcome.agrees
    assert outcome.coverage["paper's constants"] == 0


def test_the_first_fixed_script_reaches_every_case_and_branch_with_no_help_from_the_seed():
    trial, (setting, arrivals) = Trial(), next(fixed_scripts.tours(PAPER))
    case = {"setting": setting.document(), "messages": list(map(asdict, arrivals))}
    assert lockstep.compare(as_node(case), trial) is None
    wanted = [label for label in BY_NAME["engine"].required if label.startswith(("case", "⊗"))]
    assert len(wanted) == 13
    assert [label for label in wanted if not trial.coverage[label]] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["chain_decoder", "dense_decoder", "compiled_loop", "channels"])
def test_the_fixed_cases_alone_reach_every_required_label(monkeypatch, name):
    monkeypatch.setattr("onesixth.conformance.searching.search", lambda *_: None)
    assert run_comparison(BY_NAME[name], Trial()).unreached == ()


def test_listing_the_comparisons_loads_no_heavy_library():
    code = "import sys, onesixth.conformance.registry; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"numba", "numpy", "hypothesis"} & set(loaded.stdout.split())


@pytest.mark.parametrize("pattern", sorted({*PATTERNS, *PATTERNS_FOR_ANY_CODE}))
def test_an_error_pattern_has_exactly_the_weight_asked_for(pattern):
    ecc = ConcatenatedEcc.over_alphabet(64, Fraction(1, 10))
    for flips in (0, 1, 137, ecc.length):
        errors = error_pattern(ecc, pattern, ecc.encode(Message((1, 2), "0")), flips, seed=3)
        assert errors.bit_count() == flips
        assert errors.bit_length() <= ecc.length


def arrival(token="sent", coin=0):
    return {"near": [{"token": token, "delta": "sent", "distance": 0}], "coin": coin}


def script(*messages):
    return {"setting": SETTING, "messages": list(messages)}


@pytest.mark.parametrize(
    ("name", "case", "cause"),
    [
        ("engine", {**script(), "setting": {**SETTING, "n0": 3}}, "n0 must be even"),
        ("engine", {**script(), "setting": {**SETTING, "n0": 10**9}}, "at most 1000"),
        ("engine", {**script(), "setting": {**SETTING, "n0": 40}}, "take n0 up to 8"),
        ("engine", {**script(), "setting": {**SETTING, "n0": 100}}, "up to 62 bits"),
        ("engine", {**script(), "setting": {**SETTING, "epsilon": 0}}, "strictly between"),
        ("engine", {**script(), "setting": {**SETTING, "decoder": "dense"}}, "no dense decoder"),
        ("engine", script(*[arrival()] * 501), "at most 500 items"),
        ("engine", script(arrival(coin=1)), "less than 1"),
        ("engine", script(arrival("12:..")), "two edges"),
        ("chain_decoder", {"setting": SETTING, "word": ["10101:."]}, "up to 4 bits"),
        ("dense_decoder", {"setting": SETTING, "word": [128]}, "at most 127"),
        ("compiled_loop", {**ATTACKED, "adversary": "jan"}, "did you mean 'jam'"),
        ("channels", {**ATTACKED, "rounds": 0}, "at least 1"),
        ("channels", {**ATTACKED, "setting": {**SETTING, "bits": 2000}}, "over the limit"),
        ("keyed_codes", {"setting": SETTING}, "'layer' is missing"),
        ("ecc", {}, "'size' is missing"),
    ],
)
def test_a_damaged_case_is_refused_with_its_cause(name, case, cause):
    with pytest.raises(InputError, match=cause):
        BY_NAME[name].rerun(as_node(case), PAPER)
