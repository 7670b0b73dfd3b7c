"""A proof reads a replaced rule with the checks and conversions that a run gives its result."""

from fractions import Fraction

import pytest
from attrs import evolve

from onesixth import InputError
from onesixth.core.symbolic.evaluator import Evaluator, NoValueError
from onesixth.variants.guards import Guarded
from onesixth_spec.labellings import numbered_code
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import Case, PartyState, Reaction, Setup
from onesixth_spec.symbols import Message

STATE = PartyState(Guess("...."), (0, 0, 0, 0))
REACTION = Reaction(Case.UNREADABLE, None, ".", STATE, Message((0, 0), "?"))
ARGUMENTS = {
    "op_input": (None, ""),
    "otimes": (None, Guess(), "."),
    "val": (None,) * 4,
    "step": (Setup(numbered_code(2), Fraction(1, 200)), None, PartyState(), None),
}


def returning(name, result):
    return Guarded(name, lambda *_: result, "variant.py")


def with_state(**changes):
    return [(1, evolve(REACTION, state=evolve(STATE, **changes)))]


@pytest.mark.parametrize(
    ("name", "result"),
    [
        ("op_input", "?"),
        ("op_input", 1),
        ("otimes", Guess(".")),
        ("otimes", Guess(".?")),
        ("otimes", Guess("..", Fraction(1))),
        ("val", None),
        ("val", 0.5),
        ("step", [(2, REACTION), (-1, REACTION)]),
        ("step", [(1, REACTION), (0, None)]),
        ("step", [(1, evolve(REACTION, heard=Message((0, 0), ".")))]),
        ("step", [(1, evolve(REACTION, case="4"))]),
        ("step", with_state(history=(0, 0))),
        ("step", with_state(guess=Guess(".."))),
    ],
)
def test_a_result_that_a_run_refuses_has_no_value_in_a_proof(name, result):
    rule = returning(name, result)
    with pytest.raises(InputError):
        rule(*ARGUMENTS[name])
    with pytest.raises(NoValueError):
        Evaluator().evaluate(rule, *ARGUMENTS[name])


@pytest.mark.parametrize(
    ("name", "result", "converted"),
    [
        ("val", 1, Fraction(1)),
        ("val", True, Fraction(1)),
        ("otimes", Guess("..", True), Guess("..", 1)),
        ("step", [(0, REACTION), (1, evolve(REACTION, case="3"))], ((Fraction(1), REACTION),)),
    ],
)
def test_a_proof_sees_the_result_as_a_run_converts_it(name, result, converted):
    rule = returning(name, result)
    proved, run = Evaluator().evaluate(rule, *ARGUMENTS[name]), rule(*ARGUMENTS[name])
    assert repr(proved) == repr(run) == repr(converted)


def test_keywords_name_the_specs_parameters_in_both():
    rule = Guarded("op_target", lambda transcript_, target: transcript_, "variant.py")
    named = {"transcript": "0", "target": "1"}
    assert Evaluator().evaluate(rule, **named) == rule(**named) == "1"
