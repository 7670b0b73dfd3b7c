import linecache
import pickle
import sys
from fractions import Fraction
from functools import partial
from importlib import import_module

import pytest
from attrs import evolve

from onesixth import Constants, InputError, load_variant
from onesixth.core.variants.applying import applied
from onesixth.files.located import Located
from onesixth.files.variant import (
    constants_document,
    describe_constants,
    read_constants,
    read_constants_table,
    read_recorded_constants,
)
from onesixth.files.writing import jsonable
from onesixth.runtime.workers import TimedOutError, Worker
from onesixth.variants.argument import variant_constants
from onesixth_spec import execution, operations, protocol
from onesixth_spec.constants import PAPER
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Guess
from support.variant_files import BOLD, DEAF, EAGER, written

BOB = Party(Role.BOB, 2, lambda _transcript: 1)
COMPLETE = Guess("11", 0)
OTIMES = "from onesixth_spec.operations import Guess\ndef otimes(party, guess, instruction):\n    "
STEP = "from onesixth_spec import protocol\ndef step(setup, party, state, received):\n    "
PAPERS_STEP = "protocol.step(setup, party, state, received)"


@pytest.fixture
def load(tmp_path):
    return lambda text, name="variant.py": load_variant(written(tmp_path, text, name))


def weights():
    """What a raise of the weight gives, as each module that uses ⊗ sees it."""
    return {m.otimes(BOB, COMPLETE, "1").weight for m in (operations, protocol, execution)}


def test_a_rule_is_replaced_wherever_the_spec_uses_it_and_only_in_the_block(load):
    eager, deaf = load(EAGER), load(DEAF, "deaf.py")
    with applied(eager):
        assert weights() == {2}
        for inner, weight in [(deaf, 1), (PAPER, 1), (evolve(eager, gain=Fraction(1)), 2)]:
            with applied(inner):
                assert weights() == {weight}
            assert weights() == {2}
    with pytest.raises(KeyError), applied(eager):
        raise KeyError
    assert weights() == {1}


def test_a_module_first_imported_in_the_block_gets_the_papers_rule_back(load, monkeypatch):
    name = "onesixth.simulation.on_spec.attacks"
    monkeypatch.setattr(name, import_module(name))
    monkeypatch.delitem(sys.modules, name)
    variant = load(DEAF)
    with applied(variant):
        assert import_module(name).step is variant.code.rules["step"]
    assert sys.modules[name].step is protocol.step


@pytest.mark.parametrize(
    ("imported", "call"),
    [
        ("from onesixth_spec.operations import otimes as old", "old"),
        ("from onesixth_spec import operations", "operations.otimes"),
        ("import onesixth_spec.operations", "onesixth_spec.operations.otimes"),
    ],
)
def test_an_import_gives_the_papers_rule_even_while_another_variant_is_applied(
    load, imported, call
):
    text = f"{imported}\n{OTIMES}return Guess({call}(party, guess, instruction).updates, 7)\n"
    with applied(load(DEAF + "def otimes(p, g, i): return type(g)(g.updates + 2 * chr(46), 0)")):
        variant = load(text, "other.py")
    with applied(variant):
        assert operations.otimes(BOB, Guess(), "1") == Guess("11", 7)


def test_a_probability_is_clamped_and_the_others_follow_the_constants(load):
    variant = load(BOLD + "from onesixth import Constants\nCONSTANTS = Constants(answer_slope=2)")
    sixth = Fraction(1, 6)
    assert [variant.update_probability(d) for d in (sixth, Fraction(1))] == [Fraction(3, 4), 0]
    assert (variant.answer_probability(sixth), variant.adopt_probability(sixth)) == (4 * sixth, 0)
    assert describe_constants(variant) == (
        "the variant variant.py (its own update_probability; answer_slope = 2)"
    )


