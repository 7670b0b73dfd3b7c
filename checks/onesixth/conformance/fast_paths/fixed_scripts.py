"""Fixed scripts that visit every branch and every boundary of Protocol 3, whatever the seed."""

from collections.abc import Iterator
from fractions import Fraction

from onesixth.cases.arrivals import CLEAN, JAMMED, Arrival, Codeword, answer, question
from onesixth.conformance.fast_paths.setting import RunSetting, fixed_settings
from onesixth.conformance.party.fixed_runs import boundary_arrivals
from onesixth_spec.constants import Constants
from onesixth_spec.symbols import QUESTION, REWIND

Tour = tuple[RunSetting, list[Arrival]]

_EPSILON = Fraction(1, 200)
_BITS = 30
"""Of a distance beside a radius. The engine runs uncompiled on much finer ones."""

_ALL_DIFFERENT = Constants(
    update_radius=Fraction(2, 5),
    update_slope=Fraction(2),
    question_radius=Fraction(1, 5),
    adopt_base=Fraction(2, 3),
    adopt_slope=Fraction(5, 2),
    answer_slope=Fraction(4),
)
"""The paper's two slopes of 3 would hide one used in place of the other."""


def _branches(constants: Constants) -> Iterator[Tour]:
    """Both parties learn the transcript, gain weight, are rewound to nothing, and start again.

    On the first setting that reaches each case and each branch of ⊗. The others are each kind of
    code and decoder.
    """
    junk = Arrival((Codeword((0, 0), QUESTION),))
    arrivals = [*[CLEAN] * 10, *[answer(REWIND)] * 12, junk, JAMMED, *[answer("1")] * 2]
    first = RunSetting(n0=4, bits=7, epsilon=_EPSILON, constants=constants)
    return ((setting, arrivals) for setting in [first, *fixed_settings(constants)[1:]])


def _boundaries(constants: Constants) -> Iterator[Tour]:
    setting = RunSetting(n0=8, bits=11, epsilon=_EPSILON, constants=constants)
    truth = setting.instance(setting.lister()).truth
    false = truth.translate(str.maketrans("01", "10"))
    ties = [answer("0").near + answer(REWIND).near, question("0").near + question("00").near]
    for arrivals in (
        *boundary_arrivals(constants, _EPSILON, truth, _BITS),
        [Arrival(tied[::order]) for tied in ties for order in (1, -1)],
        # Bob is led astray and must rewind. Then both hear of a transcript that neither sent.
        [*[answer("0")] * 2, *[question(truth)] * 2, *[question(false)] * 2],
    ):
        # The graph has no complete transcript until layer n0.
        yield setting, [*[JAMMED] * 4, *arrivals]


def _heavy(constants: Constants) -> Tour:
    """In the range of Theorem 6.6, the weights pass 20, meet a radius and are worn down again."""
    setting = RunSetting(n0=2, bits=5, epsilon=Fraction(1, 6000), constants=constants)
    truth = setting.instance(setting.lister()).truth
    _, adoptions, _ = boundary_arrivals(constants, setting.epsilon, truth, _BITS)
    return setting, [*[CLEAN] * 50, *adoptions, *[answer(REWIND)] * 48]


def tours(constants: Constants) -> Iterator[Tour]:
    yield from _branches(constants)
    yield from _boundaries(constants)
    yield from _boundaries(_ALL_DIFFERENT)
    yield _heavy(constants)
