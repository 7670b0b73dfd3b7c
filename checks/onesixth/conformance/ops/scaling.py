"""Requests for the scaling conditions (Definition 4.2)."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from attrs import asdict

from onesixth.cases.draws import Draw, nudged
from onesixth.conformance.comparison import ComparisonInput, present
from onesixth.conformance.ops.model import Op
from onesixth_spec.constants import Constants, clamp
from onesixth_spec.scaling import Output, scaling_outcome
from onesixth_spec.symbols import Transcript

_TRUTH = "1010"
_WRONG = ("1011", "0010", "101", "", "10")
_PARAMETERS = tuple(
    (Fraction(rho), Fraction(epsilon))
    for rho, epsilon in [
        ("1/6", "1/4"),
        ("1/4", "1/10"),
        ("1/6", "1/200"),
        ("1/10", "1/3"),
        ("2/7", "3/10"),
        ("1/6", "1/12"),
    ]
)


def _request(
    rho: Fraction, epsilon: Fraction, delta: Fraction, *outputs: Output
) -> ComparisonInput:
    fields = {"rho": rho, "epsilon": epsilon, "delta": delta, "truth": _TRUTH}
    return {**fields, "outputs": [asdict(output) for output in outputs]}


def _bound(rho: Fraction, epsilon: Fraction, delta: Fraction) -> Fraction:
    """The confidence that either clause compares with. The two meet at 0."""
    return abs(1 - delta / rho - epsilon)


def _around(bound: Fraction) -> list[Fraction]:
    return list(dict.fromkeys(map(clamp, (bound, nudged(bound, -1), nudged(bound, 1)))))


def _boundary(_constants: Constants) -> Iterator[ComparisonInput]:
    sure, unsure = Output(_TRUTH, Fraction(1)), Output(_TRUTH, Fraction(0))
    for index, (rho, epsilon) in enumerate(_PARAMETERS):
        split, wrong = (1 - epsilon) * rho, _WRONG[index % len(_WRONG)]
        for delta in (Fraction(0), split / 3, split, rho, 3 * rho / 2):
            for confidence in _around(_bound(rho, epsilon, delta)):
                # Only this output can put the run on the bad side.
                deciding = Output(_TRUTH if delta < split else wrong, confidence)
                yield _request(rho, epsilon, delta, deciding, sure)
                yield _request(rho, epsilon, delta, sure, deciding)
        for delta in (nudged(split, -1), nudged(split, 1), split + 2 * rho):
            yield _request(rho, epsilon, delta, unsure, sure)
            yield _request(rho, epsilon, delta, sure, Output(wrong, Fraction(1)))
    rho, epsilon = _PARAMETERS[0]
    outputs = [Output(t, Fraction(c)) for t, c in product((_TRUTH, _WRONG[0]), (1, 0))]
    for delta in (rho / 2, rho):
        yield from (_request(rho, epsilon, delta, *pair) for pair in product(outputs, repeat=2))
        for wrong in _WRONG[1:]:
            yield _request(rho, epsilon, delta, sure, Output(wrong, Fraction(1)))


def _sample(draw: Draw, _constants: Constants) -> ComparisonInput:
    rho, epsilon = Fraction(1, draw.integer(3, 12)), Fraction(draw.integer(1, 11), 24)
    delta = draw.choice((rho, (1 - epsilon) * rho)) * Fraction(draw.below(13), 6)
    bound = _bound(rho, epsilon, delta)

    def output() -> Output:
        transcript = draw.choice(_WRONG) if draw.one_in(3) else _TRUTH
        return Output(transcript, draw.choice([*_around(bound), Fraction(draw.below(9), 8)]))

    return _request(rho, epsilon, delta, output(), output())


def _labels(
    rho: Fraction,
    epsilon: Fraction,
    delta: Fraction,
    truth: Transcript,
    outputs: tuple[Output, ...],
) -> list[str]:
    outcome, bound = (
        scaling_outcome(rho, epsilon, delta, truth, outputs),
        _bound(rho, epsilon, delta),
    )
    clause = f"clause {outcome.clause}"
    deciding = [o.confidence for o in outputs if (o.transcript == truth) == (outcome.clause == 1)]
    return present(
        {
            f"{clause}, {'good' if outcome.good else 'bad'}": True,
            f"{clause}, confidence at the bound": bound in deciding,
            f"{clause}, both wrong alike": outputs[0].transcript == outputs[1].transcript != truth,
            "δ at (1 − ε)ρ": delta == (1 - epsilon) * rho,
        }
    )


SCALING = Op(
    name="scaling",
    definition="Definition 4.2",
    scope="δ and each confidence at, just under and just over its bound",
    boundary=_boundary,
    sample=_sample,
    labels=_labels,
    required=(
        *(
            f"clause {clause}, {kind}"
            for clause in (1, 2)
            for kind in ("good", "bad", "confidence at the bound", "both wrong alike")
        ),
        "δ at (1 − ε)ρ",
    ),
    well_posed=lambda truth, outputs, **_: bool(truth) and len(truth) % 2 == 0,
)
