"""Claims and rules that are given as objects, in a script and in a real IPython kernel."""

import json
import sys
from fractions import Fraction

import pytest
from attrs import evolve

import onesixth
from onesixth import Constants, InputError, code_claim, step_claim
from onesixth.claims.own.loading import load_claims
from onesixth.claims.own.objects import names_and_files
from onesixth.claims.registry import find_claim
from onesixth.core.variants.applying import applied
from onesixth.evidence.claim import Request
from onesixth.variants.argument import variant_constants
from onesixth_spec.operations import Guess, otimes


def capped_at(cap):
    def capped(party, guess, instruction):
        new = otimes(party, guess, instruction)
        return Guess(new.updates, min(new.weight, cap))

    return capped


def update_probability(distance):
    return 1 - 2 * distance


def test_a_rule_is_known_by_its_name():
    variant = variant_constants([Constants(gain=1), update_probability], python=True)
    assert variant.replaced == ("update_probability",)
    assert (variant.gain, variant.update_probability(Fraction(1, 10))) == (1, Fraction(4, 5))


def test_the_digest_follows_the_code_and_what_it_reads():
    def digest(cap):
        return variant_constants({"otimes": capped_at(cap), "MEMORY": 0}, python=True).digest

    assert digest(2) == digest(2) != digest(3)


@pytest.mark.parametrize(
    ("variant", "problem"),
    [
        (capped_at(1), "'capped' is none of"),
        ([update_probability, update_probability], "twice"),
        ({}, "empty"),
        ({"otimes": 3}, "not a function"),
        ({"otimes": update_probability}, r"takes \(distance\)"),
        (otimes, "changes nothing"),
    ],
)
def test_bad_rules_are_refused(variant, problem):
    with pytest.raises(InputError, match=problem):
        variant_constants(variant, python=True)


@step_claim("my-lemma", prove=True)
def lemma(step):
    return step.new_guess.weight >= 0


def test_a_claim_brings_its_lemmas_and_its_options():
    user = step_claim("my-user", prove=True, uses=["my-lemma"])(lambda step: True)
    sampled = code_claim("my-code", samples=3)(lambda case: True)
    names, (file,) = names_and_files([user, "6.12", sampled, user, find_claim("5.8")], ())
    assert names == ["my-user", "6.12", "my-code", "my-user", find_claim("5.8").id]
    loaded = {claim.id: claim.expected for claim in load_claims(file)}
    assert loaded == {"my-user": "proved", "my-code": "sampled", "my-lemma": "proved"}


def test_claims_that_could_be_taken_for_others_are_refused():
    first, second = (step_claim("my-same")(lambda step: True) for _ in range(2))
    with pytest.raises(InputError, match="two of the claims"):
        onesixth.check([first, second])
    with pytest.raises(InputError, match="no code"):
        onesixth.check(evolve(first, check=print))


@pytest.mark.parametrize(("cap", "verdict"), [(0, "sampled"), (1, "refuted")])
def test_a_scripts_claim_follows_a_scripts_rule(cap, verdict):
    light = step_claim("my-light", rounds=12, samples=10)(lambda step: step.new_guess.weight <= 0)
    (loaded,) = load_claims(*names_and_files(light, ())[1])
    variant = variant_constants({"otimes": capped_at(cap)}, python=True)
    with applied(variant):
        assert loaded.check(Request(constants=variant)).verdict == verdict


def test_a_witness_replays_with_the_objects():
    light = step_claim("my-light", rounds=12, samples=10)(lambda step: step.new_guess.weight <= 0)
    rules = {"otimes": capped_at(1)}
    with applied(variant := variant_constants(rules, python=True)):
        (witness,) = light.check(Request(constants=variant)).witnesses
    assert onesixth.replay(witness, claim=light, variant=rules).reproduced


def test_a_resilience_shows_both_bounds():
    found = onesixth.Resilience(constants=Constants(), lower=Fraction(1, 12), upper=Fraction(1, 6))
    assert [line.split()[:2] for line in str(found).splitlines()[1:]] == [
        ["lower", "1/12"],
        ["upper", "1/6"],
    ]


def test_a_table_escapes_what_it_shows():
    result = onesixth.HuntResult("mine", "repaired", onesixth.Verdict.PROVED, "w < 3", (), ())
    assert str(result).splitlines() == [
        "claim  reading   verdict  witnesses  scope",
        "mine   repaired  proved   0          w < 3",
    ]
    assert ">w &lt; 3</td>" in result._repr_html_()


def test_a_guarantees_table_never_rounds_in_its_favour():
    size = {"n0": 2, "epsilon": Fraction(1, 200), "rounds": 400, "budget": Fraction(1, 10)}
    none = onesixth.Guarantee(**size, code="injective", constants=Constants(), reason="too short")
    assert str(none).endswith("too short")
    assert str(evolve(none, log2_failure=Fraction(-79, 2))).endswith("at most 2^-39")


@pytest.fixture
def run_cell(tmp_path, monkeypatch):
    """Gives what the cell shows, by MIME type, or its error."""
    from jupyter_client.manager import KernelManager

    kernel = tmp_path / "kernels" / "this"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "this"}))
    for name in ("JUPYTER_PATH", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    manager = KernelManager(kernel_name="this", ip="127.0.0.1")
    manager.start_kernel(cwd=tmp_path)
    client = manager.client()

    def run(cell):
        shown = {}

        def keep(message):
            shown.update(message["content"].get("data", {}))

        reply = client.execute_interactive(cell, output_hook=keep, timeout=600)["content"]
        return shown if reply["status"] == "ok" else f"{reply['ename']}: {reply['evalue']}"

    try:
        client.start_channels()
        client.wait_for_ready(timeout=300)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


CLAIM_CELL = """
%config InteractiveShell.colors = "nocolor"
import operator, onesixth

@onesixth.step_claim("my-small-moves", prove=True)
def small_moves(step):
    return operator.le(moved(step), LIMIT)
"""
RULE_CELL = """
from onesixth_spec.operations import Guess, otimes as papers

def otimes(party, guess, instruction):
    new = papers(party, guess, instruction)
    return Guess(new.updates, new.weight + (new.weight > guess.weight))
"""


@pytest.mark.slow
def test_a_notebook(run_cell):
    def verdict(cell):
        return run_cell(cell)["text/plain"].splitlines()[1].split()[2]

    helper = "def moved(step): return abs(step.new_guess.weight - step.old_guess.weight)"
    assert [run_cell(cell) for cell in (CLAIM_CELL, helper, RULE_CELL)] == [{}] * 3
    assert "reads LIMIT" in run_cell("onesixth.check(small_moves)")
    shown = run_cell("LIMIT = 1\nonesixth.check(small_moves, reading='repaired', jobs=1)")
    assert ">my-small-moves</td>" in shown["text/html"]
    assert ">proved</td>" in shown["text/html"]
    assert verdict("onesixth.check(small_moves, variant=otimes, jobs=1)") == "refuted"
    run_cell(helper + " + 1")
    assert verdict("onesixth.hunt(small_moves)") == "refuted"
    assert "is taken" in run_cell("onesixth.hunt(onesixth.step_claim('lemma-6.12')(moved))")
