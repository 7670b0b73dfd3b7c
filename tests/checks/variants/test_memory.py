"""A variant's `MEMORY`, `invariant` and `potential`."""

import shlex
import sys

import pytest

from onesixth import (
    InputError,
    Verdict,
    check,
    guarantee,
    load_variant,
    replay,
    simulate,
    step_claim,
)
from onesixth.claims.own_invariant import invariant_notes
from onesixth.core.solver import UnprovedError
from onesixth.evidence.claim import Request
from onesixth.proofs.variant_proofs import proofs_for
from support.claim_checks import finding_of
from support.variant_files import written

HEADER = """
import dataclasses, enum, typing
from fractions import Fraction
import attrs
from onesixth import Constants
from onesixth_spec.protocol import step as papers_step

class Mood(enum.Enum):
    CALM = 1
    CROSS = 2

@attrs.frozen
class Notes:
    mood: Mood
    jams: int
    last: tuple

def _remembering(change, *arguments):
    def noted(r):
        return attrs.evolve(r, state=attrs.evolve(r.state, memory=change(r.state.memory, r)))
    return tuple((chance, noted(reaction)) for chance, reaction in papers_step(*arguments))
"""


def variant(folder, first, change, more=""):
    step = "def step(setup, party, state, received):\n    return _remembering("
    step += f"lambda old, r: {change}, setup, party, state, received)\n"
    return load_variant(written(folder, f"{HEADER}MEMORY = {first}\n{step}{more}"))


NOTES = (
    "Notes(Mood.CALM, 0, (False, Fraction(0)))",
    "Notes(Mood.CALM if r.heard else Mood.CROSS, 0 if r.heard else old.jams + 1, "
    "(r.heard is None, Fraction(old.jams, 2)))",
)
IN_STEP = """
def invariant(instance, moment):
    notes = moment.alice.memory, moment.bob.memory
    return all(n.jams >= 0 and (n.jams > 0) == (n.mood is Mood.CROSS) == n.last[0] for n in notes)
"""


def test_memory_that_nothing_reads_changes_no_run(tmp_path):
    size = {"n0": 4, "epsilon": "1/20", "budget": "1/10", "seed": 3}
    plain = load_variant(
        written(tmp_path, f"{HEADER}step = lambda *all: papers_step(*all)", "p.py")
    )
    runs = [simulate(variant=each, **size) for each in (variant(tmp_path, *NOTES), plain)]
    assert runs[0].to_json()["alice"] == runs[1].to_json()["alice"]


@pytest.mark.slow
def test_diff_follows_the_memory_through_a_run(cli, tmp_path):
    wary = (
        "def step(setup, party, state, received):\n"
        "    word = received if state.memory < 2 else ReceivedNear()\n"
        "    return _remembering(lambda old, r: old + 1, setup, party, state, word)\n"
    )
    imports = "from onesixth_spec.received import ReceivedNear\n"
    written(tmp_path, f"{HEADER}{imports}MEMORY = 0\n{wary}")
    serve = f"{shlex.quote(sys.executable)} -m onesixth serve --side spec"
    diff = "diff", "--variant", "variant.py", "--against"
    assert cli("vectors", "step", "--variant", "variant.py", "--out", "steps.json").returncode == 0
    assert cli(*diff, serve, "party").returncode == 1


@pytest.mark.parametrize("first", ["[0]", "'word'", "0.5", "(1, {2})", "enum.Flag('F', 'A B').A"])
def test_a_memory_of_another_kind_is_refused(tmp_path, first):
    with pytest.raises(InputError, match=r"MEMORY: memory\S* is the \w+ .*it may be an int"):
        variant(tmp_path, first, "old")


@pytest.mark.parametrize(
    ("first", "change", "told"),
    [
        ("0", "Fraction(1, 2)", "memory is not of the type int"),
        ("None", "True", "memory is not of the type NoneType"),
        ("(0, 0)", "(0,)", "memory does not have 2 items"),
        (NOTES[0], "attrs.evolve(old, last=(1, old.last[1]))", r"memory.last\[0\] is not of the"),
    ],
)
def test_a_run_names_the_field_of_the_wrong_shape(tmp_path, first, change, told):
    with pytest.raises(InputError, match=told):
        variant(tmp_path, first, change)


