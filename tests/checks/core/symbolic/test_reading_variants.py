from functools import partial

import pytest
import z3

from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.transition import Transition
from onesixth.core.symbolic.evaluator import NoValueError
from onesixth.core.symbolic.failures import first_cause
from onesixth.core.symbolic.terms import lift, value_in
from onesixth.proofs.invariant import PARTS
from onesixth.variants.argument import variant_constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import REPAIRED
from support.written_variants import IMPORTS, SIBLING, WRITTEN_VARIANTS

pytestmark = pytest.mark.slow


def reachable_failure(folder, text, sender=Role.ALICE):
    (folder / "limits.py").write_text(SIBLING, encoding="utf-8")
    (path := folder / "mine.py").write_text(IMPORTS + text, encoding="utf-8")
    variant = variant_constants(path, python=True)
    # The potential gives the other rules no new kind of argument, and takes as long again.
    is_whole = {"step", "val", "rho"} & set(variant.replaced)
    try:
        general = (
            AnyRound(variant, REPAIRED, sender, parts=PARTS)
            if is_whole
            else Transition(variant, sender, parts=PARTS)
        )
    except NoValueError as error:
        return error.cause
    solver = z3.SimpleSolver()
    solver.set("relevancy", 0)
    solver.add(*map(lift, (*general.given, *general.invariant.values(), general.fails)))
    if solver.check() == z3.unsat:
        return None
    return first_cause(general.setting.evaluator.failures, partial(value_in, solver.model()))


@pytest.mark.parametrize("name", WRITTEN_VARIANTS)
def test_a_variant_is_read_without_a_failure(tmp_path, name):
    sender = list(Role)[len(name) % 2]
    assert reachable_failure(tmp_path, WRITTEN_VARIANTS[name], sender) is None


def test_a_variant_may_print_cache_and_annotate_what_it_is_given(tmp_path):
    text = """
from onesixth_spec.distribution import Distribution
from onesixth_spec.received import Received

otimes = functools.cache(old_otimes)

def step(setup, party, state, received):
    def usual(word: Received | None, constants: Constants) -> Distribution[Reaction]:
        return old_step(setup, party, state, word)

    if state.guess.weight > 99:
        print(setup, party, state, received)
    return usual(received, setup.constants)
"""
    assert reachable_failure(tmp_path, text) is None


@pytest.mark.parametrize(
    ("result", "words"),
    [
        ("0.5", "the float 0.5 is outside the supported subset; verdicts are exact"),
        ("instance.n0 / 2", "write Fraction(a, b) or a // b"),
        ("len(evaluate(moment.round))", "not iterable (in transcript_graph.py, line"),
    ],
)
def test_a_failure_in_a_rare_case_names_the_line_of_the_variant(tmp_path, result, words):
    text = f"""
def val(instance, reading, moment, role):
    if moment.round > 500:
        return {result}
    return old_val(instance, reading, moment, role)
"""
    cause = reachable_failure(tmp_path, text)
    assert words in cause.text
    assert cause.file == str(tmp_path / "mine.py")
    assert (IMPORTS + text).splitlines()[cause.line - 1].strip() == f"return {result}"
