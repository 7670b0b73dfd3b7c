"""The model checker Storm, run on an exported model. stormpy is in the development extra only."""

import time
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from onesixth.optimal.prism import PROPERTY, prism_label
from onesixth.optimal.problem import Objective
from onesixth.optimal.results import Arithmetic, Probability


class StormAnswer(NamedTuple):
    probability: Probability
    states: int
    seconds: float
    """To parse, build and check."""


def has_storm() -> bool:
    return find_spec("stormpy") is not None


def ask_storm(path: Path, objective: Objective, arithmetic: Arithmetic) -> StormAnswer:
    import stormpy

    started, exact = time.perf_counter(), arithmetic is Arithmetic.EXACT
    program = stormpy.parse_prism_program(str(path))
    properties = stormpy.parse_properties(PROPERTY.format(prism_label(objective)), program)
    model = stormpy.build_model[stormpy.Rational if exact else float](program, properties)
    result = stormpy.model_checking(model, properties[0], only_initial_states=True)
    value = result.get_value(model.initial_states[0])
    probability = Fraction(str(value)) if exact else float(value)
    return StormAnswer(probability, model.nr_states, time.perf_counter() - started)