@pytest.mark.parametrize(
    "text", ["from onesixth_spec import potential", "def potential(x): ...\npotential(1)"]
)
def test_the_name_potential_may_mean_something_else(tmp_path, text):
    loaded = load_variant(written(tmp_path, f"{text}\ndef adopt_probability(distance): return 0\n"))
    assert loaded.replaced == ("adopt_probability",)


@pytest.mark.slow
def test_a_proof_names_the_field_that_loses_its_shape_in_a_far_state(tmp_path):
    late = "attrs.evolve(old, jams=None if r.state.guess.weight == 900 else 0)"
    with pytest.raises(UnprovedError, match=r"memory\.jams is not of the type int"):
        proofs_for(variant(tmp_path, NOTES[0], late)).runs.invariant()


@pytest.mark.slow
def test_a_proof_names_any_other_field_of_the_wrong_type(tmp_path):
    text = (
        "def step(*arguments):\n"
        "    return [(p, attrs.evolve(r, state=attrs.evolve(r.state, asked=int(r.state.asked))))\n"
        "            for p, r in papers_step(*arguments)]\n"
    )
    with pytest.raises(UnprovedError, match=r"'state\.asked is a bool' is not shown"):
        proofs_for(load_variant(written(tmp_path, HEADER + text))).runs.invariant()


def cross_after_a_jam(step):
    notes = step.before.state(step.receiver).memory
    return notes.last[0] == (notes.jams >= 1)


@pytest.mark.slow
def test_an_invariant_that_is_proved_is_assumed(tmp_path):
    claim = step_claim("mine", rounds=1, prove=True)(cross_after_a_jam)
    finding = claim.check(Request(constants=variant(tmp_path, *NOTES, IN_STEP)))
    assert finding.verdict is Verdict.PROVED, finding.notes


@pytest.mark.slow
def test_an_invariant_that_fails_is_reported_and_not_assumed_and_the_search_goes_on(tmp_path):
    few = "def invariant(instance, moment):\n    return moment.bob.memory < 3\n"
    counting = variant(tmp_path, "0", "old + 1", few)
    claim = step_claim("mine", rounds=1, prove=True)(lambda step: step.before.bob.memory < 3)
    assert claim.check(Request(constants=counting)).verdict is Verdict.REFUTED
    finding = check("lemma-6.10", variant=counting, jobs=1).results[0].finding
    assert finding.verdict is Verdict.PROVED
    notes = " ".join(finding.notes)
    assert "invariant is not assumed" in notes
    assert "false after round 5" in notes
    assert "memory 2 → 3" in notes


@pytest.mark.slow
def test_an_invariant_that_cannot_be_read_costs_no_other_proof(tmp_path):
    rooted = "def invariant(instance, moment):\n    return moment.round ** 0.5 > 0\n"
    constants = load_variant(written(tmp_path, rooted))
    assert proofs_for(constants).runs.invariant().parts
    assert "variant.py, line 2" in invariant_notes(constants, 0)[0]


ONLY_TIME = """
def potential(instance, reading, moment, role):
    return Fraction(moment.round, 2)
"""
IN_THIRDS = """
from onesixth.core.model.face_value import face_value
CONSTANTS = Constants(gain=Fraction(1, 6), corruption_cost=1, epsilon_cost=1)

def potential(instance, reading, moment, role):
    return face_value(instance, moment, role) / 3 - 7
"""
LARGE = {"n0": 20_000, "epsilon": "1/200", "budget": "0.15"}


@pytest.mark.slow
def test_a_potential_that_rises_but_says_nothing_of_the_output_promises_nothing(tmp_path):
    result = guarantee(**LARGE, variant=written(tmp_path, HEADER + ONLY_TIME))
    assert not result.promised
    assert "implies a right output" in result.reason


@pytest.mark.slow
def test_a_potential_at_another_scale_gives_nearly_the_papers_guarantee(tmp_path):
    result = guarantee(**LARGE, variant=written(tmp_path, HEADER + IN_THIRDS))
    assert -1602 < result.log2_failure < -1000, result.reason


@pytest.mark.slow
def test_lemma_6_12_is_about_the_variants_potential(tmp_path):
    only_psi = "def potential(instance, reading, moment, role):\n    return moment.psi(role)\n"
    path = written(tmp_path, only_psi)
    finding = finding_of("lemma-6.12", constants=load_variant(path))
    assert finding.verdict is Verdict.REFUTED
    story = replay(finding.witnesses[0], variant=path)
    assert story.reproduced
    assert any("variant's Ψ" in table.title for table in story.tables)