def test_a_file_of_constants_alone_is_a_plain_variant(tmp_path):
    path = written(tmp_path, "from onesixth import Constants\nCONSTANTS = Constants(gain=1)\n")
    assert variant_constants(path) == Constants(gain=Fraction(1))


def test_changed_rules_are_refused_unless_the_caller_follows_them(tmp_path):
    path = written(tmp_path, BOLD)
    for variant in (path, str(path), load_variant(path)):
        with pytest.raises(InputError, match="cannot follow a Python variant"):
            variant_constants(variant)
        assert variant_constants(variant, python=True) != PAPER


def test_a_subclass_of_constants_is_not_taken_for_the_papers():
    class Sure(Constants):
        def update_probability(self, distance):
            return Fraction(1)

    with pytest.raises(InputError, match="overrides update_probability"):
        variant_constants(Sure(), python=True)


def test_the_digest_covers_helpers_and_not_the_name_or_line_ends(load, tmp_path):
    text = "from slopes import SLOPE\ndef update_probability(d):\n    return 1 - SLOPE * d\n"
    written(tmp_path, "SLOPE = 2", "slopes.py")
    first = load(text)
    assert load(text.replace("\n", "\r\n"), "copy.py") == first
    written(tmp_path, "SLOPE = 4", "slopes.py")
    second = load(text)
    assert second.digest != first.digest
    assert [v.update_probability(Fraction(1, 4)) for v in (first, second)] == [Fraction(1, 2), 0]


def test_a_proof_reads_the_source_that_was_run(load):
    first = load(BOLD)
    load(BOLD.replace("9", "8"))
    with applied(first):
        assert "9 *" in linecache.getline(str(first.path), 3)


def test_a_variant_reaches_a_worker_unless_its_file_has_changed(load):
    variant = load(BOLD)
    assert pickle.loads(pickle.dumps(variant)) == variant
    task = partial(variant.update_probability, Fraction(1, 6))
    with Worker() as worker:
        assert worker.call(task) == Fraction(3, 4)
    variant.path.write_text(DEAF)
    with Worker() as worker, pytest.raises(InputError, match="has changed since it was loaded"):
        worker.call(task)


def test_a_time_limit_covers_the_loading(tmp_path):
    path = written(tmp_path, "import time\ntime.sleep(600)\n")
    with pytest.raises(TimedOutError, match="py: was not loaded: timed out"):
        variant_constants(path, python=True, timeout=0.2)


