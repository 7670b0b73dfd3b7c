"""Fixed scripts that visit every branch and every boundary of Protocol 3, whatever the seed."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random

from onesixth.conformance.comparison import ComparisonInput, Trial
from onesixth.conformance.fast_paths.scripts import CLEAN, JUST, arrival, codeword
from onesixth.conformance.fast_paths.setting import RUN_SHAPES, RunSetting, run_setting
from onesixth_spec.constants import Constants, clamp
from onesixth_spec.symbols import QUESTION, REWIND

_EPSILON = Fraction(1, 200)
_JAMMED = arrival()

_ALL_DIFFERENT = Constants(
    update_radius=Fraction(2, 5),
    update_slope=Fraction(2),
    question_radius=Fraction(1, 5),
    adopt_base=Fraction(2, 3),
    adopt_slope=Fraction(5, 2),
    answer_slope=Fraction(4),
)
"""The paper's two slopes of 3 would hide one used in place of the other."""


def _branches(trial: Trial) -> Iterator[ComparisonInput]:
    """Both parties learn the transcript, gain weight, are rewound to nothing, and start again.

    On the first setting that reaches each case and each branch of ⊗. The others are each kind of
    code and decoder.
    """
    rewind, one = (arrival(codeword("awaited", delta)) for delta in (REWIND, "1"))
    junk = arrival(codeword([0, 0], QUESTION))
    messages = [*[CLEAN] * 10, *[rewind] * 12, junk, _JAMMED, one, one]
    random, constants = Random(trial.seed), trial.constants
    others = [run_setting(random, number, constants) for number in range(1, len(RUN_SHAPES))]
    for setting in [RunSetting(n0=4, bits=7, epsilon=_EPSILON, constants=constants), *others]:
        yield {"setting": setting.document(), "messages": messages}


def _around(
    token: str, delta: str, radius: Fraction, probability: Callable[[Fraction], Fraction]
) -> Iterator[ComparisonInput]:
    """Distances on each side of a radius, with coins on each side of p."""
    for distance in map(clamp, (radius + JUST, radius, radius - JUST, radius / 2)):
        for offset in (0, -JUST):
            coin = clamp(probability(distance) + offset) % 1
            yield arrival(codeword(token, delta, distance), coin=coin)


def _boundaries(constants: Constants) -> Iterator[ComparisonInput]:
    setting = RunSetting(n0=8, bits=11, epsilon=_EPSILON, constants=constants)
    truth, radius = setting.instance(setting.lister()).truth, constants.question_radius - _EPSILON
    false = truth.translate(str.maketrans("01", "10"))
    ties = [
        [codeword("0:..", QUESTION), codeword("00:..", QUESTION)],
        [codeword("awaited", "0"), codeword("awaited", REWIND)],
    ]
    for messages in (
        _around("awaited", "1", constants.update_radius, constants.update_probability),
        _around(f"{truth}:..", QUESTION, radius, constants.adopt_probability),
        _around("0:..", QUESTION, radius, constants.answer_probability),
        [arrival(*tied[::order]) for tied in ties[::-1] for order in (1, -1)],
        # Bob is led astray and must rewind. Then both hear of a transcript that neither sent.
        [
            arrival(codeword(*word))
            for word in [("awaited", "0"), (f"{truth}:..", QUESTION), (f"{false}:..", QUESTION)]
            for _ in range(2)
        ],
    ):
        # The graph has no complete transcript until layer n0.
        yield {"setting": setting.document(), "messages": [*[_JAMMED] * 4, *messages]}


def _heavy(constants: Constants) -> ComparisonInput:
    """In the range of Theorem 6.6, the weights pass 20, meet a radius and are worn down again."""
    setting = RunSetting(n0=2, bits=5, epsilon=Fraction(1, 6000), constants=constants)
    truth = setting.instance(setting.lister()).truth
    radius = constants.question_radius - setting.epsilon
    messages = [
        *[CLEAN] * 50,
        *_around(f"{truth[0]}:{truth[1]}.", QUESTION, radius, constants.adopt_probability),
        *[arrival(codeword("awaited", REWIND))] * 52,
    ]
    return {"setting": setting.document(), "messages": messages}


def tours(trial: Trial) -> Iterator[ComparisonInput]:
    yield from _branches(trial)
    yield from _boundaries(trial.constants)
    yield from _boundaries(_ALL_DIFFERENT)
    yield _heavy(trial.constants)