def test_a_stored_variant_holds_no_code_and_runs_only_with_its_own(load):
    variant = load(BOLD)
    stored = Located(jsonable(constants_document(variant)), "witness")
    assert "distance" not in str(stored.value)
    with applied(variant):
        assert read_constants(stored) == variant
    with pytest.raises(InputError, match="name that file with --variant"):
        read_constants(stored)
    with pytest.raises(InputError, match="as it was then"), applied(load(DEAF)):
        read_constants(stored)
    with pytest.raises(InputError, match="--variant"), applied(read_recorded_constants(stored)):
        pass
    with pytest.raises(InputError, match="python: unknown key"):
        read_constants_table(stored)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("x = 1\n", "changes nothing; define one of op_input"),
        ("from onesixth_spec.operations import otimes\n", "changes nothing"),
        ("def broken(:\n", "line 1: SyntaxError"),
        ("raise SystemExit(0)\n", "line 1: SystemExit"),
        (BOLD + "def anser_probability(d): return 1\n", "line 4: .* mean answer_probability"),
        (BOLD + "def roh(a, b, c, d): return 1\n", "did you mean rho"),
        (BOLD + "def drift_bound(e, a): return 1\n", "can replace only op_input"),
        (BOLD + "def classify_update(a, b, c, d): return 1\n", "can replace only"),
        (BOLD + "corruption_cost = 4\n", r"write CONSTANTS = Constants\(corruption_cost="),
        (BOLD + "import onesixth\nconstants = onesixth.Constants()\n", "name it CONSTANTS"),
        ("CONSTANTS = {}\n", "make it a onesixth.Constants"),
        ("import onesixth\nCONSTANTS = onesixth.Constants(same_token=2)\n", "at most 1"),
        ("update_probability = 1\n", "not a function"),
        ("def update_probability(self, d): return 1\n", r"line 1: .* takes \(self, d\)"),
        ("def op_target(transcript, target): return 1\n", r"define op_target\(target, transcript"),
        ("def step(a, b, c, d): yield\n", "no async or yield"),
        ("def adopt_probability(d): return 1 / 2\n", "line 1: .* the float 0.5; .* Fraction"),
        ("def val(i, r, m, role): pass\n", "val: returned None"),
        ("def answer_probability(d):\n    return 1 / d\n", "line 2: .*ZeroDivisionError"),
        ("def op_input(party, transcript): return 1\n", "returned the int 1; .* strings"),
        (OTIMES + "return guess.updates, 0\n", "must return a Guess"),
        (OTIMES + "return guess\n", "added 0 edges to the updates, not 2"),
        (OTIMES + "return Guess(guess.updates + 2 * chr(46), 0.5)\n", "a weight is an int"),
        (OTIMES + "from onesixth_spec.operations import otimes\n", "line 3: move this import"),
        (STEP + f"return {PAPERS_STEP}[0][1]\n", r"must return pairs \(probability"),
        (STEP + f"return {PAPERS_STEP} * 2\n", "sum to 1"),
        (DEAF + OTIMES + "return 1 // 0\n", r"^\S*variant.py, line 9: otimes: ZeroDivision"),
    ],
)
def test_a_bad_file_is_one_line_that_names_the_cause(load, text, problem):
    with pytest.raises(InputError, match=problem) as raised:
        load(text)
    assert "\n" not in str(raised.value)
    assert weights() == {1}


def test_a_fault_that_only_a_late_state_shows_is_reported_then(load):
    variant = load(EAGER.replace("    new =", "    assert guess.weight < 50\n    new ="))
    with pytest.raises(InputError, match="line 5: otimes: AssertionError"), applied(variant):
        operations.otimes(BOB, Guess("11", 50), "1")


LATE_SLOPE = "def update_probability(d):\n    from slopes import SLOPE\n    return 1 - SLOPE * d\n"


def test_a_helper_that_a_rule_imports_is_part_of_the_variant(load, tmp_path):
    variants = []
    for slope in (2, 4):
        written(tmp_path, f"SLOPE = {slope}", "slopes.py")
        variants.append(load(LATE_SLOPE))
    assert variants[0].digest != variants[1].digest
    assert [v.update_probability(Fraction(1, 4)) for v in variants] == [Fraction(1, 2), 0]


def test_a_helper_that_is_imported_late_may_not_import_a_replaced_rule(load, tmp_path):
    written(tmp_path, "from onesixth_spec.operations import otimes", "old.py")
    with pytest.raises(InputError, match=r"old\.py, line 1: imports a replaced rule"):
        load(OTIMES + "import old\n    return old.otimes(party, guess, instruction)")


def test_variants_that_may_behave_differently_do_not_share_their_proofs(load, tmp_path):
    """Proofs are kept by the variant. Neither pair here has different digests."""
    swapped, with_data = [], []
    for first, second in ("12", "21"):
        written(tmp_path, f"N = {first}", "one.py")
        written(tmp_path, f"N = {second}", "two.py")
        swapped.append(load("import one, two\ndef adopt_probability(d):\n    return one.N - two.N"))
        data = written(tmp_path, first, "slope.txt")
        with_data.append(load(f"import pathlib\nN = pathlib.Path('{data}').read_text()\n{BOLD}"))
    for earlier, later in (swapped, with_data):
        assert earlier.digest == later.digest
        assert earlier != later
    assert pickle.loads(pickle.dumps(later)) == later
